//! The attempts and last-seen times that wait to be written.

use std::{collections::BTreeMap, sync::Mutex, time::Instant};

use keydesk_core::{LicenseId, Time, seat::SuspectedSharing};
use keydesk_store::central::AttemptBatch;

#[derive(Default)]
pub(crate) struct ActivityBuffer {
    pub attempts: Mutex<(Vec<AttemptBatch>, usize)>,
    pub last_seen: Mutex<BTreeMap<(LicenseId, String), Time>>,
    /// The latest survey, and when it may be made again.
    pub suspected_sharing: tokio::sync::Mutex<Option<(Instant, i64, Vec<SuspectedSharing>)>>,
}

impl ActivityBuffer {
    pub async fn forget_sharing_survey(&self) {
        *self.suspected_sharing.lock().await = None;
    }
}
