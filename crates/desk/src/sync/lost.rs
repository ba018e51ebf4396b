//! Putting what a restored server has lost on the review list. A lost revocation would otherwise make a license valid
//! again without anyone knowing.

use std::collections::{BTreeMap, HashMap, HashSet};

use keydesk_core::{
    Code, CommandId, Error, LicenseId, Result, Source, Time,
    access::Actor,
    command::{Command, Envelope, FirstMade, Swap},
    customer::Customer,
    history::{Commit, Entry},
    license::{License, LicenseEdit},
    protocol::{Outcome, Receipt},
    records::{Change, Record, RecordId, RecordQuery},
};
use keydesk_store::{
    Journal, OsSource, Tx,
    mirror::{Mirror, Reviewed},
};
use serde::Deserialize;
use serde_json::value::RawValue;

use super::settle::next_page;

pub(super) fn lost(entry: Entry) -> Reviewed {
    let message =
        "The server was restored from a backup and no longer has this change. Retry it to put it back.";
    Reviewed { entry, error: Error::new(Code::Diverged, message) }
}

/// Lists the entries after `fork`, and holds back the pending changes that were made on top of them. Gives how many.
pub(super) async fn list_lost(tx: &mut Tx<Mirror>, fork: i64) -> Result<usize> {
    let (mut after, mut count, mut licenses) = (fork, 0, HashSet::new());
    while let Some(commits) = next_page(tx, Journal::Commits, &mut after).await? {
        let items: Vec<_> =
            commits.iter().filter_map(|commit| to_hand_back(commit).transpose()).collect::<Result<_>>()?;
        licenses.extend(items.iter().filter_map(|item| item.entry.license()));
        count += items.len();
        tx.add_to_review(&items).await?;
    }
    Ok(count + hold_back(tx, &licenses).await?)
}

fn to_hand_back(commit: &Commit) -> Result<Option<Reviewed>> {
    #[derive(Deserialize)]
    struct Written<'a> {
        #[serde(borrow)]
        envelope: &'a RawValue,
    }
    let mut entry = commit.entry()?;
    let command = &entry.envelope.command;
    if matches!(command, Command::Erased { .. })
        || matches!(command, Command::Server(command) if !command.can_be_reapplied())
    {
        return Ok(None);
    }
    if let Ok(whole) = serde_json::from_str(&commit.body)
        .and_then(|Written { envelope }| Envelope::read_whole(envelope.get()))
    {
        entry.envelope = whole;
    }
    entry.keep_first_author();
    Ok(Some(lost(entry)))
}

/// Sent now, a renewal would come before the cancellation that it lifted. A revocation is right in any order.
async fn hold_back(tx: &mut Tx<Mirror>, licenses: &HashSet<LicenseId>) -> Result<usize> {
    let (mut after, mut count) = (0, 0);
    while let Some(commits) = next_page(tx, Journal::Outbox, &mut after).await? {
        let mut receipts = Vec::new();
        for commit in commits {
            let entry = commit.entry()?;
            if !entry.envelope.command.is_revocation()
                && entry.license().is_some_and(|license| licenses.contains(&license))
            {
                receipts
                    .push(Receipt { id: entry.envelope.id, outcome: Outcome::Refused(lost(entry).error) });
            }
        }
        count += receipts.len();
        tx.mark_answered(&receipts).await?;
    }
    Ok(count)
}

