//! The one place where a command becomes changes, on a desk and on the server alike.

mod catalog;
mod customer;
mod import;
mod license;
mod seats;
mod signing;
mod undo;

pub use undo::undoable;

use crate::{
    Actor, Change, Command, Permission, Record, Records, Result, Settings, Swap, Time,
    fields::{self, Overlap},
};

/// The changes that `command` makes to `records`, or why it is refused. No changes is a success: it was already so.
pub fn decide(records: &Records, command: &Command, actor: &Actor, now: Time) -> Result<Vec<Change>> {
    let changes = changes(records, command, now);
    // Staff who set their desk up from the same catalog and issuer ask for nothing new, so that needs no admin.
    let is_setup = matches!(command, Command::EditCatalog { .. } | Command::EditSettings(_));
    if !(is_setup && changes.as_ref().is_ok_and(Vec::is_empty)) {
        actor.role.require(permission(records, command))?;
    }
    changes
}

fn changes(records: &Records, command: &Command, now: Time) -> Result<Vec<Change>> {
    match command {
        Command::Issue { license, customer } => license::issue(records, license, customer),
        Command::Import { was, license, customer, sites } => {
            import::import(records, was.as_deref(), license, customer, sites)
        }
        Command::Activate { license, domain, fingerprint, ip, at } => {
            let query = crate::Query {
                domain: domain.clone(),
                fingerprint: fingerprint.clone(),
                ip: *ip,
                ..Default::default()
            };
            seats::activate(&records.holding(records.license(*license)?)?, &query, *at, now)
        }
        Command::Deactivate { license, site } => seats::deactivate(records, *license, site),
        Command::EditCustomer(swap) => customer::edit(records, swap),
        Command::EditCatalog { products, tiers } => catalog::edit(records, products, tiers),
        Command::EditSettings(swap) => edit_settings(&records.settings, swap),
        Command::AddSigningKey { public, at } => signing::add_key(records, public, *at),
        Command::UseSigningKey(swap) => signing::use_key(records, swap),
        Command::MarkCompromised { kid } => signing::mark_compromised(records, kid),
        Command::RecordToken(token) => signing::record_token(records, token),
        Command::RevokeToken { token, .. } => signing::revoke_token(records, *token),
        Command::RecordRevocationList(list) => Ok(signing::record_list(records, list)),
        Command::Undo { change } => undo::undo(records, *change),
        Command::ChangeTier { license, .. }
        | Command::Renew { license, .. }
        | Command::Extend { license, .. }
        | Command::Suspend { license, .. }
        | Command::Resume { license, .. }
        | Command::Cancel { license }
        | Command::Revoke { license }
        | Command::Rekey { license, .. }
        | Command::Amend { license, .. }
        | Command::SetAddOn { license, .. } => license::edit(records, records.license(*license)?, command),
    }
}

fn permission(records: &Records, command: &Command) -> Permission {
    match command {
        Command::Issue { license, .. } if license.revoked || license.cancelled => Permission::Administer,
        Command::Issue { .. }
        | Command::ChangeTier { .. }
        | Command::Renew { .. }
        | Command::Extend { .. }
        | Command::Suspend { .. }
        | Command::Resume { .. }
        | Command::Rekey { .. }
        | Command::Amend { .. }
        | Command::SetAddOn { .. }
        | Command::Activate { .. }
        | Command::Deactivate { .. }
        | Command::EditCustomer(_) => Permission::EditLicenses,
        Command::Cancel { .. } => Permission::Cancel,
        Command::Undo { change } => {
            records.entries.get(change).map_or(Permission::EditLicenses, undo::permission)
        }
        Command::Revoke { .. }
        | Command::Import { .. }
        | Command::EditCatalog { .. }
        | Command::EditSettings(_)
        | Command::AddSigningKey { .. }
        | Command::UseSigningKey(_)
        | Command::MarkCompromised { .. }
        | Command::RecordToken(_)
        | Command::RevokeToken { .. }
        | Command::RecordRevocationList(_) => Permission::Administer,
    }
}

fn edit_settings(current: &Settings, swap: &Swap<Settings>) -> Result<Vec<Change>> {
    let next = fields::merge(&swap.from, &swap.to, current, Overlap::AcceptEqual)?;
    next.validate()?;
    Ok(updated(current, next, Record::Settings))
}

/// One change, or none where nothing differs.
fn updated<T: Clone + PartialEq>(current: &T, next: T, record: fn(T) -> Record) -> Vec<Change> {
    if *current == next { Vec::new() } else { vec![Change::updated(record(current.clone()), record(next))] }
}
