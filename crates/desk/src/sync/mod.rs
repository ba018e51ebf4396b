//! Keeping the mirror in step with the server: push commands, pull the log, settle.

mod background;
mod client;
mod connect;
mod link;
mod live;
mod pull;
mod recover;
mod report;
mod run;
mod settle;

pub(crate) use client::http_client;
pub(crate) use link::{Link, SYNC_LOCK, actor, applied};
pub(crate) use live::Live;
pub use report::{SyncReport, SyncStatus};
