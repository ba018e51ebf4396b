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
    let current = stored(records, &swap.from)?;
    if current.is_erased() {
        return Err(erased());
    }
    let mut next = Customer { id: current.id, ..merge(&swap.from, &swap.to, current, Overlap::AcceptEqual)? };
    next.remember(current.email.iter());
    admit(records, &next)?;
    // To take the address of a customer who was merged in, it trades addresses with that record.
    let traded = records.identified(&next.identity()).filter(|other| other.id != next.id).map(|other| {
        let (email, reference) = (current.email.clone(), current.reference.clone());
        Change::between(other, Customer { email, reference, ..other.clone() }, Record::Customer)
    });
    Ok([Change::between(current, next, Record::Customer), traded.unwrap_or_default()].concat())
}

pub(crate) fn admit(records: &Records, customer: &Customer) -> Result<()> {
    customer.validate()?;
    let own = records.customer(customer.id).map_or(customer, |own| records.merged_to(own));
    match records.customer_known_as(&customer.identity()) {
        Some(other) if other.id != own.id => {
            let message = format!(
                "{} already has this email address. Merge the two customers, or transfer a license to them.",
                other.label()
            );
            Err(Error::new(Code::AlreadyExists, message).at("email"))
        }
        _ => Ok(()),
    }
}

/// The customer whom a command means.
pub(crate) fn stored<'a>(records: &'a Records, named: &Customer) -> Result<&'a Customer> {
    known(records, named).map_or_else(|| records.customer(named.id), Ok)
}

fn known<'a>(records: &'a Records, customer: &Customer) -> Option<&'a Customer> {
    let by_id = records.customer(customer.id).ok().map(|one| records.merged_to(one));
    by_id.or_else(|| records.customer_known_as(&customer.identity()))
}
