//! The central licensing API. Every write goes through `decide`, and every verdict through `check`.

mod activity;
mod app;
mod cache;
mod chores;
mod delivery;
mod http;
mod identity;
mod joomla;
mod limiter;
mod lookup;
mod metrics;
mod options;
mod packages;
mod routes;
mod serving;
mod tokens;
mod transfer;
mod writing;

pub use app::Server;
pub use keydesk_store::Clock;
pub use options::{Mail, Options};
