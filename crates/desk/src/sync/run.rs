//! One sync: push commands, pull the log, settle.

use keydesk_core::{
    Code, Result,
    history::Cursor,
    protocol::{Outcome, PAGE, Push, Receipt},
};
use keydesk_store::Journal;

use super::{
    client::Client,
    link::{CURSOR, Link, SEEN, SYNC_LOCK},
    live::needs_a_person,
    report::{SyncReport, SyncStatus},
};
use crate::{progress::Progress, workspace::Workspace};

const LAST_SYNC: &str = "last-sync";

/// A push stays far below the server's limit, and small enough to get through a slow line.
const PUSH_BYTES: usize = 2 << 20;

impl Workspace {
    pub async fn sync_status(&self) -> Result<SyncStatus> {
        let mut tx = self.db.read().await?;
        let server = Link::load(&mut tx).await?.map(|link| link.url);
        let (running, problem) = self.live.state();
        Ok(SyncStatus {
            pending: if server.is_some() { tx.head(Journal::Outbox).await?.seq } else { 0 },
            review: tx.review_count().await?,
            last_synced_at: tx.meta(LAST_SYNC).await?,
            paused: problem.as_ref().is_some_and(needs_a_person),
            server,
            running,
            problem,
        })
    }

    /// Whatever goes wrong, and wherever, the queue is kept and the next sync carries on.
    pub async fn sync(&self, progress: &Progress) -> Result<SyncReport> {
        let _alone = keydesk_store::FileLock::wait(self.path().join(SYNC_LOCK)).await?;
        self.live.started();
        let outcome = self.sync_once(progress).await;
        self.live.finished(outcome.as_ref().err());
        outcome
    }

    async fn sync_once(&self, progress: &Progress) -> Result<SyncReport> {
        let client = self.client().await?;
        let hello = client.hello().await?;
        let link = self.adopt(client.url(), hello).await?;
        let mut report = SyncReport::default();
        let mut outcome = self.exchange(&client, &link, &mut report, progress).await;
        if outcome.as_ref().is_err_and(|error| error.code == Code::Diverged) {
            report.lost = self.recover(&client, &link).await?;
            outcome = self.exchange(&client, &link, &mut report, progress).await;
        }
        outcome?;
        if self.revoke_again().await? {
            self.exchange(&client, &link, &mut report, progress).await?;
        }
        self.pull_last_seen(&client).await?;
        let mut tx = self.db.write().await?;
        tx.set_meta(LAST_SYNC, &self.now()).await?;
        report.pending = tx.head(Journal::Outbox).await?.seq;
        tx.commit().await?;
        Ok(report)
    }

    async fn exchange(
        &self,
        client: &Client,
        link: &Link,
        report: &mut SyncReport,
        progress: &Progress,
    ) -> Result<()> {
        let already_so = self.push(client, report, progress).await?;
        self.pull(client, link, &already_so, report, progress).await
    }

    /// Gives the answers "already so", which are not stored yet. Each rests on an entry that this desk may still have to
    /// pull, and if the server were restored before that, the change would be dropped with nothing to show for it.
    async fn push(
        &self,
        client: &Client,
        report: &mut SyncReport,
        progress: &Progress,
    ) -> Result<Vec<Receipt>> {
        let (mut after, mut already_so) = (0, Vec::new());
        loop {
            let (queued, total) = {
                let mut tx = self.db.read().await?;
                (tx.unanswered(after, PAGE).await?, tx.head(Journal::Outbox).await?.seq)
            };
            let (mut commands, mut bytes) = (Vec::new(), 0);
            for (seq, entry) in queued {
                if bytes > PUSH_BYTES {
                    break;
                }
                bytes += serde_json::to_vec(&entry.envelope).map_or(0, |json| json.len());
                after = seq;
                commands.push(entry.envelope);
            }
            if commands.is_empty() {
                return Ok(already_so);
            }
            let mut receipts = client.push(&Push { cursor: self.cursor().await?, commands }).await?.receipts;
            let refused =
                receipts.iter().filter(|receipt| matches!(receipt.outcome, Outcome::Refused(_))).count();
            report.refused += refused;
            report.pushed += receipts.len() - refused;
            already_so.extend(receipts.extract_if(.., |receipt| receipt.outcome == Outcome::Unchanged));
            let mut tx = self.db.write().await?;
            tx.mark_answered(&receipts).await?;
            tx.commit().await?;
            progress.reached(after, total)?;
        }
    }

    async fn pull_last_seen(&self, client: &Client) -> Result<()> {
        let mut after: i64 = self.db.read().await?.meta(SEEN).await?.unwrap_or(0);
        loop {
            let seen = client.seen(after).await?;
            if self.db.read().await?.suspected_sharing().await? != seen.suspected_sharing {
                let mut tx = self.db.write().await?;
                tx.replace_suspected_sharing(&seen.suspected_sharing).await?;
                tx.commit().await?;
            }
            after = match seen.last_seen.last() {
                Some(last) => last.serial,
                None if seen.last < after => 0,
                None => return Ok(()),
            };
            let mut tx = self.db.write().await?;
            tx.save_last_seen(&seen.last_seen).await?;
            tx.set_meta(SEEN, &after).await?;
            tx.commit().await?;
            if after == seen.last {
                return Ok(());
            }
        }
    }

    /// As the server gave it, which for a viewer is not the hash of the masked copy here.
    pub(super) async fn cursor(&self) -> Result<Cursor> {
        Ok(self.db.read().await?.meta(CURSOR).await?.unwrap_or_default())
    }
}
