//! The one way in which the server changes records: load, decide and commit under the write lock.

use keydesk_core::{Actor, Command, Entry, Envelope, Needs, Records, Result, Time, plan::Planner};
use keydesk_store::{Journal, OsSource, Tx};

use crate::app::App;

pub(crate) struct Writing {
    pub tx: Tx,
    pub records: Records,
    pub now: Time,
    actor: Actor,
    source: OsSource,
    entries: Vec<Entry>,
}

impl App {
    pub(crate) async fn writing(&self, actor: Actor, needs: Needs) -> Result<Writing> {
        let mut tx = self.db.write().await?;
        let records = tx.load(needs).await?;
        Ok(Writing { tx, records, now: self.now(), actor, source: OsSource, entries: Vec::new() })
    }
}

impl Writing {
    pub fn planner(&mut self) -> Planner<'_> {
        Planner { records: &self.records, now: self.now, source: &mut self.source }
    }

    /// Gives whether it changed anything.
    pub fn execute(&mut self, command: Command, reason: Option<&str>) -> Result<bool> {
        let envelope = self.planner().envelope(command, None, reason);
        self.execute_as(&envelope)
    }

    pub fn execute_as(&mut self, envelope: &Envelope) -> Result<bool> {
        let entry = Entry::execute(&mut self.records, envelope, &self.actor, self.now)?;
        Ok(entry.map(|entry| self.entries.push(entry)).is_some())
    }

    pub async fn commit(mut self) -> Result<()> {
        if !self.entries.is_empty() {
            self.tx.record(Journal::Commits, &self.entries, &self.records).await?;
        }
        self.tx.commit().await
    }
}
