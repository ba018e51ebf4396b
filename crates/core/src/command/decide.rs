//! The one place where a command becomes changes, on a desk and on the server alike.

use super::envelope::Command;
use crate::{
    Result, Time,
    access::{Actor, Permission},
    catalog,
    check::Query,
    customer,
    history::undo,
    license,
    records::{Change, Records},
    seat, settings, signing,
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
            license::import(records, was.as_deref(), license, customer, sites)
        }
        Command::License(edit) => license::edit(records, edit),
        Command::Activate { license, domain, fingerprint, ip, at } => {
            let query = Query {
                domain: domain.clone(),
                fingerprint: fingerprint.clone(),
                ip: *ip,
                ..Query::default()
            };
            seat::activate(&records.effective(records.license(*license)?)?, &query, *at, now)
        }
        Command::Deactivate { license, site } => seat::deactivate(records, *license, site),
        Command::EditCustomer(swap) => customer::edit(records, swap),
        Command::EditCatalog { products, tiers } => catalog::edit(records, products, tiers),
        Command::EditSettings(swap) => settings::edit(&records.settings, swap),
        Command::Signing(command) => signing::changes(records, command),
        Command::Undo { change } => undo::undo(records, *change),
    }
}

fn permission(records: &Records, command: &Command) -> Permission {
    match command {
        Command::Issue { license, .. } if license.revoked || license.cancelled => Permission::Administer,
        Command::Issue { .. }
        | Command::Activate { .. }
        | Command::Deactivate { .. }
        | Command::EditCustomer(_) => Permission::EditLicenses,
        Command::License(edit) => edit.kind().1,
        Command::Undo { change } => {
            records.entries.get(change).map_or(Permission::EditLicenses, undo::permission)
        }
        Command::Import { .. }
        | Command::EditCatalog { .. }
        | Command::EditSettings(_)
        | Command::Signing(_) => Permission::Administer,
    }
}
