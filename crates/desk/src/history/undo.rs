//! Undoing a change, or a whole bulk change.

use keydesk_core::{
    BatchId, CommandId, Error, Result,
    command::Command,
    history::{Entry, LogFilter},
    records::RecordQuery,
};
use keydesk_store::Journal;

use super::entries::{Place, ending_filter};
use crate::{
    license::{BulkReport, CHUNK},
    progress::Progress,
    workspace::{Session, Workspace},
};

impl Workspace {
    /// `id` names a change or a bulk change. Of a bulk change, whatever has been changed again since is skipped.
    pub async fn undo(&self, id: &str, progress: &Progress) -> Result<BulkReport> {
        let (id, older) = self.read().await?.older_entries_of(id).await?;
        let mut session = self.session().await?;
        let filter = LogFilter { batch: Some(BatchId(id.0)), ..LogFilter::default() };
        let total = session.count_entries(&filter).await?
            + older.iter().filter(|entry| entry.envelope.id != id).count() as i64;
        let mut report = BulkReport::default();
        if total == 0 {
            session.hold_for_undo(older).await?;
            report.count(Ok(session.run(Command::Undo { change: id }, None).await?));
            return Ok(BulkReport { done: session.commit().await?, ..report });
        }

        session.start_batch();
        let (mut from, mut seen) = (Place::NEWEST, 0);
        let mut older = older.into_iter();
        loop {
            progress.reached(seen, total)?;
            let local = session.entries_before(from, &filter, CHUNK).await?;
            from = local.last().map_or(from, |(last, _)| *last);
            let entries =
                Vec::from_iter(local.into_iter().map(|(_, entry)| entry).chain(older.by_ref()).take(CHUNK));
            if entries.is_empty() {
                break;
            }
            seen += entries.len();
            let ids = Vec::from_iter(entries.iter().map(|entry| entry.envelope.id));
            session.hold_for_undo(entries).await?;
            ids.into_iter().for_each(|change| report.count(session.execute(Command::Undo { change }, None)));
            session.flush().await?;
        }
        match report.skipped.first() {
            Some(skipped) if report.changed == 0 => Err(Error::new(skipped.code, &skipped.message)),
            _ => Ok(BulkReport { done: session.commit().await?, ..report }),
        }
    }
}

impl Session<'_> {
    async fn hold_for_undo(&mut self, entries: Vec<Entry>) -> Result<()> {
        let mut to_load = RecordQuery::default();
        for entry in entries {
            to_load.add_undo(&entry);
            self.records.entries.insert(entry.envelope.id, entry);
        }
        self.load(to_load).await
    }

    /// The change or bulk change that `name` stands for, with those of its entries that only the server has.
    async fn older_entries_of(&mut self, name: &str) -> Result<(CommandId, Vec<Entry>)> {
        let id = self.command_named(name).await?;
        let start = self.tx.log_start().await?.seq;
        self.load(RecordQuery { entries: [id].into(), ..RecordQuery::default() }).await?;
        if start == 0 || self.records.entries.contains_key(&id) {
            return Ok((id, Vec::new()));
        }
        let batch = LogFilter { batch: Some(BatchId(id.0)), ..LogFilter::default() };
        let made_at =
            self.entries_before(Place::NEWEST, &batch, 1).await?.pop().map(|(_, entry)| entry.envelope.at);
        let first = self
            .tx
            .commits_after(Journal::Commits, start, 1)
            .await?
            .pop()
            .map(|commit| commit.entry())
            .transpose()?;
        // One that was made after this desk's history starts is all here, and can be undone offline.
        if made_at > first.map(|entry| entry.decided_at) {
            return Ok((id, Vec::new()));
        }
        let older = self
            .older_entries(Place::NEWEST, &ending_filter(&id.to_string()), usize::MAX)
            .await?
            .into_iter()
            .map(|(_, entry)| entry);
        Ok((
            id,
            older.filter(|entry| entry.envelope.id == id || entry.envelope.batch == batch.batch).collect(),
        ))
    }
}
