//! What lives on the server alone. These need it to be reachable, and say so where it is not.

mod admin;
mod ask;
mod embedding;
mod gitea;
mod mail;
mod plugin;
mod releases;
mod stripe;

pub use embedding::Embedding;
pub use gitea::PulledRelease;
