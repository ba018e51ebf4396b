//! Undo reverses one change with a new one, and is refused if what it touched has changed since.

use super::entry::Entry;
use crate::{
    Code, CommandId, Error, LicenseId, Result, Site,
    access::Permission,
    catalog,
    check::no_room,
    command::Command,
    customer,
    license::{self, License},
    newer,
    order::{self, Order, OrderEvent},
    records::{Change, Overlap, Record, RecordId, Records, merge},
};

/// Whether a change of this kind can be undone at all.
pub fn undoable(entry: &Entry) -> Result<()> {
    if matches!(entry.envelope.command, Command::Server(_) | Command::Erased { .. })
        || entry.removes.is_erasure()
    {
        return Err(Error::not_allowed(
            "An erasure, what it erased, and what was done to the server cannot be undone.",
        ));
    }
    if let Some(Record::Newer(record)) =
        entry.changes.iter().filter_map(Change::record).find(|record| matches!(record, Record::Newer(_)))
    {
        return Err(newer::unknown("kind of record", &record.kind));
    }
    entry.changes.iter().try_for_each(|change| match &change.after {
        Some(Record::License(after)) => {
            let was_live = matches!(&change.before, Some(Record::License(before)) if !before.revoked);
            if after.revoked && was_live { Err(license::revoked()) } else { Ok(()) }
        }
        Some(Record::SigningKey(_) | Record::OfflineKey(_) | Record::RevocationList(_)) => {
            Err(Error::not_allowed("What was signed, or done to a signing key, cannot be undone."))
        }
        Some(
            Record::Settings(_)
            | Record::Product(_)
            | Record::Tier(_)
            | Record::Customer(_)
            | Record::Order(_)
            | Record::Activation(_)
            | Record::Newer(_),
        )
        | None => Ok(()),
    })
}

/// An undo must not be a way around a role: it takes the right to make the same changes directly. Undoing an undo makes
/// the first change again.
pub(crate) fn permission(records: &Records, id: CommandId) -> Permission {
    let undone = |entry: &&Entry| {
        entry
            .envelope
            .command
            .undone()
            .filter(|id| *id != entry.envelope.id)
            .and_then(|id| records.entries.get(&id))
    };
    let entries =
        Vec::from_iter(std::iter::successors(records.entries.get(&id), undone).take(records.entries.len()));
    let is_import = entries.iter().any(|entry| {
        matches!(entry.envelope.command, Command::Import { .. } | Command::PutBack { .. } | Command::Newer(_))
    });
    let changes = entries.first().map_or(&[][..], |entry| &entry.changes);
    let cancelled =
        |record: &Option<Record>| matches!(record, Some(Record::License(License { cancelled: true, .. })));
    let of_change = |change: &Change| match change.record() {
        Some(Record::Settings(_) | Record::Tier(_) | Record::Product(_)) => vec![Permission::Administer],
        Some(Record::Order(order)) => vec![order.permission()],
        Some(Record::License(license)) if change.before.is_none() => {
            records.orders(license.id).iter().map(Order::permission).collect()
        }
        _ => Vec::from_iter(
            (cancelled(&change.before) && !cancelled(&change.after)).then_some(Permission::Cancel),
        ),
    };
    let needed =
        Vec::from_iter(changes.iter().flat_map(of_change).chain(is_import.then_some(Permission::Administer)));
    // Whoever has one of these has the later ones too.
    let strongest = [Permission::Administer, Permission::TakeOrders, Permission::Cancel]
        .into_iter()
        .find(|one| needed.contains(one));
    strongest.unwrap_or(Permission::EditLicenses)
}

