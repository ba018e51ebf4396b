//! Fetching the server's log. A long one comes in batches, and the next is fetched while the last is written.

use std::time::{Duration, Instant};

use keydesk_core::{
    Result,
    history::{Commit, Entry, SignedHead},
    protocol::{PAGE, Receipt},
};
use keydesk_store::Journal;
use tokio::task::JoinSet;

use super::{
    link::{FORMAT1_CURSOR, STALE, applied, is_stale},
    lost::note_arrivals,
    peer::{Peer, Place},
    report::SyncReport,
    settle::settle,
};
use crate::{files, progress::Progress, workspace::Workspace};

/// A batch ends at any of these. Each transaction rewrites index pages all over the file, so a few large ones are
/// quicker; but an edit at the desk waits for each, and on a slow line what was fetched should not be lost.
const MOST_ENTRIES: usize = 8 * PAGE;
const MOST_BYTES: usize = 12 << 20;
const MOST_TIME: Duration = Duration::from_secs(2);
/// Nothing is written until the first batch is here.
const FIRST_ENTRIES: usize = 3 * PAGE;

/// Pages of the log that are taken in together.
#[derive(Default)]
struct PullBatch {
    commits: Vec<Commit>,
    entries: Vec<Entry>,
    caught_up: bool,
    end: Place,
    head: i64,
    signed: Option<SignedHead>,
}

impl Workspace {
    pub(super) async fn pull(
        &self,
        peer: &Peer,
        already_so: &[Receipt],
        report: &mut SyncReport,
        progress: &Progress,
    ) -> Result<()> {
        let start = Place::load(&mut self.db.read().await?).await?;
        let mut batch = PullBatch::after(peer.clone(), start.clone(), FIRST_ENTRIES).await?;
        // Dropping the set stops the fetch.
        let mut fetching = JoinSet::new();
        loop {
            if !batch.caught_up {
                fetching.spawn(PullBatch::after(peer.clone(), batch.end.clone(), MOST_ENTRIES));
            }
            let (reached, head) = (batch.end.log.seq, batch.head);
            report.pulled += batch.commits.len();
            self.take_in_batch(batch, already_so).await?;
            progress.reached(reached - start.log.seq, head - start.log.seq)?;
            match fetching.join_next().await {
                Some(next) => batch = files::joined(async { next }).await?,
                None => return Ok(()),
            }
        }
    }

    /// Stores a batch of the server's log and, in the same transaction, settles.
    async fn take_in_batch(&self, batch: PullBatch, already_so: &[Receipt]) -> Result<()> {
        let PullBatch { commits, entries, caught_up, end, signed, .. } = batch;
        let mut tx = self.db.write().await?;
        if commits.len() >= PAGE {
            tx.expect_many_writes().await?;
        }
        let (applied, head) = (applied(&mut tx).await?, tx.head(Journal::Commits).await?.seq);
        let has_gaps = end.log.seq - head != commits.len() as i64;
        // Where this desk's own last entry is folded, the server could not confirm it, and may have had another there since a
        // restore.
        let is_incomplete =
            |entry: &Entry| entry.is_incomplete() || entry.removes.folded_through >= Some(applied);
        if has_gaps || entries.iter().any(is_incomplete) {
            tx.set_meta(STALE, &true).await?;
        }
        let is_stale = is_stale(&mut tx).await?;
        if caught_up && !is_stale {
            tx.mark_answered(already_so).await?;
        }
        if signed.as_ref().is_some_and(|signed| signed.head.seq <= end.log.seq)
            && signed != tx.signed_head().await?
        {
            tx.set_signed_head(signed.as_ref()).await?;
        }
        if commits.is_empty() && applied == head && !tx.has_answers().await? {
            return tx.commit().await;
        }
        note_arrivals(&mut tx, &entries).await?;
        tx.set_meta(FORMAT1_CURSOR, &end.format1).await?;
        tx.store_commits(commits.into_iter().zip(&entries).collect(), &end.log).await?;
        for entry in entries.iter().filter(|entry| !entry.removes.is_empty()) {
            tx.remove_entries(Journal::Commits, &entry.removes).await?;
        }
        // Settling replays the whole outbox, so while that is long it waits for the last batch.
        if !is_stale && (caught_up || tx.head(Journal::Outbox).await?.seq == 0) {
            settle(&mut tx, (applied == head).then_some(entries)).await?;
        }
        tx.commit().await
    }
}

impl PullBatch {
    async fn after(peer: Peer, start: Place, most_entries: usize) -> Result<Self> {
        let (mut batch, started, mut bytes) = (Self { end: start, ..Self::default() }, Instant::now(), 0);
        while !batch.caught_up
            && batch.commits.len() < most_entries
            && bytes < MOST_BYTES
            && (bytes == 0 || started.elapsed() < MOST_TIME)
        {
            let mut end = batch.end.clone();
            let pulled = match peer.pull(&mut end, PAGE).await {
                Ok(pulled) => pulled,
                // What has arrived is kept. If the failure lasts, the next batch reports it.
                Err(_) if bytes > 0 => break,
                Err(error) => return Err(error),
            };
            batch.caught_up = pulled.commits.is_empty() || end.log.seq >= pulled.head;
            (batch.end, batch.head, batch.signed) = (end, pulled.head, pulled.signed);
            for (commit, entry) in pulled.commits {
                bytes += commit.body.len();
                batch.commits.push(commit);
                batch.entries.push(entry);
            }
        }
        Ok(batch)
    }
}
