//! Creating and editing customers, whose identities stay unique.

use super::{erase::erased, record::Customer};
use crate::{
    Code, CustomerId, Error, LicenseId, Result,
    command::Swap,
    records::{Change, Overlap, Record, Records, merge},
};

/// Two desks may each meet the same new customer offline, so the email decides, not the id.
pub(crate) fn find_or_create(
    records: &Records,
    candidate: &Customer,
    license: LicenseId,
) -> Result<(CustomerId, Vec<Change>)> {
    candidate.validate()?;
    // A sale that crossed with its customer's erasure makes them a new customer, whom the old licenses do not lead to.
    if records.customer(candidate.id).is_ok_and(Customer::is_erased) && !candidate.is_erased() {
        let id = CustomerId(license.0);
        if id == candidate.id {
            return Err(erased());
        }
        return find_or_create(records, &Customer { id, ..candidate.clone() }, license);
    }
    let Some(known) = known(records, candidate) else {
        return Ok((candidate.id, vec![Change::created(Record::Customer(candidate.clone()))]));
    };
    let filled = Customer {
        name: known.name.clone().or_else(|| candidate.name.clone()),
        org: known.org.clone().or_else(|| candidate.org.clone()),
        ..known.clone()
    };
    Ok((known.id, Change::between(known, filled, Record::Customer)))
}

pub(crate) fn edit(records: &Records, swap: &Swap<Customer>) -> Result<Vec<Change>> {
    let current = known(records, &swap.from).map_or_else(|| records.customer(swap.from.id), Ok)?;
    if current.is_erased() {
        return Err(erased());
    }
    let next = Customer { id: current.id, ..merge(&swap.from, &swap.to, current, Overlap::AcceptEqual)? };
    admit(records, &next)?;
    Ok(Change::between(current, next, Record::Customer))
}

pub(crate) fn admit(records: &Records, customer: &Customer) -> Result<()> {
    customer.validate()?;
    match records.customer_known_as(&customer.identity()) {
        Some(other) if other.id != customer.id => {
            let message = format!("{} already has this email address. Use another.", other.label());
            Err(Error::new(Code::AlreadyExists, message).at("email"))
        }
        _ => Ok(()),
    }
}

fn known<'a>(records: &'a Records, customer: &Customer) -> Option<&'a Customer> {
    records.customer(customer.id).ok().or_else(|| records.customer_known_as(&customer.identity()))
}