/// Lists records that this desk had and the server lacks, ahead of the entries that build on them: the catalog and the
/// like, then each customer, then each license with what belongs to it. Gives how many items that makes.
pub(super) async fn list_lost_records(
    tx: &mut Tx<Mirror>,
    changes: BTreeMap<RecordId, Change>,
    actor: &Actor,
    now: Time,
) -> Result<usize> {
    let mut groups: BTreeMap<(Option<LicenseId>, Option<RecordId>), Vec<Change>> = BTreeMap::new();
    for (id, change) in changes {
        let customer = matches!(id, RecordId::Customer(_)).then_some(id);
        // A customer whom only the server has does no harm, and may have licenses there.
        if customer.is_none() || change.after.is_some() {
            groups.entry((change.record().and_then(Record::license), customer)).or_default().push(change);
        }
    }
    let mut customers = HashMap::new();
    for record in groups.values().flatten().filter_map(|change| change.after.as_ref()) {
        if let Record::Customer(customer) = record {
            customers.insert(customer.id, customer.label().to_owned());
        }
    }
    let item = |command, summary, subject, changes| {
        let first = Some(FirstMade { actor: actor.name.clone(), at: now });
        let envelope =
            Envelope { id: CommandId(OsSource.id()), batch: None, at: now, reason: None, command, first };
        lost(Entry { changes, subject, ..Entry::waiting(envelope, summary, actor, now) })
    };
    let mut items = Vec::new();
    for ((license, customer), mut changes) in groups {
        let what = match (license, customer) {
            (Some(_), _) => "A license",
            (None, Some(_)) => "A customer",
            (None, None) => "The catalog and set-up",
        };
        let subject = changes.iter().find_map(|change| match change.after.as_ref()? {
            Record::License(license) if license.erased => Some(Customer::ERASED_LABEL.to_owned()),
            Record::License(License { customer: id, .. }) | Record::Customer(Customer { id, .. }) => {
                customers.get(id).cloned()
            }
            Record::Settings(_)
            | Record::Product(_)
            | Record::Tier(_)
            | Record::Activation(_)
            | Record::Order(_)
            | Record::SigningKey(_)
            | Record::OfflineKey(_)
            | Record::RevocationList(_)
            | Record::Newer(_) => None,
        });
        let revoked = take_revocation(&mut changes);
        if !changes.is_empty() {
            let command = Command::PutBack { changes: changes.clone() };
            items.push(item(command, format!("{what}, as this desk had it"), subject.clone(), changes));
        }
        if let Some(license) = revoked {
            let command = Command::License(LicenseEdit::Revoke { license });
            items.push(item(command, "Revoked".to_owned(), subject, Vec::new()));
        }
    }
    tx.add_first_to_review(&items).await?;
    Ok(items.len())
}

/// Records may conflict or be discarded, and a revocation must not go with them. So it is listed as a change of its own.
fn take_revocation(changes: &mut Vec<Change>) -> Option<LicenseId> {
    let revoked = changes.iter_mut().find_map(|change| match (&change.before, &mut change.after) {
        (Some(Record::License(License { revoked: true, .. })), _) => None,
        (_, Some(Record::License(license))) => std::mem::take(&mut license.revoked).then_some(license.id),
        _ => None,
    });
    changes.retain(|change| change.before != change.after);
    revoked
}

/// Takes off the list what another desk, or a shop that sent its order again, has put back.
pub(super) async fn note_arrivals(tx: &mut Tx<Mirror>, entries: &[Entry]) -> Result<()> {
    if tx.review_count().await? == 0 {
        return Ok(());
    }
    let ids = Vec::from_iter(entries.iter().map(|entry| entry.envelope.id));
    for Reviewed { mut entry, error } in tx.review_items(&ids).await? {
        let arrived = entries
            .iter()
            .find(|arrived| arrived.envelope.id == entry.envelope.id)
            .map(|arrived| &arrived.envelope.command);
        // A structured key holds its day, so an order that is taken again on another day gets another key.
        if let (Command::Issue { license: first, .. }, Some(Command::Issue { license: second, .. })) =
            (&entry.envelope.command, arrived)
            && first.key != second.key
        {
            let (id, key) = (entry.envelope.id, Swap::new(second.key.clone(), first.key.clone()));
            entry.envelope.command = Command::License(LicenseEdit::Rekey { license: first.id, key });
            (entry.envelope.id, entry.summary) =
                (CommandId(OsSource.id()), "The key that the customer was first given".to_owned());
            tx.replace_in_review(id, &Reviewed { entry, error }).await?;
        }
    }
    tx.remove_from_review(&ids).await
}

/// Takes off the list the records that another desk has put back as this one had them, and the revocations that hold
/// again. Nothing is pending.
pub(super) async fn note_records_put_back(tx: &mut Tx<Mirror>) -> Result<()> {
    tx.remove_lost_revocations_that_hold().await?;
    for Reviewed { entry, .. } in tx.records_to_put_back().await? {
        let records = tx.load(RecordQuery::of_commands([&entry.envelope.command])).await?;
        let is_so = |change: &Change| {
            let mut now = change.record().and_then(|record| records.get(&record.id()));
            // Its revocation was listed apart.
            if let (Some(Record::License(now)), Some(Record::License(kept))) = (&mut now, &change.after) {
                now.revoked &= kept.revoked;
            }
            now == change.after
        };
        if entry.changes.iter().all(is_so) {
            tx.remove_from_review(&[entry.envelope.id]).await?;
        }
    }
    Ok(())
}
