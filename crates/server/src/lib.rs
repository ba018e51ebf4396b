//! The central licensing API. Every write goes through `decide`, and every verdict through `check`.

mod app;
mod http;
mod identity;
mod routes;
mod sightings;
mod tokens;
mod writing;

pub use app::{Options, Server};
pub use keydesk_store::Clock;
pub use tokens::NewToken;
