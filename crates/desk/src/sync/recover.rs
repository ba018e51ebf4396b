//! Finding where this desk's log and the server's part, and going back there.

use keydesk_core::{Result, Time, records::Change};
use keydesk_store::{Journal, Tx, mirror::Mirror};
use serde::{Deserialize, Serialize};

use super::{
    link::{APPLIED, FORMAT1_CURSOR, PROTOCOL, SEEN, STALE, applied, is_stale},
    lost::list_lost,
    peer::{Peer, Place},
    settle::{ChangeBuffer, Reversal, changes_after, replay},
};
use crate::workspace::Workspace;

pub(super) const PUT_BACK: &str = "put-back";
/// Of the last entry, where a snapshot has left the log empty.
pub(super) const START_TIME: &str = "log-start-time";

/// Left for the next snapshot, where this desk has records that its lost entries do not explain: it began with a
/// snapshot that the server has lost too, or those entries were erased or folded away.
#[derive(Default, Serialize, Deserialize)]
pub(super) struct PutBack {
    /// The server's entries after this one, and later than `time`, came after its restore.
    pub fork: i64,
    pub time: Option<Time>,
    /// What takes the lost entries back, as far as they can be.
    pub reversal: Vec<Change>,
}

impl Workspace {
    /// For a server that was restored from a backup. Gives how many changes it has lost.
    pub(super) async fn recover(&self, peer: &Peer) -> Result<usize> {
        // A viewer can re-apply nothing.
        if peer.link.is_masked() {
            let mut tx = self.db.write().await?;
            start_over(&mut tx).await?;
            // It will not hear of an erasure that comes before its new start.
            tx.set_purge_due(true).await?;
            return tx.commit().await.map(|()| 0);
        }
        let shared = self.last_shared(peer).await?;
        let copy = self.safety_copy("before-server-restore").await?;
        tracing::warn!(copy = %copy.display(), "the server's log no longer matches this desk's");

        let mut tx = self.db.write().await?;
        let (start, applied) = (tx.log_start().await?.seq, applied(&mut tx).await?);
        let fork = shared.as_ref().map_or(start, |shared| shared.log.seq);
        let lost = list_lost(&mut tx, fork).await?;
        if shared.is_some() && !is_stale(&mut tx).await? && changes_after(&mut tx, fork).await?.is_some() {
            let mut buffer = ChangeBuffer::default();
            buffer.take_back(&mut tx, Journal::Outbox, 0, i64::MAX).await?;
            buffer.take_back(&mut tx, Journal::Commits, fork, applied).await?;
            buffer.finish(&mut tx).await?;
            cut_log(&mut tx, shared, applied).await?;
            replay(&mut tx).await?;
        } else if peer.protocol == 1 {
            start_over(&mut tx).await?;
        } else {
            if applied > fork || (shared.is_none() && applied > 0) || tx.has_meta(PUT_BACK).await? {
                leave_for_snapshot(&mut tx, shared.is_some(), fork, applied).await?;
            }
            tx.set_meta(STALE, &true).await?;
            cut_log(&mut tx, shared, applied).await?;
        }
        tx.commit().await?;
        Ok(lost)
    }

    /// The server or this desk has been updated, or the server taken back to format 1. Gives how many changes it lost.
    pub(super) async fn change_protocol(&self, peer: &Peer) -> Result<usize> {
        let (place, mut lost) = (Place::load(&mut self.db.read().await?).await?, 0);
        let former = Peer { protocol: 1, ..peer.clone() };
        if place.log.seq > 0 && (peer.protocol == 1 || !former.holds(&place).await?) {
            lost = self.recover(&former).await?;
        }
        // What came by format 1 from a newer server was put in that format's words, and lacks what it has no words for.
        let place = Place::load(&mut self.db.read().await?).await?;
        let differs = peer.protocol > 1 && place.log.seq > 0 && !peer.holds(&place).await?;
        let shared = if differs && !peer.link.is_masked() { self.last_shared(peer).await? } else { None };
        let mut tx = self.db.write().await?;
        if differs {
            cut_log(&mut tx, shared, 0).await?;
            tx.set_meta(STALE, &true).await?;
        }
        tx.set_meta(PROTOCOL, &peer.protocol).await?;
        tx.commit().await?;
        Ok(lost)
    }

    /// A hash covers all before it, so the entries that both sides have are a prefix, found by halving. `None` where
    /// the server lacks even the place at which this desk's log starts.
    async fn last_shared(&self, peer: &Peer) -> Result<Option<Place>> {
        let (start, head) = {
            let mut tx = self.db.read().await?;
            (tx.log_start().await?.seq, tx.head(Journal::Commits).await?.seq)
        };
        let (mut shared, mut held, mut differs) = (None, start - 1, head + 1);
        while held + 1 < differs {
            let middle = held.midpoint(differs).max(held + 1);
            let place = Place::through(&mut self.db.read().await?, middle).await?;
            if peer.holds(&place).await? {
                (shared, held) = (Some(place), middle);
            } else {
                differs = middle;
            }
        }
        Ok(shared)
    }
}

async fn leave_for_snapshot(tx: &mut Tx<Mirror>, fork_is_known: bool, fork: i64, applied: i64) -> Result<()> {
    let earlier: Option<PutBack> = tx.meta(PUT_BACK).await?;
    let fork_before = earlier.as_ref().map_or(fork, |earlier| earlier.fork);
    let mut put_back = PutBack { fork: fork.min(fork_before), ..earlier.unwrap_or_default() };
    if !fork_is_known {
        // Whatever the server did after its restore is later than all that this desk has from before.
        let time = put_back.time.or(time_after(tx, fork).await?);
        (put_back.fork, put_back.time) = (0, time.or(tx.meta(START_TIME).await?.flatten()));
    }
    let mut reversal = Reversal::new(Journal::Commits, fork, applied);
    while let Some(page) = reversal.next(tx).await? {
        put_back.reversal.extend(page.into_iter().flatten());
    }
    tx.set_meta(PUT_BACK, &put_back).await
}

/// When the server decided the first entry after `seq`.
pub(super) async fn time_after(tx: &mut Tx<Mirror>, seq: i64) -> Result<Option<Time>> {
    let first = tx.commits_after(Journal::Commits, seq, 1).await?.pop();
    first.map(|commit| Ok(commit.entry()?.decided_at)).transpose()
}

/// Forgets the log after `kept`, or all of it.
async fn cut_log(tx: &mut Tx<Mirror>, kept: Option<Place>, applied: i64) -> Result<()> {
    let (whole, kept) = (kept.is_none(), kept.unwrap_or_default());
    tx.truncate_log(&kept.log, whole).await?;
    tx.set_meta(FORMAT1_CURSOR, &kept.format1).await?;
    tx.set_meta(APPLIED, &applied.min(kept.log.seq)).await?;
    tx.set_signed_head(None).await?;
    tx.clear_last_seen().await?;
    tx.set_meta(SEEN, &0).await
}

/// Leaves the desk with nothing of the server's. Its pending changes wait, without effect where they need any of that.
pub(super) async fn start_over(tx: &mut Tx<Mirror>) -> Result<()> {
    tx.clear_records().await?;
    cut_log(tx, None, 0).await?;
    tx.remove_meta(STALE).await?;
    tx.remove_meta(PUT_BACK).await?;
    replay(tx).await
}