pub(crate) fn undo(records: &Records, id: CommandId) -> Result<Vec<Change>> {
    let missing = || Error::new(Code::NotFound, "No change has this id. Find it in the history.");
    let entry = records.entries.get(&id).ok_or_else(missing)?;
    undoable(entry)?;
    let reversed = entry.changes.iter().rev().map(|change| reverse(records, change));
    let mut changes: Vec<Change> = reversed.collect::<Result<Vec<_>>>()?.into_iter().flatten().collect();
    // Its purchase may have been recorded in an entry of its own.
    for license in Vec::from_iter(changes.iter().filter_map(removed_license)) {
        let purchases = records.orders(license).iter().filter(|order| order.event == OrderEvent::Purchase);
        let removals = Vec::from_iter(
            purchases
                .cloned()
                .map(Record::order)
                .map(Change::removed)
                .filter(|removal| !changes.contains(removal)),
        );
        changes.splice(..0, removals);
    }
    // A customer who has other licenses by now stays.
    changes.retain(|change| match change {
        Change { before: Some(Record::Customer(customer)), after: None } => !records
            .licenses()
            .any(|other| other.customer == customer.id && Some(other.id) != entry.license()),
        _ => true,
    });
    follow_merges(records, &mut changes);
    admit(records, &changes)?;
    Ok(changes)
}

/// Makes `changes` again, as far as they are not so already.
pub(crate) fn put_back(records: &Records, changes: &[Change]) -> Result<Vec<Change>> {
    let mut made = Vec::new();
    for Change { before, after } in changes {
        let Some(record) = after.as_ref().or(before.as_ref()) else { continue };
        let current = records.get(&record.id());
        let next = match (before, after, &current) {
            _ if current == *after && !matches!(record, Record::Newer(_)) => continue,
            // A merge would keep what was edited since, and leave the customer half erased.
            (_, Some(Record::Customer(customer)), _) if customer.is_erased() => after.clone(),
            (Some(before), Some(after), Some(current)) if before != current => {
                Some(merged(before, after, current, Overlap::AcceptEqual)?)
            }
            _ if current == *before || matches!(record, Record::Newer(_) | Record::Settings(_)) => {
                after.clone()
            }
            _ => return Err(changed_since()),
        };
        made.extend((next != current).then_some(Change { before: current, after: next }));
    }
    if made.iter().any(|change| brings_back_erased(records, change)) {
        return Err(customer::erased());
    }
    follow_merges(records, &mut made);
    admit(records, &made).map(|()| made)
}

/// A license that goes back to a customer who has been merged since goes to whom they became.
fn follow_merges(records: &Records, changes: &mut [Change]) {
    let touched = Vec::from_iter(changes.iter().filter_map(Change::record).map(Record::id));
    for change in changes {
        if let Some(Record::License(license)) = &mut change.after
            && let Ok(customer) = records.customer(license.customer)
            && !touched.contains(&RecordId::Customer(customer.id))
        {
            license.customer = records.merged_to(customer).id;
        }
    }
}

fn brings_back_erased(records: &Records, change: &Change) -> bool {
    let erased = |id| records.license(id).ok().filter(|license| license.erased);
    match &change.after {
        Some(Record::Customer(customer)) => {
            !customer.is_erased() && records.customer(customer.id).is_ok_and(|known| known.is_erased())
        }
        Some(Record::License(license)) => !license.erased && erased(license.id).is_some(),
        Some(Record::Activation(one)) => {
            erased(one.license).is_some_and(|license| license.stored_site(&one.site) != one.site)
        }
        Some(Record::Order(order)) => order.buyer.is_some() && erased(order.license).is_some(),
        Some(Record::OfflineKey(key)) => key.text.is_some() && erased(key.license).is_some(),
        Some(
            Record::Settings(_)
            | Record::Product(_)
            | Record::Tier(_)
            | Record::SigningKey(_)
            | Record::RevocationList(_)
            | Record::Newer(_),
        )
        | None => false,
    }
}

fn reverse(records: &Records, change: &Change) -> Result<Option<Change>> {
    let Some(record) = change.record() else { return Ok(None) };
    let current = records.get(&record.id());
    let next = match (&change.after, &change.before, &current) {
        (Some(after), Some(before), Some(current)) => Some(merged(after, before, current, Overlap::Refuse)?),
        (after, before, current) if after == current => before.clone(),
        _ if matches!(record, Record::Customer(_)) && current.is_some() => return Ok(None),
        _ => return Err(changed_since()),
    };
    Ok(Some(Change { before: current, after: next }))
}

