//! The central licensing API. Every write goes through `decide`, and every verdict through `check`.

#![warn(clippy::wildcard_enum_match_arm)]
#![cfg_attr(not(test), warn(unused_crate_dependencies))]

mod activity;
mod administration;
mod api_tokens;
mod backup;
mod contents;
mod delivery;
mod desks;
mod erasure;
mod folder;
#[doc(hidden)]
pub mod fuzzing;
mod health;
mod heartbeats;
mod history;
mod http;
mod idempotency;
mod jobs;
mod joomla;
mod keys;
mod lookup;
mod options;
mod releases;
mod routes;
mod sales;
mod seats;
mod server;
mod serving;
mod sharing;
mod state;
mod stripe;
mod tls;
mod transaction;
mod version;
mod wordpress;

pub use backup::{Copied, Restored};
pub use keydesk_store::Clock;
pub use keys::ReplyKey;
pub use options::{Mail, Options, Schedule, Tls};
pub use server::Server;
