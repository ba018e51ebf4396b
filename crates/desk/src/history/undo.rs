//! Undoing a change, or a whole bulk change.

use keydesk_core::{BatchId, Error, Result, command::Command, records::RecordQuery};
use keydesk_store::LogFilter;

use super::entries::Place;
use crate::{
    license::{BulkReport, CHUNK},
    progress::Progress,
    workspace::Workspace,
};

impl Workspace {
    /// `id` names a change or a bulk change. Of a bulk change, whatever has been changed again since is skipped.
    pub async fn undo(&self, id: &str, progress: &Progress) -> Result<BulkReport> {
        let mut session = self.session().await?;
        let id = session.command_named(id).await?;
        let filter = LogFilter { batch: Some(BatchId(id.0)), ..LogFilter::default() };
        let total = session.count_entries(&filter).await?;
        let mut report = BulkReport::default();
        if total == 0 {
            report.count(Ok(session.run(Command::Undo { change: id }, None).await?));
            return Ok(BulkReport { done: session.commit().await?, ..report });
        }

        session.start_batch();
        let (mut from, mut seen) = (Place::NEWEST, 0);
        loop {
            progress.reached(seen, total)?;
            let entries = session.entries_before(from, &filter, CHUNK).await?;
            let Some((last, _)) = entries.last() else { break };
            (from, seen) = (*last, seen + entries.len());
            let (mut to_load, ids) = (
                RecordQuery::default(),
                entries.iter().map(|(_, entry)| entry.envelope.id).collect::<Vec<_>>(),
            );
            for (_, entry) in entries {
                to_load.add_undo(&entry);
                session.records.entries.insert(entry.envelope.id, entry);
            }
            session.load(to_load).await?;
            ids.into_iter().for_each(|change| report.count(session.execute(Command::Undo { change }, None)));
            session.flush().await?;
        }
        match report.skipped.first() {
            Some(skipped) if report.changed == 0 => Err(Error::new(skipped.code, &skipped.message)),
            _ => Ok(BulkReport { done: session.commit().await?, ..report }),
        }
    }
}
