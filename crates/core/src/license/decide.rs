//! Issuing, importing and editing licenses.

use std::collections::HashSet;

use super::{
    add_on::Grant,
    edit::{LicenseEdit, revoked},
    record::License,
};
use crate::{
    Code, Error, Result, Site, Time, business,
    customer::{self, Customer},
    newer::NewerFields,
    order,
    records::{Change, Overlap, Record, Records, merge},
    seat::Activation,
};

pub(crate) fn issue(records: &Records, license: &License, candidate: &Customer) -> Result<Vec<Change>> {
    if records.license(license.id).is_ok() {
        return Err(Error::new(Code::AlreadyExists, "This license has already been issued."));
    }
    let (customer, mut changes) = customer::find_or_create(records, candidate, license.id)?;
    let license = License { customer, ..license.clone() };
    admit(records, &license, None)?;
    changes.push(Change::created(Record::License(license)));
    Ok(changes)
}

pub(crate) fn edit(records: &Records, edit: &LicenseEdit, now: Time) -> Result<Vec<Change>> {
    let current = records.license(edit.license())?;
    let mut next = edit.applied_to(current, &records.catalog)?;
    if next == *current && current.revoked {
        return Ok(Vec::new());
    }
    admit(records, &next, Some(current))?;
    order::note_edit(records, edit, current, &mut next, now)?;
    business::note_edit(records, edit, current, &mut next, now.date_naive())?;
    Ok(Change::between(current, next, Record::License))
}

pub(crate) fn import(
    records: &Records,
    was: Option<&License>,
    license: &License,
    candidate: &Customer,
    sites: &[(Site, Time)],
) -> Result<Vec<Change>> {
    let mut changes = match was {
        None => issue(records, license, candidate)?,
        Some(was) => reimport(records, was, license, candidate)?,
    };
    // A site over the limit is kept: it is a paying customer's, and works as soon as there is a seat for it.
    let known = records.activations(license.id);
    let mut seen: HashSet<&Site> = known.iter().map(|activation| &activation.site).collect();
    let ranks = known.last().map_or(0, |last| last.rank.saturating_add(1))..u32::MAX;
    for ((site, activated_at), rank) in sites.iter().filter(|(site, _)| seen.insert(site)).zip(ranks) {
        site.validate()?;
        changes.push(Change::created(Record::Activation(Activation {
            license: license.id,
            site: site.clone(),
            activated_at: *activated_at,
            rank,
            development: false,
            newer: NewerFields::default(),
        })));
    }
    Ok(changes)
}

fn reimport(records: &Records, was: &License, wanted: &License, candidate: &Customer) -> Result<Vec<Change>> {
    let current = records.license(wanted.id)?;
    if current.revoked {
        return Err(revoked());
    }
    let (customer, mut changes) = customer::find_or_create(records, candidate, wanted.id)?;
    let next = License { customer, ..merge(was, wanted, current, Overlap::AcceptEqual)? };
    admit(records, &next, Some(current))?;
    changes.extend(Change::between(current, next, Record::License));
    Ok(changes)
}

/// What must hold of every stored license, however it came about.
pub(crate) fn admit(records: &Records, license: &License, earlier: Option<&License>) -> Result<()> {
    license.validate(earlier)?;
    records.effective(license)?;
    if records.license_with_key(license.key.reveal()).is_some_and(|other| other.id != license.id) {
        return Err(Error::new(Code::AlreadyExists, "Another license has this key. Choose a different one.")
            .at("key"));
    }
    let mut products = license.add_ons.iter().filter(|(_, add_on)| add_on.grant == Grant::Product);
    match products.find(|(code, _)| records.catalog.product(code).is_none()) {
        Some((code, _)) => Err(records.catalog.unknown_product(code).at("code")),
        None => Ok(()),
    }
}
