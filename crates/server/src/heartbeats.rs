//! Hearing heartbeats, and freeing the seats of silent machines.
//!
//! Both happen under the write lock, so a seat is never given away from a machine whose heartbeat was accepted.

use keydesk_core::{
    LicenseId, Result, Site,
    access::{Actor, Role},
    command::Command,
    history::SITE_ACTOR,
    records::RecordQuery,
    seat::Heartbeat,
};

use crate::{state::App, transaction::Transaction};

const LICENSES_A_ROUND: usize = 200;

impl App {
    /// For what a customer's site does by itself.
    pub(crate) async fn site_transaction(
        &self,
        licenses: impl IntoIterator<Item = LicenseId>,
    ) -> Result<Transaction> {
        let actor = Actor { name: SITE_ACTOR.to_owned(), role: Role::Support };
        self.transaction(actor, RecordQuery::of_licenses(licenses)).await
    }

    /// `None` where the machine holds no floating seat, as after too long a silence.
    pub(crate) async fn ping(&self, license: LicenseId, machine: &Site) -> Result<Option<Heartbeat>> {
        let mut transaction = self.site_transaction([license]).await?;
        free_silent(&mut transaction, license).await?;
        let beat = hear(&mut transaction, license, machine).await?;
        self.commit(transaction).await.map(|()| beat)
    }

    /// No verdict waits for this. It tells desks and webhooks of the seats that are free.
    pub(crate) async fn free_silent_seats(&self) -> Result<()> {
        loop {
            let licenses = self.db.read().await?.overdue_licenses(self.now(), LICENSES_A_ROUND).await?;
            if licenses.is_empty() {
                return Ok(());
            }
            let mut transaction = self.site_transaction(licenses.clone()).await?;
            for license in licenses {
                free_silent(&mut transaction, license).await?;
            }
            self.commit(transaction).await?;
        }
    }
}

/// Also starts the clock of each machine that has none.
pub(crate) async fn free_silent(transaction: &mut Transaction, license: LicenseId) -> Result<()> {
    let Transaction { tx, records, now, .. } = transaction;
    let (heard, mut silent) = (tx.heartbeats(license).await?, Vec::new());
    tx.remove_overdue(license, *now).await?;
    if let Ok(effective) = records.license(license).and_then(|license| records.effective(license))
        && let Some(interval) = effective.tier.heartbeat
    {
        let unstarted = Vec::from_iter(effective.heartbeats(&heard, *now).filter(|(_, beat)| beat.is_none()));
        for (machine, _) in unstarted {
            tx.save_heartbeat(machine, Heartbeat::at(*now, interval)).await?;
        }
        silent.extend(effective.silent(&heard, *now).map(|machine| machine.site.clone()));
    }
    silent.into_iter().try_for_each(|site| {
        transaction.execute(Command::Deactivate { license, site }, Some("No heartbeat")).map(drop)
    })
}

/// Comes after `free_silent`.
pub(crate) async fn hear(
    transaction: &mut Transaction,
    license: LicenseId,
    machine: &Site,
) -> Result<Option<Heartbeat>> {
    let Transaction { tx, records, now, .. } = transaction;
    let effective = records.effective(records.license(license)?)?;
    let site = effective.license.stored_site(machine);
    let held = effective.activations.iter().find(|activation| activation.site == site);
    let Some((machine, interval)) = held.zip(effective.tier.heartbeat) else { return Ok(None) };
    let beat = Heartbeat::at(*now, interval);
    tx.save_heartbeat(machine, beat).await.map(|()| Some(beat))
}
