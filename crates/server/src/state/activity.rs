//! The attempts and last-seen times that wait to be written.

use std::{
    collections::{BTreeMap, HashSet},
    sync::Mutex,
    time::Instant,
};

use keydesk_core::{LicenseId, Time, seat::SuspectedSharing};
use keydesk_store::central::AttemptBatch;

/// Each with the Unix time at which its key was last replaced.
type Suspects = Vec<(SuspectedSharing, i64)>;

#[derive(Default)]
pub(crate) struct SeenSites {
    pub waiting: BTreeMap<(LicenseId, String), Time>,
    /// A hash of each license and site that was noted in `period`.
    pub noted: HashSet<u64>,
    pub period: i64,
}

#[derive(Default)]
pub(crate) struct ActivityBuffer {
    pub attempts: Mutex<(Vec<AttemptBatch>, usize)>,
    pub last_seen: Mutex<SeenSites>,
    /// What the latest survey found.
    pub suspects: Mutex<Suspects>,
    /// When one may be made again, and the last attempt that it saw. Held while one is made.
    pub surveyed: tokio::sync::Mutex<Option<(Instant, i64)>>,
}
