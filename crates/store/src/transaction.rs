//! The one write path, for desk and server: load records, decide commands, and commit them with their log entries.

use keydesk_core::{
    BatchId, CustomerId, LicenseId, Result, Source, Time,
    access::Actor,
    command::{Command, Envelope, Planner},
    history::Entry,
    license::{LicenseAction, LicenseView},
    order::OrderView,
    records::{RecordQuery, Records},
};
use serde_json::{Value, json};

use crate::{os::OsSource, side::Side, sql::Tx};

/// Hears of each command that takes effect, with the records as that one command left them.
pub trait Observer {
    fn executed(&mut self, entry: &Entry, batch: Option<BatchId>, records: &Records);
}

pub struct Transaction<S, O> {
    pub tx: Tx<S>,
    pub records: Records,
    pub actor: Actor,
    pub now: Time,
    pub observer: O,
    batch: Option<BatchId>,
    source: Box<dyn Source + Send + Sync>,
    /// Decided and applied to `records`, and not written yet.
    entries: Vec<Entry>,
}

impl<S: Side, O: Observer> Transaction<S, O> {
    /// Where `tx` only reads, this is a preview: it decides, and writes nothing.
    pub async fn new(mut tx: Tx<S>, actor: Actor, now: Time, observer: O) -> Result<Self> {
        let records = tx.setup().await?;
        Ok(Self {
            tx,
            records,
            actor,
            now,
            observer,
            batch: None,
            source: Box::new(OsSource),
            entries: Vec::new(),
        })
    }

    /// From here on, new ids and keys come from `source`.
    pub fn draw_from(&mut self, source: impl Source + Send + Sync + 'static) {
        self.source = Box::new(source);
    }

    /// From here on, commands belong to one bulk change with one undo.
    pub fn start_batch(&mut self) {
        self.batch = Some(BatchId(self.source.id()));
    }

    pub fn planner(&mut self) -> Planner<'_> {
        Planner { records: &self.records, now: self.now, source: &mut *self.source }
    }

    /// Not after `execute` has removed something, until `flush`: the database would bring it back.
    pub async fn load(&mut self, to_load: RecordQuery) -> Result<()> {
        self.tx.load_more(&mut self.records, to_load).await
    }

    /// Loads what `command` needs, and executes it.
    pub async fn run(&mut self, command: Command, reason: Option<&str>) -> Result<Option<&Entry>> {
        self.write().await?;
        self.load(RecordQuery::of_commands([&command])).await?;
        self.execute(command, reason)
    }

    /// The license is loaded.
    pub fn act(
        &mut self,
        id: LicenseId,
        action: &LicenseAction,
        reason: Option<&str>,
    ) -> Result<Option<&Entry>> {
        let mut planner = self.planner();
        let command = planner.act(planner.records.license(id)?, action)?;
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
        self.add(entry);
        Ok(self.entries.last())
    }

    /// Adds an entry that was made some other way, whose changes the records have already.
    pub fn add(&mut self, entry: Entry) {
        self.observer.executed(&entry, self.batch, &self.records);
        self.entries.push(entry);
    }

    /// All that the records and this side's own log hold on a customer.
    pub async fn customer_file(&mut self, id: CustomerId) -> Result<Value> {
        self.tx.load_customer(&mut self.records, id).await?;
        let customer = self.records.customer(id)?.clone();
        let traces = self.tx.traces_of(S::JOURNAL, &customer, &self.records).await?;
        let mut licenses = Vec::new();
        for license in &traces.licenses {
            if self.records.license(*license).is_ok_and(|license| license.customer == id) {
                licenses.push(self.view(*license).await?);
            }
        }
        let orders = OrderView::of_licenses(&self.records, licenses.iter().map(|license| license.id))?;
        let offline_keys = Vec::from_iter(self.records.offline_keys.values());
        let history = Vec::from_iter(traces.while_theirs(&customer).into_iter().map(Entry::for_customer));
        Ok(
            json!({ "keydesk_customer": 1, "exported_at": self.now, "customer": customer, "licenses": licenses, "orders": orders, "offline_keys": offline_keys, "history": history }),
        )
    }

    /// A loaded license, as the actor may see it.
    pub async fn view(&mut self, id: LicenseId) -> Result<LicenseView> {
        let last_seen = self.tx.last_seen(&[id]).await?;
        LicenseView::new(&self.records, self.records.license(id)?, &last_seen, self.actor.role, self.now)
    }

    /// Writes what was executed and forgets the loaded licenses, which keeps a long job's memory flat.
    pub async fn flush(&mut self) -> Result<()> {
        self.write().await?;
        self.entries.clear();
        self.records = self.records.setup_only();
        Ok(())
    }

    /// Like `flush` and then `load`, but the writing may go on while the caller decides its next round.
    pub async fn next_round(&mut self, to_load: RecordQuery) -> Result<()> {
        if !self.has_unwritten() {
            self.flush().await?;
            return self.load(to_load).await;
        }
        self.records = self.tx.record_and_load(&self.entries, &self.records, to_load).await?;
        self.entries.clear();
        Ok(())
    }

    /// Gives the observer, or nothing for a preview.
    pub async fn commit(mut self) -> Result<Option<O>> {
        if self.tx.only_reads() {
            return Ok(None);
        }
        self.write().await?;
        self.tx.commit().await?;
        Ok(Some(self.observer))
    }

    /// Writes what was executed, so that queries in this transaction see it.
    pub async fn write(&mut self) -> Result<()> {
        if self.has_unwritten() {
            self.tx.record(&std::mem::take(&mut self.entries), &self.records).await?;
        }
        Ok(())
    }

    fn has_unwritten(&self) -> bool {
        !self.tx.only_reads() && !self.entries.is_empty()
    }
}
