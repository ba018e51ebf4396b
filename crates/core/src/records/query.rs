//! Which records must be loaded before a command is decided.

use std::collections::BTreeSet;

use super::record::{Change, Record};
use crate::{
    CommandId, CustomerId, LicenseId, LicenseKey, OfflineKeyId,
    command::Command,
    customer::{Customer, CustomerCommand},
    history::Entry,
    license::License,
    lookup_form,
    order::Order,
};

/// The catalog, settings and signing keys are always loaded. A license comes with its customer, activations and
/// orders, and a customer with those whom they were merged with.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct RecordQuery {
    pub licenses: BTreeSet<LicenseId>,
    /// In their look-up form.
    pub keys: BTreeSet<String>,
    /// Licenses by one of their records' `aliases`.
    pub aliases: BTreeSet<String>,
    pub customers: BTreeSet<CustomerId>,
    pub identities: BTreeSet<String>,
    /// Customers by a shop's id for them, with or without an address.
    pub references: BTreeSet<String>,
    /// Every license of these customers.
    pub licenses_of: BTreeSet<CustomerId>,
    /// And of whoever these identities lead to.
    pub licenses_of_identities: BTreeSet<String>,
    pub offline_keys: BTreeSet<OfflineKeyId>,
    /// Every offline key of these licenses.
    pub offline_keys_of: BTreeSet<LicenseId>,
    /// Log entries, with whatever undoing them needs.
    pub entries: BTreeSet<CommandId>,
    /// Which tiers and products any license uses.
    pub catalog_use: bool,
}

impl RecordQuery {
    /// A license by its key, its id or a key that it had.
    pub fn license_named(name: &str) -> Self {
        let mut to_load = Self::default();
        to_load.add_named(name);
        to_load
    }

    pub(crate) fn add_named(&mut self, name: &str) {
        let name = lookup_form(name);
        self.licenses.extend(name.parse::<LicenseId>());
        self.aliases.insert(name.clone());
        self.keys.insert(name);
    }

    /// A customer by their email address or their id.
    pub fn customer_named(name: &str) -> Self {
        let identities = name.parse().map(|email| Customer::identity_of(&email)).into_iter().collect();
        Self { customers: name.parse().into_iter().collect(), identities, ..Self::default() }
    }

    pub fn of_licenses(ids: impl IntoIterator<Item = LicenseId>) -> Self {
        Self { licenses: ids.into_iter().collect(), ..Self::default() }
    }

    /// An undo of a command in the same run needs nothing more: whatever came to depend on it is in that run too.
    pub fn of_commands<'a>(commands: impl IntoIterator<Item = &'a Command>) -> Self {
        let mut to_load = Self::default();
        commands.into_iter().for_each(|command| to_load.add(command));
        to_load
    }

    pub fn add(&mut self, command: &Command) {
        self.licenses.extend(command.license());
        self.aliases.extend(command.order().map(Order::key));
        match command {
            Command::Issue { license, customer, .. } | Command::Import { license, customer, .. } => {
                self.add_license(license);
                self.add_customer(customer);
            }
            Command::License(edit) => self.keys.extend(edit.new_key().map(LicenseKey::lookup_form)),
            Command::EditCustomer(swap) => {
                [&swap.from, &swap.to].into_iter().for_each(|one| self.add_customer(one))
            }
            Command::Customer(command) => {
                command.customers().into_iter().for_each(|one| self.add_customer(one));
                if let CustomerCommand::MergeCustomers { from, .. } = command {
                    self.licenses_of.insert(from.id);
                    self.licenses_of_identities.insert(from.identity());
                }
            }
            Command::EditCatalog { .. } => self.catalog_use = true,
            Command::Signing(command) => self.offline_keys.extend(command.offline_key().map(|(id, _)| id)),
            Command::Undo { change } => self.entries.extend([*change]),
            Command::PutBack { changes } => {
                self.add_reversal(changes);
                for record in changes.iter().filter_map(Change::record) {
                    if let Record::OfflineKey(key) = record {
                        self.offline_keys.insert(key.id);
                    }
                }
            }
            Command::Activate { .. }
            | Command::Deactivate { .. }
            | Command::Order(_)
            | Command::EditSettings(_)
            | Command::Server(_)
            | Command::Erased { .. }
            | Command::Newer(_) => {}
        }
    }

    /// What undoing `entry` needs.
    pub fn add_undo(&mut self, entry: &Entry) {
        self.add_reversal(&entry.changes);
    }

    fn add_reversal(&mut self, changes: &[Change]) {
        for change in changes {
            let created = change.before.is_none() || change.after.is_none();
            for record in change.before.iter().chain(&change.after) {
                self.licenses.extend(record.license());
                match record {
                    Record::License(license) => {
                        self.add_license(license);
                        self.offline_keys_of.extend(created.then_some(license.id));
                    }
                    Record::Customer(customer) => {
                        self.add_customer(customer);
                        self.licenses_of.extend(created.then_some(customer.id));
                    }
                    Record::Tier(_) | Record::Product(_) => self.catalog_use = true,
                    Record::Settings(_)
                    | Record::Activation(_)
                    | Record::Order(_)
                    | Record::SigningKey(_)
                    | Record::OfflineKey(_)
                    | Record::RevocationList(_)
                    | Record::Newer(_) => {}
                }
            }
        }
    }

    fn add_license(&mut self, license: &License) {
        self.keys.insert(license.key.lookup_form());
        self.customers.insert(license.customer);
    }

    fn add_customer(&mut self, customer: &Customer) {
        self.customers.insert(customer.id);
        self.identities.insert(customer.identity());
    }
}