/// Carries the edit from `from` to `to` over to `current`.
fn merged(from: &Record, to: &Record, current: &Record, overlap: Overlap) -> Result<Record> {
    use Record::{Customer, License, Product, Settings, Tier};
    match (from, to, current) {
        (License(a), License(b), License(c)) => merge(a, b, c, overlap).map(License),
        (Customer(a), Customer(b), Customer(c)) => merge(a, b, c, overlap).map(Customer),
        (Tier(a), Tier(b), Tier(c)) => merge(a, b, c, overlap).map(Tier),
        (Product(a), Product(b), Product(c)) => merge(a, b, c, overlap).map(Product),
        (Settings(a), Settings(b), Settings(c)) => merge(a, b, c, overlap).map(Settings),
        _ => Err(changed_since()),
    }
}

/// The old values must still fit what has happened around them.
fn admit(records: &Records, changes: &[Change]) -> Result<()> {
    let mut draft = records.setup_only();
    changes.iter().for_each(|change| draft.apply(change));
    catalog::admit(&draft, changes)?;
    changes.iter().try_for_each(|change| match (&change.before, &change.after) {
        // A license that came in revoked may go with its import. One that was revoked here differs from what was created.
        (Some(Record::License(License { revoked: true, .. })), Some(_)) => Err(license::revoked()),
        (_, Some(Record::License(next))) => {
            draft.customer(next.customer).or_else(|_| records.customer(next.customer))?;
            license::admit(records, next, records.license(next.id).ok())
        }
        (Some(Record::License(license)), None) => {
            let removed = |site: &Site| {
                changes.iter().any(|c| matches!(&c.before, Some(Record::Activation(a)) if a.site == *site))
            };
            let activated =
                records.activations(license.id).iter().any(|activation| !removed(&activation.site));
            let is_kept = |order: &Order| !changes.contains(&Change::removed(Record::order(order.clone())));
            if activated
                || records.orders(license.id).iter().any(is_kept)
                || records.offline_keys.values().any(|token| token.license == license.id)
            {
                return Err(Error::new(
                    Code::Conflict,
                    "The customer already uses this license. Cancel or revoke it instead.",
                ));
            }
            Ok(())
        }
        (_, Some(Record::Activation(activation)))
            if draft.license(activation.license).is_err()
                && !changes.iter().any(|c| matches!(&c.before, Some(Record::Activation(_)))) =>
        {
            let effective = records.effective(records.license(activation.license)?)?;
            no_room(&effective, &activation.site).map_or(Ok(()), Err)
        }
        (Some(Record::Order(removed)), None)
            if !changes.iter().any(|other| removed_license(other) == Some(removed.license)) =>
        {
            order::admit_removal(records, removed)
        }
        (None, Some(Record::Order(order))) if draft.license(order.license).is_err() => {
            records.license(order.license).map(drop)
        }
        (_, Some(Record::Customer(next))) => customer::admit(records, next),
        (_, Some(Record::Settings(next))) => next.validate(),
        (Some(removed), None) if catalog::in_use(records, &draft, &removed.id()) => Err(Error::new(
            Code::Conflict,
            "A license or tier now uses what this change added. Archive it instead.",
        )),
        (
            _,
            Some(
                Record::Product(_)
                | Record::Tier(_)
                | Record::Order(_)
                | Record::Activation(_)
                | Record::SigningKey(_)
                | Record::OfflineKey(_)
                | Record::RevocationList(_)
                | Record::Newer(_),
            )
            | None,
        ) => Ok(()),
    })
}

fn removed_license(change: &Change) -> Option<LicenseId> {
    if let Change { before: Some(Record::License(license)), after: None } = change {
        Some(license.id)
    } else {
        None
    }
}

fn changed_since() -> Error {
    Error::new(
        Code::Conflict,
        "This was undone or changed again since. Look at how it stands now, and edit that.",
    )
}
