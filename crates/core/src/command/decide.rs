//! The one place where a command becomes changes, on a desk and on the server alike.

use super::{
    envelope::{Command, unknown_part},
    server::ServerCommand,
};
use crate::{
    Result, Site, Time,
    access::{Actor, Permission},
    catalog,
    check::Query,
    customer,
    history::undo,
    license::{self, License, LicenseEdit},
    newer::NewerFields,
    order::{self, Order},
    records::{Change, Record, Records},
    seat, settings,
    signing::{self, SigningCommand},
};

/// The changes that `command` makes to `records`, or why it is refused. No changes is a success: it was already so.
pub fn decide(records: &Records, command: &Command, actor: &Actor, now: Time) -> Result<Vec<Change>> {
    let changes = changes(records, command, now);
    // Staff who set their desk up from the same catalog and issuer ask for nothing new, so that needs no admin.
    let is_setup = matches!(command, Command::EditCatalog { .. } | Command::EditSettings(_));
    if !(is_setup && changes.as_ref().is_ok_and(Vec::is_empty)) {
        actor.role.require(permission(records, command))?;
    }
    let changes = require_unerased(records, command).and(changes)?;
    require_understood(records, command, &changes).map(|()| changes)
}

/// A desk that had not heard of an erasure must not bring any of it back.
fn require_unerased(records: &Records, command: &Command) -> Result<()> {
    let erased = command.license().and_then(|id| records.license(id).ok()).filter(|license| license.erased);
    let names_them = |license: &License| match command {
        Command::Import { .. } | Command::Customer(_) => true,
        Command::Activate { domain, fingerprint, .. } => {
            let sites = domain
                .clone()
                .map(Site::Domain)
                .into_iter()
                .chain(fingerprint.clone().map(Site::Fingerprint));
            Vec::from_iter(sites).iter().any(|site| license.stored_site(site) != *site)
        }
        Command::Deactivate { site, .. } => license.stored_site(site) != *site,
        Command::License(edit) => edit.replaces_erased_text(license),
        Command::Signing(command) => {
            matches!(command, SigningCommand::RecordOfflineKey(key) if key.claims.org_name.is_some() || key.claims.sub != license.customer.to_string())
        }
        Command::Issue { .. }
        | Command::Order(_)
        | Command::EditCustomer(_)
        | Command::EditCatalog { .. }
        | Command::EditSettings(_)
        | Command::Undo { .. }
        | Command::PutBack { .. }
        | Command::Server(_)
        | Command::Erased { .. }
        | Command::Newer(_) => false,
    };
    if erased.is_some_and(names_them) { Err(customer::erased()) } else { Ok(()) }
}

/// Nobody changes what they cannot judge, except to stop a license, which is safe under any rule.
fn require_understood(records: &Records, command: &Command, changes: &[Change]) -> Result<()> {
    if matches!(
        command,
        Command::License(LicenseEdit::Revoke { .. } | LicenseEdit::Suspend { .. })
            | Command::PutBack { .. }
            | Command::Server(_)
    ) {
        return Ok(());
    }
    if let Some(license) = command.license().and_then(|id| records.license(id).ok()) {
        records.effective(license)?.require_understood()?;
    }
    let none = NewerFields::default();
    for Change { before, after } in changes {
        let [was, now] = [before, after].map(|record| record.as_ref().and_then(Record::newer_fields));
        was.map_or(Ok(()), |was| was.require_understood("record"))?;
        if let Some(Record::License(license)) = after {
            records.effective(license)?.require_understood()?;
        }
        // An undo brings back values that the server wrote.
        if let Some(now) = now.filter(|_| !matches!(command, Command::Undo { .. })) {
            now.require_same(was.unwrap_or(&none))?;
        }
    }
    Ok(())
}

fn changes(records: &Records, command: &Command, now: Time) -> Result<Vec<Change>> {
    match command {
        Command::Issue { license, customer, order } => {
            order.iter().try_for_each(|order| order::admit_new(records, order))?;
            let order = order.as_deref().map(|order| Order { license: license.id, ..order.clone() });
            Ok([
                license::issue(records, license, customer)?,
                Vec::from_iter(order.map(Record::order).map(Change::created)),
            ]
            .concat())
        }
        Command::Order(order) => order::book(records, order),
        Command::Import { was, license, customer, sites } => {
            license::import(records, was.as_deref(), license, customer, sites)
        }
        Command::License(edit) => license::edit(records, edit, now),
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
        Command::Customer(command) => command.changes(records),
        Command::EditCatalog { products, tiers } => catalog::edit(records, products, tiers),
        Command::EditSettings(swap) => settings::edit(&records.settings, swap),
        Command::Signing(command) => signing::changes(records, command),
        Command::Undo { change } => undo::undo(records, *change),
        Command::PutBack { changes } => undo::put_back(records, changes),
        Command::Server(ServerCommand::EraseCustomer { customer, .. }) => customer::erase(records, *customer),
        Command::Server(_) | Command::Erased { .. } => Ok(Vec::new()),
        Command::Newer(written) => Err(unknown_part(written)),
    }
}

fn permission(records: &Records, command: &Command) -> Permission {
    match command {
        Command::Issue { license, .. } if license.revoked || license.cancelled => Permission::Administer,
        Command::Order(order) | Command::Issue { order: Some(order), .. } => order.permission(),
        Command::Issue { .. }
        | Command::Activate { .. }
        | Command::Deactivate { .. }
        | Command::Customer(_)
        | Command::EditCustomer(_) => Permission::EditLicenses,
        Command::License(edit) => edit.kind().1,
        // Neither changes anything.
        Command::Erased { .. } | Command::Newer(_) => Permission::Browse,
        Command::Undo { change } => undo::permission(records, *change),
        Command::Import { .. }
        | Command::EditCatalog { .. }
        | Command::EditSettings(_)
        | Command::Signing(_)
        | Command::PutBack { .. }
        | Command::Server(_) => Permission::Administer,
    }
}
