//! Issuing, and the lifecycle.

use super::{customer, updated};
use crate::{
    Amendment, Change, Code, Command, Customer, Error, Grant, License, Record, Records, Result, Suspension,
    SuspensionCause, Swap,
};

pub(super) fn issue(records: &Records, license: &License, candidate: &Customer) -> Result<Vec<Change>> {
    if records.license(license.id).is_ok() {
        return Err(Error::new(Code::AlreadyExists, "This license has already been issued."));
    }
    let (customer, mut changes) = customer::find_or_create(records, candidate)?;
    let license = License { customer, ..license.clone() };
    admit(records, &license, None)?;
    changes.push(Change::created(Record::License(license)));
    Ok(changes)
}

pub(super) fn edit(records: &Records, current: &License, command: &Command) -> Result<Vec<Change>> {
    if current.revoked {
        // Asking again for what revoking already did is no error.
        let moot =
            matches!(command, Command::Revoke { .. } | Command::Suspend { .. } | Command::Cancel { .. });
        let only_notes = matches!(command, Command::Amend { amendment, .. }
            if *amendment == Amendment { notes: amendment.notes.clone(), ..Amendment::default() });
        if moot {
            return Ok(Vec::new());
        } else if !only_notes {
            return Err(revoked());
        }
    }
    let mut next = current.clone();
    match command {
        Command::ChangeTier { tier, period, .. } => {
            tier.apply("tier", &mut next.tier)?;
            period.iter().try_for_each(|period| period.apply("period", &mut next.period))?;
        }
        Command::Renew { period, .. } => {
            if records.holding(current)?.tier.trial {
                return Err(Error::not_allowed(
                    "A trial cannot be renewed. Change its tier, which starts a full term.",
                ));
            }
            period.apply_exactly("period", &mut next.period)?;
            next.cancelled = false;
        }
        Command::Extend { period, .. } => period.apply_exactly("period", &mut next.period)?,
        // These three name no old value: for safety they hold whatever else changed first.
        Command::Suspend { suspension, .. } => {
            next.suspension = Some(stronger(current.suspension, *suspension))
        }
        Command::Cancel { .. } => next.cancelled = true,
        Command::Revoke { .. } => next.revoked = true,
        Command::Resume { suspension, .. } => {
            Swap::new(*suspension, None).apply("suspension", &mut next.suspension)?
        }
        Command::Rekey { key, .. } => key.apply("key", &mut next.key)?,
        Command::Amend { amendment, .. } => amend(&mut next, amendment)?,
        Command::SetAddOn { code, add_on, .. } => {
            let mut slot = next.add_ons.remove(code);
            add_on.apply(&format!("add_ons {code}"), &mut slot)?;
            next.add_ons.extend(slot.map(|add_on| (code.clone(), add_on)));
        }
        _ => {}
    }
    admit(records, &next, Some(current))?;
    Ok(updated(current, next, Record::License))
}

/// A suspension by staff replaces one for a failed payment, so that the next payment does not lift it.
fn stronger(current: Option<Suspension>, new: Suspension) -> Suspension {
    current
        .filter(|current| current.cause == SuspensionCause::Staff || new.cause != SuspensionCause::Staff)
        .unwrap_or(new)
}

fn amend(license: &mut License, amendment: &Amendment) -> Result<()> {
    let Amendment { period, seats, grace_days, allowed_domains, allowed_ips, notes } = amendment;
    let overrides = &mut license.overrides;
    period.iter().try_for_each(|swap| swap.apply("period", &mut license.period))?;
    seats.iter().try_for_each(|swap| swap.apply("seats", &mut overrides.seats))?;
    grace_days.iter().try_for_each(|swap| swap.apply("grace_days", &mut overrides.grace_days))?;
    allowed_domains
        .iter()
        .try_for_each(|swap| swap.apply("allowed_domains", &mut overrides.allowed_domains))?;
    allowed_ips.iter().try_for_each(|swap| swap.apply("allowed_ips", &mut overrides.allowed_ips))?;
    notes.iter().try_for_each(|swap| swap.apply("notes", &mut license.notes))
}

/// What must hold of every stored license, however it came about.
pub(super) fn admit(records: &Records, license: &License, earlier: Option<&License>) -> Result<()> {
    license.validate(earlier)?;
    records.holding(license)?;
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

pub(super) fn revoked() -> Error {
    Error::new(Code::Revoked, "This license is revoked, which is final. Issue a new one instead.")
}
