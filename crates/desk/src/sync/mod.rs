//! Keeping the mirror in step with the server: push commands, pull the log, settle.

mod background;
mod client;
mod connect;
mod pull;
mod recover;
mod settle;

use keydesk_core::{
    Actor, Code, Cursor, Error, Permission, Result, Time,
    protocol::{Outcome, PAGE, Push, Receipt},
};
use keydesk_store::{Journal, Tx};
use serde::{Deserialize, Serialize};
use specta::Type;

pub(crate) use background::Live;
pub(crate) use client::{Client, http_client};
pub(crate) use settle::applied;

use crate::{Watch, Workspace};

/// Held for a whole sync, since the window and the command line may both start one.
pub(crate) const LOCK: &str = "sync.lock";
const LINK: &str = "link";
const CURSOR: &str = "cursor";
const SEEN: &str = "seen";
const LAST_SYNC: &str = "last-sync";
/// A push stays far below the server's limit, and small enough to get through a slow line.
const PUSH_BYTES: usize = 2 << 20;

/// Which server this desk mirrors. The token is in the key store.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct Link {
    pub url: String,
    pub server_id: String,
    pub actor: Actor,
}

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

impl Link {
    pub async fn load(tx: &mut Tx) -> Result<Option<Self>> {
        tx.meta(LINK).await
    }

    fn is_masked(&self) -> bool {
        !self.actor.role.may(Permission::SeeKeys)
    }
}

impl Workspace {
    pub async fn sync_status(&self) -> Result<SyncStatus> {
        let mut tx = self.db.read().await?;
        let server = Link::load(&mut tx).await?.map(|link| link.url);
        let (running, problem) = self.live.state();
        Ok(SyncStatus {
            pending: if server.is_some() { tx.head(Journal::Outbox).await?.seq } else { 0 },
            review: tx.review_count().await?,
            last_synced_at: tx.meta(LAST_SYNC).await?,
            paused: problem.as_ref().is_some_and(background::needs_a_person),
            server,
            running,
            problem,
        })
    }

    /// Whatever goes wrong, and wherever, the queue is kept and the next sync carries on.
    pub async fn sync(&self, watch: &Watch) -> Result<SyncReport> {
        let _alone = keydesk_store::FileLock::wait(self.path().join(LOCK)).await?;
        self.live.started();
        let outcome = self.sync_once(watch).await;
        self.live.finished(outcome.as_ref().err());
        outcome
    }

    async fn sync_once(&self, watch: &Watch) -> Result<SyncReport> {
        let client = self.client().await?;
        let hello = client.hello().await?;
        let link = self.adopt(client.url(), hello).await?;
        let mut report = SyncReport::default();
        let mut outcome = self.exchange(&client, &link, &mut report, watch).await;
        if outcome.as_ref().is_err_and(|error| error.code == Code::Diverged) {
            report.lost = self.recover(&client, &link).await?;
            outcome = self.exchange(&client, &link, &mut report, watch).await;
        }
        outcome?;
        if self.revoke_again().await? {
            self.exchange(&client, &link, &mut report, watch).await?;
        }
        self.pull_sightings(&client).await?;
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
        watch: &Watch,
    ) -> Result<()> {
        let already_so = self.push(client, report, watch).await?;
        self.pull(client, link, &already_so, report, watch).await
    }

    /// Gives the answers "already so", which are not stored yet. Each rests on an entry that this desk may still have to
    /// pull, and if the server were restored before that, the change would be dropped with nothing to show for it.
    async fn push(&self, client: &Client, report: &mut SyncReport, watch: &Watch) -> Result<Vec<Receipt>> {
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
            watch.reached(after, total)?;
        }
    }

    async fn pull_sightings(&self, client: &Client) -> Result<()> {
        let mut after: i64 = self.db.read().await?.meta(SEEN).await?.unwrap_or(0);
        loop {
            let seen = client.seen(after).await?;
            if self.db.read().await?.spreads().await? != seen.spreads {
                let mut tx = self.db.write().await?;
                tx.replace_spreads(&seen.spreads).await?;
                tx.commit().await?;
            }
            after = match seen.sightings.last() {
                Some(last) => last.serial,
                None if seen.last < after => 0,
                None => return Ok(()),
            };
            let mut tx = self.db.write().await?;
            tx.save_sightings(&seen.sightings).await?;
            tx.set_meta(SEEN, &after).await?;
            tx.commit().await?;
            if after == seen.last {
                return Ok(());
            }
        }
    }

    /// As the server gave it, which for a viewer is not the hash of the masked copy here.
    async fn cursor(&self) -> Result<Cursor> {
        Ok(self.db.read().await?.meta(CURSOR).await?.unwrap_or_default())
    }
}

fn not_connected() -> Error {
    Error::new(Code::NotConnected, "This desk works alone. Connect it to a server first.")
}
