//! Keeping the mirror in step with the server: push commands, pull the log, settle.

mod background;
mod client;
mod connect;
mod link;
mod live;
mod lost;
mod peer;
mod pull;
mod recover;
mod report;
mod revoked;
mod run;
mod settle;
mod snapshot;

pub(crate) use link::{Link, SYNC_LOCK, actor, applied, is_stale, not_connected};
pub(crate) use live::Live;
pub use report::{Revocation, SyncReport, SyncStatus};
