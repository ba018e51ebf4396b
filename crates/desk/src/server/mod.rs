//! What lives on the server alone. These need it to be reachable, and say so where it is not.

mod admin;
mod ask;
mod gitea;
mod plugin;
mod releases;

pub use gitea::PulledRelease;
pub use releases::ReleaseOptions;
