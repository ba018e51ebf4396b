//! What a sync did, and how syncing stands.

use keydesk_core::{Error, Time};
use serde::{Deserialize, Serialize};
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
    /// Null where the server is too old to say.
    pub server_version: Option<String>,
    /// What this desk could do once the server is updated, like "erasing a customer".
    pub needs_newer_server: Vec<String>,
    /// Set where this desk's API token is revoked.
    pub revocation: Option<Revocation>,
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize, Type)]
pub struct Revocation {
    /// An admin asks this desk to remove its copy of the records.
    pub asked_to_remove_copy: bool,
    pub removed_copy: bool,
}
