//! Putting the server's changes under this desk's pending ones.

use keydesk_core::{
    Code, Error, Result,
    access::{Actor, Role},
    history::{Commit, Entry},
    protocol::{Outcome, PAGE, Receipt},
    records::{Change, RecordQuery},
};
use keydesk_store::{
    Journal, LogFilter, Tx,
    mirror::{Mirror, Reviewed},
};

use super::{
    link::{APPLIED, CURSOR, Link, applied},
    pull::PullBatch,
};
use crate::workspace::Workspace;

impl Workspace {
    /// Stores a batch of the server's log and, in the same transaction, settles.
    pub(super) async fn take_in_batch(
        &self,
        link: &Link,
        PullBatch { commits, entries, caught_up, .. }: PullBatch,
        already_so: &[Receipt],
    ) -> Result<()> {
        let mut tx = self.db.write().await?;
        if commits.len() >= PAGE {
            tx.expect_many_writes().await?;
        }
        if caught_up {
            tx.mark_answered(already_so).await?;
        }
        let was_settled = applied(&mut tx).await? == tx.head(Journal::Commits).await?.seq;
        if let Some(cursor) = commits.last().map(Commit::cursor) {
            let bodies = commits.into_iter().map(|commit| commit.body).zip(&entries).collect();
            let head = tx.append_bodies(Journal::Commits, bodies).await?;
            if head.seq != cursor.seq || (head != cursor && !link.is_masked()) {
                let message = "The server's log does not match its hashes, so none of it was taken in. Check the server's history.";
                return Err(Error::new(Code::Corrupt, message));
            }
            tx.set_meta(CURSOR, &cursor).await?;
        } else if was_settled && !tx.has_answers().await? {
            return Ok(());
        }
        // Settling replays the whole outbox, so while that is long it waits for the last batch.
        if caught_up || tx.head(Journal::Outbox).await?.seq == 0 {
            settle(&mut tx, was_settled.then_some(entries)).await?;
        }
        tx.commit().await
    }
}

/// Sets pending changes aside, applies the server's, drops what was answered and replays the rest.
///
/// `unapplied` saves reading the server's entries back, where the caller has them all.
pub(super) async fn settle(tx: &mut Tx<Mirror>, unapplied: Option<Vec<Entry>>) -> Result<()> {
    let reviewing = tx.review_count().await? > 0;
    let (applied, head) = (applied(tx).await?, tx.head(Journal::Commits).await?.seq);
    let confirmed = if reviewing { 0 } else { confirmed_as_they_stand(tx, applied).await? };
    let (mut writes, mut done) = (ChangeBuffer::default(), applied + confirmed);
    writes.take_back(tx, Journal::Outbox, confirmed).await?;
    let mut unapplied = unapplied.filter(|entries| !entries.is_empty() && confirmed == 0);
    while done < head {
        let entries = match unapplied.take() {
            Some(entries) => entries,
            None => entries_after(tx, Journal::Commits, done).await?,
        };
        if entries.is_empty() {
            return Err(Error::new(
                Code::Corrupt,
                "Entries are missing from this desk's copy of the log. Restore a backup.",
            ));
        }
        done += i64::try_from(entries.len()).unwrap_or(i64::MAX);
        if reviewing {
            // Another desk may have re-applied what the server had lost.
            tx.remove_from_review(&entries.iter().map(|entry| entry.envelope.id).collect::<Vec<_>>()).await?;
        }
        writes.add(tx, entries.into_iter().map(|entry| entry.changes)).await?;
    }
    writes.finish(tx).await?;
    tx.set_meta(APPLIED, &head).await?;
    replay(tx).await
}

/// How many of the oldest pending changes the server's log goes on with after `applied`, to the same effect. These need
/// not be taken back and made again, which after a large import would be most of the work.
async fn confirmed_as_they_stand(tx: &mut Tx<Mirror>, applied: i64) -> Result<i64> {
    let mut count = 0;
    loop {
        let ours = entries_after(tx, Journal::Outbox, count).await?;
        if ours.is_empty() {
            return Ok(count);
        }
        let mut theirs = entries_after(tx, Journal::Commits, applied + count).await?.into_iter();
        for own in ours {
            if theirs.next().is_none_or(|theirs| theirs.changes != own.changes) {
                return Ok(count);
            }
            count += 1;
        }
    }
}

async fn entries_after(tx: &mut Tx<Mirror>, journal: Journal, seq: i64) -> Result<Vec<Entry>> {
    tx.commits_after(journal, seq, PAGE).await?.iter().map(Commit::entry).collect()
}

/// The records are the server's again; this decides the outbox over them anew.
pub(super) async fn replay(tx: &mut Tx<Mirror>) -> Result<()> {
    if tx.head(Journal::Outbox).await?.seq == 0 {
        return Ok(());
    }
    tx.set_outbox_aside().await?;
    loop {
        let page = tx.take_set_aside(PAGE).await?;
        if page.is_empty() {
            return Ok(());
        }
        let (mut waiting, mut refused) = (Vec::new(), Vec::new());
        for (entry, outcome) in page {
            match outcome {
                Some(Outcome::Refused(error)) => refused.push(Reviewed { entry, error }),
                Some(Outcome::Unchanged) => {}
                // Committed and yet not in the log: the server was restored since, so it goes up again.
                Some(Outcome::Committed) | None => waiting.push(entry),
            }
        }
        tx.add_to_review(&refused).await?;
        let mut records =
            tx.load(RecordQuery::of_commands(waiting.iter().map(|entry| &entry.envelope.command))).await?;
        let mut replayed = Vec::new();
        for entry in waiting {
            // The server decides roles and conflicts. Until it has, a command that no longer applies waits without effect.
            let actor = Actor { name: entry.actor.clone(), role: Role::Admin };
            let again = Entry::execute(&mut records, &entry.envelope, &actor, entry.decided_at);
            replayed.push(again.ok().flatten().unwrap_or(Entry { changes: Vec::new(), ..entry }));
        }
        tx.record(&replayed, &records).await?;
    }
}

/// Gathers changes, so that a record which is taken back and then confirmed is written once.
#[derive(Default)]
pub(super) struct ChangeBuffer(Vec<Change>);

impl ChangeBuffer {
    const GATHERED: usize = 6 * PAGE;

    /// Reverses every entry of `journal` after `kept`, newest first.
    pub async fn take_back(&mut self, tx: &mut Tx<Mirror>, journal: Journal, kept: i64) -> Result<()> {
        let mut before = tx.head(journal).await?.seq + 1;
        while before > kept + 1 {
            let wanted = usize::try_from(before - kept - 1).map_or(PAGE, |left| left.min(PAGE));
            let commits = tx.commits_before(journal, before, &LogFilter::default(), wanted).await?;
            before = commits.last().map_or(0, |commit| commit.seq);
            let entries = commits.iter().map(Commit::entry).collect::<Result<Vec<_>>>()?;
            self.add(
                tx,
                entries
                    .into_iter()
                    .map(|entry| entry.changes.into_iter().rev().map(Change::reversed).collect()),
            )
            .await?;
        }
        Ok(())
    }

    /// Each item is the changes of one entry, which are written together.
    async fn add(&mut self, tx: &mut Tx<Mirror>, entries: impl Iterator<Item = Vec<Change>>) -> Result<()> {
        for changes in entries {
            self.0.extend(changes);
            if self.0.len() >= Self::GATHERED {
                tx.apply(&self.0).await?;
                self.0.clear();
            }
        }
        Ok(())
    }

    pub async fn finish(self, tx: &mut Tx<Mirror>) -> Result<()> {
        tx.apply(&self.0).await
    }
}
