//! Deciding transfers, merges and notes.

use super::{
    command::CustomerCommand,
    decide::{find_or_create, stored},
    erase::erased,
    record::Customer,
};
use crate::{
    AtField, Conflict, Error, Result,
    license::{self, License},
    records::{Change, Record, Records},
    text,
};

impl CustomerCommand {
    pub(crate) fn changes(&self, records: &Records) -> Result<Vec<Change>> {
        if self.customers().iter().any(|one| records.customer(one.id).is_ok_and(Customer::is_erased)) {
            return Err(erased());
        }
        match self {
            Self::Transfer { license, from, to } => transfer(records, records.license(*license)?, from, to),
            Self::MergeCustomers { from, into } => {
                merge(records, stored(records, from)?, stored(records, into)?)
            }
            Self::NoteCustomer { customer, id, notes } => {
                let current = stored(records, customer)?;
                let mut next = current.clone();
                match notes {
                    Some(note) => {
                        text::note(&note.text, "note").at("text")?;
                        next.notes.entry(text::required_line(id, "note's id")?).or_insert(note.clone());
                    }
                    None => _ = next.notes.remove(id),
                }
                next.validate().map(|()| Change::between(current, next, Record::Customer))
            }
        }
    }
}

fn transfer(records: &Records, license: &License, from: &Customer, to: &Customer) -> Result<Vec<Change>> {
    if license.revoked {
        return Err(license::revoked());
    }
    let (customer, mut changes) = find_or_create(records, &to.contact(), license.id)?;
    if customer == license.customer {
        return Ok(Vec::new());
    }
    if stored(records, from)?.id != license.customer {
        let [was, mine, theirs] = [from, to, records.customer(license.customer)?].map(Customer::full_label);
        return Err(Conflict { field: "Customer".to_owned(), was, mine, theirs }.into());
    }
    changes.extend(Change::between(license, License { customer, ..license.clone() }, Record::License));
    Ok(changes)
}

/// Where both have a name or an organisation id, that of `into` stays.
fn merge(records: &Records, from: &Customer, into: &Customer) -> Result<Vec<Change>> {
    if from.id == into.id {
        return Ok(Vec::new());
    }
    let mut whole = Customer {
        name: into.name.clone().or(from.name.clone()),
        org: into.org.clone().or(from.org.clone()),
        ..into.clone()
    };
    if into.email.is_none() && from.email.is_some() {
        let message = format!("{} has no email address. Merge them the other way round.", into.label());
        return Err(Error::not_allowed(message));
    }
    whole.remember(from.emails());
    whole.notes.extend(from.notes.clone());
    whole.merged.extend(from.ids());
    whole.validate()?;
    let mut changes = Change::between(into, whole, Record::Customer);
    for old in from.ids().filter_map(|id| records.customer(id).ok()) {
        let pointer = Customer { merged_into: Some(into.id), name: None, org: None, ..old.contact() };
        changes.extend(Change::between(old, pointer, Record::Customer));
    }
    for license in records.licenses_of(from.id) {
        changes.extend(Change::between(
            license,
            License { customer: into.id, ..license.clone() },
            Record::License,
        ));
    }
    Ok(changes)
}
