//! Syncing by itself, for as long as a window is open.

use std::time::Duration;

use keydesk_core::{Result, history::Cursor};
use keydesk_store::Journal;
use tokio::time::MissedTickBehavior;

use super::link::applied;
use crate::{progress::Progress, workspace::Workspace};

const INTERVAL: Duration = Duration::from_secs(10);

const FIRST_RETRY: Duration = Duration::from_secs(2);

const LONGEST_RETRY: Duration = Duration::from_secs(60);

/// How soon a change that the command line made shows in the window.
const GLANCE: Duration = Duration::from_secs(1);

impl Workspace {
    /// Syncs after each edit and at intervals, backing off while the server is away, and tidies when idle.
    /// It never returns.
    pub async fn keep_synced(&self) {
        self.keep_synced_with(tokio::time::sleep).await;
    }

    /// Like `keep_synced`, where `sleep` says when a pause is over.
    pub async fn keep_synced_with<F: Future<Output = ()>>(&self, sleep: impl Fn(Duration) -> F) {
        let mut retry = FIRST_RETRY;
        loop {
            let mut pause = INTERVAL;
            if self.sync_status().await.is_ok_and(|status| status.server.is_some() && !status.paused) {
                match self.sync(&Progress::default()).await {
                    Ok(_) => retry = FIRST_RETRY,
                    Err(error) => {
                        tracing::warn!(code = %error.code, "sync failed: {error}");
                        (pause, retry) = (retry, LONGEST_RETRY.min(retry * 2));
                    }
                }
            }
            let is_idle =
                tokio::select! { biased; () = self.live.wake.notified() => false, () = sleep(pause) => true };
            if is_idle && let Err(error) = self.tidy_indexes().await {
                tracing::debug!("the indexes were not tidied: {error}");
            }
        }
    }

    /// Calls `tell` whenever the sync status may have changed, with whether records have too. It never returns.
    pub async fn follow(&self, tell: impl Fn(bool)) {
        let mut news = self.live.news.subscribe();
        let mut glance = tokio::time::interval(GLANCE);
        glance.set_missed_tick_behavior(MissedTickBehavior::Delay);
        let mut known = self.revision().await.ok();
        loop {
            let heard = tokio::select! { _ = news.changed() => true, _ = glance.tick() => false };
            let revision = self.revision().await.ok();
            let changed = revision != known;
            known = revision;
            if heard || changed {
                tell(changed);
            }
            if changed && !heard && !self.live.state().0 {
                // Another program edited this workspace, and its edits should go up as soon as this one's do.
                self.live.wake.notify_one();
            }
        }
    }

    /// Differs whenever anything that a screen shows has changed.
    async fn revision(&self) -> Result<(i64, Cursor, i64, i64)> {
        let mut tx = self.db.read().await?;
        Ok((
            applied(&mut tx).await?,
            tx.head(Journal::Outbox).await?,
            tx.review_count().await?,
            tx.last_seen_serial().await?,
        ))
    }
}
