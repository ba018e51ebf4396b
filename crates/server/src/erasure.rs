//! Erasing a customer from all that a server holds.

use std::collections::BTreeSet;

use keydesk_core::{
    CommandId, CustomerId, Email, LicenseId, Result, Source,
    command::{Command, Envelope, ServerCommand},
    customer::{Customer, Erasure},
    history::Entry,
    protocol::DeskState,
    records::{Record, RecordQuery, Records},
    time,
};
use keydesk_store::{Journal, OsSource, Traces, remove_files};

use crate::{
    activity::share,
    desks::list_desks,
    state::App,
    transaction::{Transaction, queue_calls},
};

/// The licenses whose attempts may still have been in some replica's memory when they were erased.
const LATE_ATTEMPTS: &str = "erased-licenses";

async fn traces(transaction: &mut Transaction, id: CustomerId) -> Result<Traces> {
    transaction.tx.take_time().await?;
    transaction.tx.load_customer(&mut transaction.records, id).await?;
    let traces = transaction
        .tx
        .traces_of(Journal::Commits, transaction.records.customer(id)?, &transaction.records)
        .await?;
    let named = traces
        .entries
        .values()
        .flat_map(|entry| &entry.changes)
        .filter_map(|change| change.record()?.owner()?.parse().ok());
    transaction
        .load(RecordQuery { customers: named.collect(), ..RecordQuery::of_licenses(traces.licenses.clone()) })
        .await?;
    Ok(traces)
}

/// `envelope` gives the entry its id and its author. Gives whether there was anything left to erase.
pub(crate) async fn erase(
    transaction: &mut Transaction,
    envelope: &Envelope,
    id: CustomerId,
) -> Result<bool> {
    transaction.flush().await?;
    queue_calls(transaction).await?;
    let Traces { entries, licenses } = traces(transaction, id).await?;
    if entries.is_empty() && transaction.records.customer(id)?.is_erased() {
        return Ok(false);
    }
    let own = Vec::from_iter(transaction.records.customer(id)?.ids());
    let command = Command::Server(ServerCommand::EraseCustomer {
        customer: id,
        entries: entries.keys().copied().collect(),
    });
    let erasure = transaction.execute_as(&Envelope { command, ..envelope.clone() })?.cloned();
    let words = personal_words(entries.values().chain(&erasure), &own, &transaction.records);
    transaction.write().await?;
    let (licenses, mut views) = (Vec::from_iter(licenses), Vec::new());
    transaction.tx.forget_last_seen(&licenses).await?;
    for license in &licenses {
        if transaction.records.license(*license).is_ok() {
            views.push(transaction.view(*license).await?);
        }
    }
    let tx = &mut transaction.tx;
    tx.remove_entries(Journal::Commits, &erasure.map(|entry| entry.removes).unwrap_or_default()).await?;
    tx.clear_format1_start().await?;
    tx.forget_in_replies(id, &views).await?;
    tx.forget_in_receipts(&words).await?;
    let changes =
        entries.values().filter(|entry| entry.license().is_none()).map(|entry| entry.envelope.id.to_string());
    tx.forget_deliveries(licenses.iter().map(ToString::to_string).chain(changes).collect()).await?;
    // A site that still sends a replaced key is logged among the unknown ones.
    for word in &words {
        tx.forget_attempts(share(None), &format!("\t{word}\t")).await?;
    }
    for email in words.iter().filter(|word| word.parse::<Email>().is_ok()) {
        tx.forget_in_unmatched(email).await?;
    }
    let earlier: Vec<LicenseId> = tx.meta(LATE_ATTEMPTS).await?.unwrap_or_default();
    tx.set_meta(LATE_ATTEMPTS, &[earlier, licenses].concat()).await?;
    Ok(true)
}

/// Records that a desk puts back may be those of someone who was erased after the backup. The server then has, or the
/// entry itself holds, what that erasure took. Gives whether it erased anyone.
pub(crate) async fn erase_again(transaction: &mut Transaction, envelope: &Envelope) -> Result<bool> {
    let Command::PutBack { changes } = &envelope.command else { return Ok(false) };
    let records = &transaction.records;
    let erased = |record: &Record| {
        if let Record::Customer(one) = record {
            return records.customer(one.id).is_ok_and(Customer::is_erased).then_some(one.id);
        }
        records.license(record.license()?).ok().filter(|now| now.erased).map(|now| now.customer)
    };
    let customers = BTreeSet::from_iter(changes.iter().filter_map(|change| erased(change.before.as_ref()?)));
    for customer in &customers {
        erase(transaction, &Envelope { id: CommandId(OsSource.id()), ..envelope.clone() }, *customer).await?;
    }
    Ok(!customers.is_empty())
}

