//! What a sync did, and how syncing stands.

use keydesk_core::{Error, Time};
use serde::Serialize;
use specta::Type;

#[derive(Debug, Clone, Default, PartialEq, Serialize, Type)]
pub struct SyncReport {
    /// Commands that the server took.
    pub pushed: usize,
    /// Log entries that arrived, this desk's own among them.
    pub pulled: usize,
    /// Commands that went to the review list.
    pub refused: usize,
    pub pending: i64,
    /// Changes that a restored server no longer has. They are on the review list, to re-apply.
    pub lost: usize,
}

#[derive(Debug, Clone, Serialize, Type)]
pub struct SyncStatus {
    /// Null on a desk that works alone.
    pub server: Option<String>,
    pub running: bool,
    pub pending: i64,
    pub review: i64,
    pub last_synced_at: Option<Time>,
    /// Why the latest try in this program failed.
    pub problem: Option<Error>,
    /// Trying again will not help until someone acts on `problem`. The queue is kept.
    pub paused: bool,
}
