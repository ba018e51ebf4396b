//! Erasing a customer. A connected desk asks the server, and hears of it like every other desk.

use std::collections::BTreeSet;

use keydesk_core::{
    Result,
    access::Permission,
    command::{Command, ServerCommand},
    customer::{self, Customer, Erasure},
    history::{Commit, Entry, LogFilter, Removal},
    records::{Change, Record, RecordId, RecordQuery},
};
use keydesk_store::{
    Journal, Traces, Tx,
    mirror::{Mirror, Reviewed},
};
use reqwest::Method;

use crate::{
    progress::Progress,
    sync::Link,
    workspace::{Session, Workspace},
};

impl Workspace {
    /// `name` is an email address or an id. With `preview`, nothing is erased.
    pub async fn erase_customer(&self, name: &str, preview: bool, progress: &Progress) -> Result<Erasure> {
        let (id, is_connected) = {
            let mut session = self.read().await?;
            session.actor.role.require(Permission::Administer)?;
            (session.customer_named(name).await?.id.to_string(), Link::load(&mut session.tx).await?.is_some())
        };
        if !is_connected {
            let mut session = self.begin(preview).await?;
            let erasure = session.erase(&id, preview).await?;
            session.commit().await?;
            return self.purge().await.map(|()| erasure);
        }
        self.sync(progress).await?;
        self.require_server("erasure").await?;
        if preview {
            return self.ask(Method::GET, &["customers", &id, "erasure"], None).await;
        }
        let mut erasure: Erasure = self.ask(Method::POST, &["customers", &id, "erasure"], None).await?;
        if self.sync(&Progress::default()).await.is_err() {
            erasure.out_of_reach.push("This desk, until its next sync.".to_owned());
        }
        Ok(erasure)
    }

    /// After an erasure: takes it out of the review list, the free pages and the automatic copies.
    pub(crate) async fn purge(&self) -> Result<()> {
        if !self.db.read().await?.is_purge_due().await? {
            return Ok(());
        }
        let mut tx = self.db.write().await?;
        forget_in_review(&mut tx).await?;
        // A change that is still queued may yet come to review with a name in it.
        let is_settled = tx.head(Journal::Outbox).await?.seq == 0 || Link::load(&mut tx).await?.is_none();
        tx.commit().await?;
        self.home.remove_safety_copies()?;
        if self.db.purge().await? && is_settled {
            let mut tx = self.db.write().await?;
            tx.set_purge_due(false).await?;
            tx.commit().await?;
        }
        Ok(())
    }
}

async fn forget_in_review(tx: &mut Tx<Mirror>) -> Result<()> {
    let (erased, items) = (tx.erased_ids().await?, tx.review_list(usize::MAX).await?);
    let gone = licenses_without_record(tx, &items, &erased).await?;
    for Reviewed { mut entry, mut error } in items {
        let (id, body, command) = (entry.envelope.id, entry.body(), &entry.envelope.command);
        let owner = entry.changes.first().and_then(Change::record).and_then(Record::owner);
        if let Command::Server(ServerCommand::EraseCustomer { customer, .. }) = command
            && erased.contains(&customer.to_string())
        {
            tx.remove_from_review(&[id]).await?;
            continue;
        } else if matches!(command, Command::PutBack { .. })
            && owner.is_some_and(|owner| erased.contains(&owner))
        {
            let records = tx.load(RecordQuery::of_licenses(entry.license())).await?;
            let left =
                records.licenses().next().map(|license| customer::left_after_erasure(license, entry.changes));
            entry.changes = left.unwrap_or_default();
            if entry.changes.is_empty() {
                tx.remove_from_review(&[id]).await?;
                continue;
            }
            entry.envelope.command = Command::PutBack { changes: entry.changes.clone() };
            entry.subject = Some(Customer::ERASED_LABEL.to_owned());
        } else if matches!(command, Command::Undo { .. }) && entry.changes.is_empty() {
            // Nothing in it says whom its words are about.
            (entry.subject, entry.summary) = (None, "Undid a change".to_owned());
        } else if entry.subject.as_deref() != Some(Customer::ERASED_LABEL)
            && erased.iter().chain(&gone).any(|id| body.contains(id))
        {
            entry = entry.without_person();
            if matches!(entry.envelope.command, Command::Erased { .. }) {
                error = customer::erased();
            }
        } else {
            continue;
        }
        tx.replace_in_review(id, &Reviewed { entry, error }).await?;
    }
    Ok(())
}

