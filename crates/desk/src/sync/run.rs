//! One sync: push commands, pull the log, settle.

use keydesk_core::{
    Code, Result,
    history::Cursor,
    protocol::{Outcome, PAGE, Receipt},
};
use keydesk_store::{FileLock, Journal};

use super::{
    connect::revoked,
    link::{APPLIED, Link, PROTOCOL, REVOKED, SEEN, STALE, SYNC_LOCK},
    live::needs_a_person,
    lost::note_records_put_back,
    peer::{Peer, Place},
    report::{SyncReport, SyncStatus},
};
use crate::{progress::Progress, workspace::Workspace};

const LAST_SYNC: &str = "last-sync";
const SEEN_EPOCH: &str = "last-seen-epoch";
/// A push stays far below the server's limit, and small enough to get through a slow line.
const PUSH_BYTES: usize = 2 << 20;

impl Workspace {
    pub async fn sync_status(&self) -> Result<SyncStatus> {
        let mut tx = self.db.read().await?;
        let (link, (running, problem)) = (Link::load(&mut tx).await?, self.live.state());
        Ok(SyncStatus {
            pending: if link.is_some() { tx.head(Journal::Outbox).await?.seq } else { 0 },
            review: tx.review_count().await?,
            last_synced_at: tx.meta(LAST_SYNC).await?,
            paused: problem.as_ref().is_some_and(needs_a_person),
            server_version: link
                .as_ref()
                .map(|link| link.version.clone())
                .filter(|version| !version.is_empty()),
            needs_newer_server: link
                .iter()
                .flat_map(Link::missing_features)
                .map(|(_, words)| words.to_owned())
                .collect(),
            revocation: tx.meta(REVOKED).await?,
            server: link.map(|link| link.url),
            running,
            problem,
        })
    }

    /// Whatever goes wrong, and wherever, the queue is kept and the next sync carries on.
    pub async fn sync(&self, progress: &Progress) -> Result<SyncReport> {
        let _alone = FileLock::wait(self.path().join(SYNC_LOCK)).await?;
        self.live.started();
        let outcome = self.sync_once(progress).await;
        self.live.finished(outcome.as_ref().err());
        outcome
    }

    async fn sync_once(&self, progress: &Progress) -> Result<SyncReport> {
        let mut report = SyncReport::default();
        let mut peer = self.meet(&mut report).await?;
        let mut outcome = self.exchange(&peer, &mut report, progress).await;
        if outcome.as_ref().is_err_and(|error| error.code == Code::Diverged) {
            report.lost += self.recover(&peer).await?;
            peer = self.meet(&mut report).await?;
            outcome = self.exchange(&peer, &mut report, progress).await;
        }
        outcome?;
        if self.revoke_again().await? {
            self.exchange(&peer, &mut report, progress).await?;
        }
        self.pull_last_seen(&peer).await?;
        self.purge().await?;

        let mut tx = self.db.write().await?;
        tx.set_meta(LAST_SYNC, &self.now()).await?;
        report.pending = tx.head(Journal::Outbox).await?.seq;
        if report.pending == 0 && report.pulled + report.lost > 0 {
            note_records_put_back(&mut tx).await?;
        }
        if report.lost > 0 {
            // Another desk may have put some back already.
            report.lost = report.lost.min(tx.lost_count().await?);
        }
        tx.commit().await?;
        Ok(report)
    }

    /// Greets the server, and readies the log for the protocol that it speaks.
    async fn meet(&self, report: &mut SyncReport) -> Result<Peer> {
        let client = self.client().await?;
        let hello = self.greet(&client).await?;
        if let Some(revocation) = hello.revoked {
            self.note_revocation(revocation).await?;
            return Err(revoked());
        }
        let peer = Peer::new(client.clone(), self.adopt(client.url(), &hello).await?);
        let protocol = self.db.read().await?.meta(PROTOCOL).await?.unwrap_or(1);
        if protocol != peer.protocol {
            report.lost += self.change_protocol(&peer).await?;
        }
        if hello.start != Cursor::default() {
            let mut tx = self.db.write().await?;
            tx.truncate_log(&hello.start, true).await?;
            tx.set_meta(APPLIED, &0).await?;
            tx.set_meta(STALE, &true).await?;
            tx.commit().await?;
        }
        Ok(peer)
    }

    async fn exchange(&self, peer: &Peer, report: &mut SyncReport, progress: &Progress) -> Result<()> {
        let already_so = self.push(peer, report, progress).await?;
        self.pull(peer, &already_so, report, progress).await?;
        self.take_snapshot_if_stale(peer, &already_so, report, progress).await
    }

    /// Gives the answers "already so", which are not stored yet. Each rests on an entry or a snapshot that this desk may
    /// still have to fetch, and if the server were restored before that, the change would be dropped with nothing to show
    /// for it.
    async fn push(&self, peer: &Peer, report: &mut SyncReport, progress: &Progress) -> Result<Vec<Receipt>> {
        let (mut after, mut already_so) = (0, Vec::new());
        loop {
            let (queued, total, place) = {
                let mut tx = self.db.read().await?;
                (
                    tx.unanswered(after, PAGE).await?,
                    tx.head(Journal::Outbox).await?.seq,
                    Place::load(&mut tx).await?,
                )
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
            let mut receipts = peer.push(place, commands).await?;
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

    async fn pull_last_seen(&self, peer: &Peer) -> Result<()> {
        let mut after: i64 = self.db.read().await?.meta(SEEN).await?.unwrap_or(0);
        loop {
            let seen = peer.seen(after).await?;
            if self.db.read().await?.suspected_sharing().await? != seen.suspected_sharing {
                let mut tx = self.db.write().await?;
                tx.replace_suspected_sharing(&seen.suspected_sharing).await?;
                tx.commit().await?;
            }
            if seen.last < after || self.db.read().await?.meta(SEEN_EPOCH).await?.flatten() != seen.epoch {
                let mut tx = self.db.write().await?;
                tx.clear_last_seen().await?;
                tx.set_meta(SEEN_EPOCH, &seen.epoch).await?;
                tx.set_meta(SEEN, &0).await?;
                tx.commit().await?;
                after = 0;
                continue;
            }
            let Some(last) = seen.last_seen.last() else { return Ok(()) };
            after = last.serial;
            let mut tx = self.db.write().await?;
            tx.save_last_seen(&seen.last_seen).await?;
            tx.set_meta(SEEN, &after).await?;
            tx.commit().await?;
            if after == seen.last {
                return Ok(());
            }
        }
    }
}
