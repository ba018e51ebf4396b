//! Who may do what, and how they prove it.

mod api_token;
mod role;

pub use api_token::{ApiToken, NewApiToken};
pub use role::{Actor, Permission, Role};
