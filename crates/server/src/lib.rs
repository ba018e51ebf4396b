//! The central licensing API. Every write goes through `decide`, and every verdict through `check`.

#![warn(clippy::wildcard_enum_match_arm)]
#![cfg_attr(not(test), warn(unused_crate_dependencies))]

mod activity;
mod administration;
mod api_tokens;
mod backup;
mod delivery;
mod desks;
mod erasure;
mod folder;
mod history;
mod http;
mod jobs;
mod joomla;
mod lookup;
mod options;
mod routes;
mod server;
mod serving;
mod state;
mod transaction;

pub use keydesk_store::Clock;
pub use options::{Mail, Options};
pub use server::Server;
