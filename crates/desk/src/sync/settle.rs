//! Putting the server's changes under this desk's pending ones.

use keydesk_core::{
    Code, Error, Result,
    access::{Actor, Role},
    command::Command,
    customer,
    history::{Commit, Entry, LogFilter},
    protocol::{Outcome, PAGE},
    records::{Change, RecordQuery},
};
use keydesk_store::{
    Journal, Tx,
    mirror::{Mirror, Reviewed},
};

use super::link::{APPLIED, applied};

/// Sets pending changes aside, applies the server's, drops what was answered and replays the rest.
///
/// `unapplied` saves reading the server's entries back, where the caller has them all.
pub(super) async fn settle(tx: &mut Tx<Mirror>, unapplied: Option<Vec<Entry>>) -> Result<()> {
    let (applied, head) = (applied(tx).await?, tx.head(Journal::Commits).await?.seq);
    let (confirmed, mut done) = confirmed_as_they_stand(tx, applied).await?;
    let mut buffer = ChangeBuffer::default();
    buffer.take_back(tx, Journal::Outbox, confirmed, i64::MAX).await?;
    let mut unapplied = unapplied.filter(|entries| !entries.is_empty() && done == applied);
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
        buffer.add(tx, entries.into_iter().map(|entry| entry.changes)).await?;
    }
    buffer.finish(tx).await?;
    tx.set_meta(APPLIED, &head).await?;
    replay(tx).await
}

/// How many of the oldest pending changes the server's log goes on with after `applied`, to the same effect, and how
/// far into the log that is. These need not be taken back and made again, which after a large import would be most of
/// the work.
async fn confirmed_as_they_stand(tx: &mut Tx<Mirror>, applied: i64) -> Result<(i64, i64)> {
    let (mut count, mut done) = (0, applied);
    loop {
        let (mut ours, from) = (entries_after(tx, Journal::Outbox, count).await?.into_iter(), done);
        if ours.len() == 0 {
            return Ok((count, done));
        }
        for theirs in entries_after(tx, Journal::Commits, done).await? {
            // What was done to the server itself changes no record.
            if !theirs.changes.is_empty() {
                match ours.next() {
                    Some(own) if own.changes == theirs.changes => count += 1,
                    Some(_) => return Ok((count, done)),
                    None => break,
                }
            }
            done += 1;
        }
        if done == from {
            return Ok((count, done));
        }
    }
}

async fn entries_after(tx: &mut Tx<Mirror>, journal: Journal, seq: i64) -> Result<Vec<Entry>> {
    tx.commits_after(journal, seq, PAGE).await?.iter().map(Commit::entry).collect()
}

/// The page of a log that follows `seq`, which moves on to its end. `None` at the log's end.
pub(super) async fn next_page(
    tx: &mut Tx<Mirror>,
    journal: Journal,
    seq: &mut i64,
) -> Result<Option<Vec<Commit>>> {
    let commits = tx.commits_after(journal, *seq, PAGE).await?;
    Ok(commits.last().map(|last| *seq = last.seq).map(|()| commits))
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
        for (mut entry, outcome) in page {
            match outcome {
                Some(Outcome::Refused(error)) => refused.push(Reviewed { entry, error }),
                Some(Outcome::Unchanged) => {}
                // Committed and yet not in the log: the server was restored since, so it goes up again.
                Some(Outcome::Committed) => {
                    entry.keep_first_author();
                    waiting.push(entry);
                }
                None => waiting.push(entry),
            }
        }
        if refused.iter().any(|item| item.error == customer::erased()) {
            tx.set_purge_due(true).await?;
        }
        tx.add_to_review(&refused).await?;

        let mut records =
            tx.load(RecordQuery::of_commands(waiting.iter().map(|entry| &entry.envelope.command))).await?;
        let mut replayed = Vec::new();
        for entry in waiting {
            // The server decides roles and conflicts. Until it has, a command that no longer applies waits without effect.
            let actor = Actor {
                name: entry.reapplied_by.clone().unwrap_or_else(|| entry.actor.clone()),
                role: Role::Admin,
            };
            let is_local = !matches!(entry.envelope.command, Command::Server(_));
            let again = is_local.then(|| {
                Entry::execute(&mut records, &entry.envelope, &actor, entry.decided_at).ok().flatten()
            });
            replayed.push(again.flatten().unwrap_or(Entry { changes: Vec::new(), ..entry }));
        }
        tx.record(&replayed, &records).await?;
    }
}

/// The reverse of each change of the entries after `kept` and up to `last`, newest first, a page of entries at a time.
pub(super) struct Reversal {
    journal: Journal,
    kept: i64,
    before: i64,
}

impl Reversal {
    pub fn new(journal: Journal, kept: i64, last: i64) -> Self {
        Self { journal, kept, before: last.saturating_add(1) }
    }

    pub async fn next(&mut self, tx: &mut Tx<Mirror>) -> Result<Option<Vec<Vec<Change>>>> {
        let before = self.before.min(tx.head(self.journal).await?.seq + 1);
        let wanted = usize::try_from(before - self.kept - 1).unwrap_or(0).min(PAGE);
        let mut commits = tx.commits_before(self.journal, before, &LogFilter::default(), wanted).await?;
        commits.retain(|commit| commit.seq > self.kept);
        let Some(last) = commits.last() else { return Ok(None) };
        self.before = last.seq;
        let reversed = |entry: Entry| {
            if entry.is_incomplete() {
                Vec::new()
            } else {
                entry.changes.into_iter().rev().map(Change::reversed).collect()
            }
        };
        commits.iter().map(|commit| commit.entry().map(reversed)).collect::<Result<_>>().map(Some)
    }
}

/// Gathers changes, so that a record which is taken back and then confirmed is written once.
#[derive(Default)]
pub(super) struct ChangeBuffer(Vec<Change>);

impl ChangeBuffer {
    const GATHERED: usize = 6 * PAGE;

    pub async fn take_back(
        &mut self,
        tx: &mut Tx<Mirror>,
        journal: Journal,
        kept: i64,
        last: i64,
    ) -> Result<()> {
        let mut reversal = Reversal::new(journal, kept, last);
        while let Some(page) = reversal.next(tx).await? {
            self.add(tx, page.into_iter()).await?;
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

/// `None` where the log after `seq` is not whole.
pub(super) async fn changes_after(tx: &mut Tx<Mirror>, mut seq: i64) -> Result<Option<Vec<Change>>> {
    let (mut changes, mut read) = (Vec::new(), seq);
    while let Some(commits) = next_page(tx, Journal::Commits, &mut read).await? {
        for commit in commits {
            let entry = commit.entry()?;
            seq += 1;
            if commit.seq != seq || entry.is_incomplete() || !entry.removes.is_empty() {
                return Ok(None);
            }
            changes.extend(entry.changes);
        }
    }
    Ok((tx.head(Journal::Commits).await?.seq == seq).then_some(changes))
}
