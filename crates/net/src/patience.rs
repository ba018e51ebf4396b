//! Time limits that end a transfer which has stopped, and never one that is only slow.

use std::{
    sync::{
        Arc,
        atomic::{AtomicU64, Ordering::Relaxed},
    },
    time::Duration,
};

/// The bytes of a transfer so far.
#[derive(Debug, Clone, Default)]
pub struct Moved(Arc<AtomicU64>);

impl Moved {
    pub fn add(&self, bytes: usize) {
        self.0.fetch_add(bytes as u64, Relaxed);
    }

    /// `None` once nothing has moved for a whole `limit`, which is given the bytes so far.
    pub async fn while_moving<T>(
        &self,
        limit: impl Fn(u64) -> Duration,
        work: impl Future<Output = T>,
    ) -> Option<T> {
        let mut work = std::pin::pin!(work);
        loop {
            let before = self.0.load(Relaxed);
            match tokio::time::timeout(limit(before), &mut work).await {
                Err(_) if self.0.load(Relaxed) > before => {}
                outcome => return outcome.ok(),
            }
        }
    }
}
