//! The one way in which the server changes records: load, decide and commit under the write lock.

use keydesk_core::{
    Actor, Command, Entry, Envelope, LicenseId, LicenseView, Needs, Records, Result, Time,
    plan::{LicenseAction, Planner},
    remote::NewWebhook,
};
use keydesk_store::{Journal, OsSource, Tx, central::Queued};

use crate::{app::App, delivery};

pub(crate) struct Writing<'a> {
    pub tx: Tx,
    pub records: Records,
    pub now: Time,
    app: &'a App,
    actor: Actor,
    source: OsSource,
    entries: Vec<Entry>,
    webhooks: Vec<NewWebhook>,
    calls: Vec<Queued>,
}

impl App {
    pub(crate) async fn writing(&self, actor: Actor, needs: Needs) -> Result<Writing<'_>> {
        let mut tx = self.db.write().await?;
        let (records, webhooks) = (tx.load(needs).await?, tx.webhooks().await?);
        Ok(Writing {
            tx,
            records,
            now: self.now(),
            app: self,
            actor,
            source: OsSource,
            entries: Vec::new(),
            webhooks,
            calls: Vec::new(),
        })
    }
}

impl Writing<'_> {
    pub fn planner(&mut self) -> Planner<'_> {
        Planner { records: &self.records, now: self.now, source: &mut self.source }
    }

    /// Before anything is executed.
    pub async fn load(&mut self, needs: Needs) -> Result<()> {
        self.tx.load_more(&mut self.records, needs).await
    }

    pub fn act(&mut self, license: LicenseId, action: &LicenseAction) -> Result<bool> {
        let mut planner = self.planner();
        let command = planner.act(planner.records.license(license)?, action)?;
        self.execute(command, None)
    }

    /// Gives whether it changed anything.
    pub fn execute(&mut self, command: Command, reason: Option<&str>) -> Result<bool> {
        let envelope = self.planner().envelope(command, None, reason);
        self.execute_as(&envelope)
    }

    pub fn execute_as(&mut self, envelope: &Envelope) -> Result<bool> {
        let Some(entry) = Entry::execute(&mut self.records, envelope, &self.actor, self.now)? else {
            return Ok(false);
        };
        self.calls.extend(delivery::calls_for(&self.webhooks, &entry, &self.records));
        self.entries.push(entry);
        Ok(true)
    }

    pub async fn view(&mut self, id: LicenseId) -> Result<LicenseView> {
        let sightings = self.tx.sightings(&[id]).await?;
        LicenseView::new(&self.records, self.records.license(id)?, &sightings, self.actor.role, self.now)
    }

    /// The changes, their log entries and their webhook calls are one transaction. Once this returns, this replica
    /// answers by them.
    pub async fn commit(mut self) -> Result<()> {
        if self.entries.is_empty() {
            return self.tx.commit().await;
        }
        self.tx.record(Journal::Commits, &self.entries, &self.records).await?;
        self.tx.enqueue(self.calls).await?;
        self.tx.commit().await?;
        self.app.refresh_or_distrust().await;
        Ok(())
    }
}