/// Every name, address, note and site that `entries` hold, except the details of the other side of a transfer.
fn personal_words<'a>(
    entries: impl Iterator<Item = &'a Entry>,
    own: &[CustomerId],
    records: &Records,
) -> Vec<String> {
    const SHORTEST: usize = 3;
    let mut words = BTreeSet::new();
    for record in
        entries.flat_map(|entry| &entry.changes).flat_map(|change| change.before.iter().chain(&change.after))
    {
        match record {
            Record::Customer(one) if !own.contains(&one.id) && records.customer(one.id).is_ok() => {}
            Record::Customer(one) => {
                let notes = one.notes.values().map(|note| &note.text);
                words.extend(
                    one.name
                        .iter()
                        .chain(&one.org)
                        .chain(notes)
                        .cloned()
                        .chain(one.emails().map(ToString::to_string)),
                );
            }
            Record::License(one) => {
                let allowed = one.overrides.allowed_domains.iter().map(ToString::to_string);
                words.extend(allowed.chain(one.overrides.allowed_ips.iter().map(ToString::to_string)).chain(
                    one.offline_requests.keys().chain(&one.suspension_reason).chain([&one.notes]).cloned(),
                ));
            }
            Record::Activation(one) => _ = words.insert(one.site.to_string()),
            Record::Settings(_)
            | Record::Product(_)
            | Record::Tier(_)
            | Record::Order(_)
            | Record::SigningKey(_)
            | Record::OfflineKey(_)
            | Record::RevocationList(_)
            | Record::Newer(_) => {}
        }
    }
    words.into_iter().filter(|word| word.len() >= SHORTEST).collect()
}

impl App {
    /// `own_token` is that of whoever asks, whose desk is about to sync.
    pub(crate) async fn erasure_of(
        &self,
        transaction: &mut Transaction,
        id: CustomerId,
        own_token: &str,
    ) -> Result<Erasure> {
        let Traces { entries, licenses } = traces(transaction, id).await?;
        let mut erasure = Erasure::preview(&transaction.records, id, &licenses, entries.len());
        for desk in list_desks(&mut transaction.tx).await? {
            let (name, last) = (&desk.name, time::words(desk.last_sync_at));
            erasure.out_of_reach.extend(match desk.state {
                DeskState::RemovedCopy => None,
                DeskState::Revoked | DeskState::AskedToRemoveCopy => Some(format!("The desk of {name}, whose API token is revoked, until it removes its copy.")),
                DeskState::Current | DeskState::Older | DeskState::Paused if desk.protocol == 1 => Some(format!(
                    "The desk of {name}, until it is updated from Keydesk {}. If it has not pulled the customer's latest changes, its sync pauses until then. It last synced {last}.", desk.version)),
                DeskState::Current | DeskState::Older | DeskState::Paused => (desk.token_id != own_token).then(|| format!("The desk of {name}, until its next sync. It last synced {last}.")),
            });
        }
        if self.options.database.is_some() {
            erasure.out_of_reach.push(
                "PostgreSQL's free space, write-ahead log and replicas, until it writes over them."
                    .to_owned(),
            );
        }
        if !transaction.tx.webhooks().await?.is_empty() {
            erasure
                .out_of_reach
                .push("What webhooks were sent. They are told of the erasure as customer.erased.".to_owned());
        }
        Ok(erasure)
    }

    /// Takes erased bytes out of the files, and removes the copy from before an upgrade.
    pub(crate) async fn purge(&self) -> Result<()> {
        if !self.db.read().await?.is_purge_due().await? {
            return Ok(());
        }
        self.write_activity(usize::MAX).await;
        let mut tx = self.db.write().await?;
        let licenses: Vec<LicenseId> = tx.meta(LATE_ATTEMPTS).await?.unwrap_or_default();
        tx.forget_last_seen(&licenses).await?;
        for license in licenses {
            tx.forget_attempts(share(Some(license)), &license.to_string()).await?;
        }
        tx.remove_meta(LATE_ATTEMPTS).await?;
        tx.commit().await?;
        remove_files(&self.options.data, |name| name.starts_with("server.before-upgrade"))?;
        if self.db.purge().await? {
            let mut tx = self.db.write().await?;
            // Another erasure may have come meanwhile.
            let is_due = tx.meta::<Vec<LicenseId>>(LATE_ATTEMPTS).await?.is_some();
            tx.set_purge_due(is_due).await?;
            tx.commit().await?;
        }
        Ok(())
    }

    /// After an erasure, which stands whether or not this works now: a job tries again.
    pub(crate) async fn purge_or_leave(&self) {
        self.purge().await.unwrap_or_else(|error| tracing::warn!("erased bytes are not purged yet: {error}"));
    }
}
