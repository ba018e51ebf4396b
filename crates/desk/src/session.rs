//! The one way in which a desk changes anything: records, audit entry and outbox entry in one transaction.

use keydesk_core::{
    Actor, BatchId, Command, CommandId, Entry, Envelope, Needs, Records, Result, Source, Time, plan::Planner,
};
use keydesk_store::{Journal, OsSource, Tx};
use serde::Serialize;
use specta::Type;

use crate::{Workspace, workspace::actor};

/// What a change leaves to undo it by.
#[derive(Debug, Clone, Default, Serialize, Type)]
pub struct Done {
    /// The id of the change or bulk change; null where nothing changed, or it cannot be undone.
    pub undo: Option<String>,
    /// The history's line for it; null where nothing changed.
    pub summary: Option<String>,
}

pub(crate) struct Session<'a> {
    pub tx: Tx,
    pub records: Records,
    pub actor: Actor,
    pub now: Time,
    workspace: &'a Workspace,
    batch: Option<BatchId>,
    source: OsSource,
    /// Decided and applied to `records`, and not written yet.
    entries: Vec<Entry>,
    /// A trial run reads, decides and writes nothing.
    trial: bool,
    done: Done,
}

impl Workspace {
    pub(crate) async fn session(&self) -> Result<Session<'_>> {
        self.begin(false).await
    }

    /// For reading, and for previews: `decide` without the write.
    pub(crate) async fn trial(&self) -> Result<Session<'_>> {
        self.begin(true).await
    }

    pub(crate) async fn begin(&self, trial: bool) -> Result<Session<'_>> {
        let mut tx = if trial { self.db.read().await? } else { self.db.write().await? };
        let (records, actor) = (tx.setup().await?, actor(&mut tx).await?);
        let (entries, done) = (Vec::new(), Done::default());
        Ok(Session {
            tx,
            records,
            actor,
            now: self.now(),
            workspace: self,
            batch: None,
            source: OsSource,
            entries,
            trial,
            done,
        })
    }
}

impl Session<'_> {
    /// From here on, commands belong to one bulk change with one undo.
    pub fn start_batch(&mut self) {
        self.batch = Some(BatchId(self.source.id()));
    }

    pub fn planner(&mut self) -> Planner<'_> {
        Planner { records: &self.records, now: self.now, source: &mut self.source }
    }

    /// Not after `execute` has removed something, until `flush`: the database would bring it back.
    pub async fn load(&mut self, needs: Needs) -> Result<()> {
        self.tx.load_more(&mut self.records, needs).await
    }

    /// Loads what `command` needs, and executes it.
    pub async fn run(&mut self, command: Command, reason: Option<&str>) -> Result<Option<&Entry>> {
        self.write().await?;
        self.load(Needs::of_commands([&command])).await?;
        self.execute(command, reason)
    }

    /// `None` where it changes nothing.
    pub fn execute(&mut self, command: Command, reason: Option<&str>) -> Result<Option<&Entry>> {
        let batch = self.batch;
        let envelope = self.planner().envelope(command, batch, reason);
        self.execute_as(&envelope)
    }

    pub fn execute_as(&mut self, envelope: &Envelope) -> Result<Option<&Entry>> {
        let Some(entry) = Entry::execute(&mut self.records, envelope, &self.actor, self.now)? else {
            return Ok(None);
        };
        let id = self.batch.map_or(entry.envelope.id, |batch| CommandId(batch.0));
        let undo = keydesk_core::undoable(&entry).is_ok().then(|| id.to_string());
        self.done = Done { undo, summary: Some(entry.summary.clone()) };
        self.entries.push(entry);
        Ok(self.entries.last())
    }

    /// Writes what was executed and forgets the loaded licenses, which keeps a long job's memory flat.
    pub async fn flush(&mut self) -> Result<()> {
        self.write().await?;
        self.entries.clear();
        self.records = self.records.setup_only();
        Ok(())
    }

    /// Like `flush` and then `load`, but the writing may go on while the caller decides its next round.
    pub async fn next_round(&mut self, needs: Needs) -> Result<()> {
        if self.trial || self.entries.is_empty() {
            self.flush().await?;
            return self.load(needs).await;
        }
        self.records = self.tx.record_and_load(Journal::Outbox, &self.entries, &self.records, needs).await?;
        self.entries.clear();
        Ok(())
    }

    pub async fn commit(mut self) -> Result<Done> {
        if !self.trial {
            self.write().await?;
            self.tx.commit().await?;
            self.workspace.live.edited();
        }
        Ok(if self.trial { Done::default() } else { self.done })
    }

    /// Writes what was executed, so that queries in this session see it.
    pub async fn write(&mut self) -> Result<()> {
        if !self.trial && !self.entries.is_empty() {
            self.tx.record(Journal::Outbox, &std::mem::take(&mut self.entries), &self.records).await?;
        }
        Ok(())
    }
}