/// The licenses in `items` that an erased customer had and that were undone or lost, so that no record says so.
async fn licenses_without_record(
    tx: &mut Tx<Mirror>,
    items: &[Reviewed],
    erased: &[String],
) -> Result<BTreeSet<String>> {
    let named = || items.iter().filter_map(|item| Some((item.entry.license()?, &item.entry)));
    let records = tx.load(RecordQuery::of_licenses(named().map(|(license, _)| license))).await?;
    let mut gone = BTreeSet::new();
    for (license, entry) in named().filter(|(license, _)| records.license(*license).is_err()) {
        let (body, filter) = (entry.body(), LogFilter { license: Some(license), ..LogFilter::default() });
        let last = tx.commits_before(Journal::Commits, i64::MAX, &filter, 1).await?.pop();
        let last = last.as_ref().map(Commit::entry).transpose()?;
        if erased.iter().any(|id| body.contains(id))
            || last.is_some_and(|last| matches!(last.envelope.command, Command::Erased { .. }))
        {
            gone.insert(license.to_string());
        }
    }
    Ok(gone)
}

impl Session<'_> {
    /// On a desk that works alone, whose whole history is in its outbox and goes up if it is ever connected. So in place
    /// of the entries that it erases, it leaves one that makes their records as they now are.
    async fn erase(&mut self, name: &str, preview: bool) -> Result<Erasure> {
        let customer = self.customer_named(name).await?;
        let transaction = &mut **self;
        transaction.tx.load_customer(&mut transaction.records, customer.id).await?;
        let Traces { entries, licenses } =
            transaction.tx.traces_of(Journal::Outbox, &customer, &transaction.records).await?;
        let touched = entries.values().flat_map(|entry| &entry.changes);
        let customers = touched.filter_map(|change| change.record()?.owner()?.parse().ok()).collect();
        self.load(RecordQuery {
            customers,
            offline_keys_of: licenses.clone(),
            ..RecordQuery::of_licenses(licenses.clone())
        })
        .await?;
        let erasure = Erasure {
            erased: !preview,
            ..Erasure::preview(&self.records, customer.id, &licenses, entries.len())
        };
        if preview {
            return Ok(erasure);
        }
        let command =
            Command::Server(ServerCommand::EraseCustomer { customer: customer.id, entries: Vec::new() });
        let changes = keydesk_core::command::decide(&self.records, &command, &self.actor, self.now)?;
        self.tx.apply(&changes).await?;
        changes.iter().for_each(|change| self.records.apply(change));

        let made = entries.values().flat_map(|entry| &entry.changes).filter(|change| change.before.is_none());
        let mut ids = BTreeSet::from_iter(made.chain(&changes).filter_map(Change::record).map(Record::id));
        ids.extend(licenses.iter().copied().map(RecordId::License));
        let changes = Vec::from_iter(ids.iter().filter_map(|id| self.records.get(id)).map(Change::created));
        let envelope = self.planner().envelope(Command::PutBack { changes: changes.clone() }, None, None);
        let removes = Removal { erased: Some(entries.into_keys().collect()), folded_through: None };
        self.tx.remove_entries(Journal::Outbox, &removes).await?;
        let entry = Entry {
            changes,
            removes,
            ..Entry::waiting(envelope, "Erased a customer".to_owned(), &self.actor, self.now)
        };
        self.tx.append_only(&[entry]).await?;
        self.tx.forget_last_seen(&Vec::from_iter(licenses)).await?;
        self.tx.relist_all().await?;
        Ok(erasure)
    }
}
