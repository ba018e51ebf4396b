//! Bringing a license in from another system, as it stands there.

use std::collections::HashSet;

use super::{customer, license, updated};
use crate::{
    Activation, Change, Customer, License, Record, Records, Result, Site, Time,
    fields::{self, Overlap},
};

pub(super) fn import(
    records: &Records,
    was: Option<&License>,
    license: &License,
    candidate: &Customer,
    sites: &[(Site, Time)],
) -> Result<Vec<Change>> {
    let mut changes = match was {
        None => license::issue(records, license, candidate)?,
        Some(was) => update(records, was, license, candidate)?,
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
        })));
    }
    Ok(changes)
}

fn update(records: &Records, was: &License, wanted: &License, candidate: &Customer) -> Result<Vec<Change>> {
    let current = records.license(wanted.id)?;
    if current.revoked {
        return Err(license::revoked());
    }
    let (customer, mut changes) = customer::find_or_create(records, candidate)?;
    let next = License { customer, ..fields::merge(was, wanted, current, Overlap::AcceptEqual)? };
    license::admit(records, &next, Some(current))?;
    changes.extend(updated(current, next, Record::License));
    Ok(changes)
}
