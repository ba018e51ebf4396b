//! Every change, as it is queued, pushed and logged.
//!
//! A command fixes its new ids, keys and dates, and names the old value of what it changes. So the server can
//! decide it again later and get the same result, merge it with edits to other fields, or see that it conflicts.

use std::net::IpAddr;

use serde::{Deserialize, Serialize};

use super::swap::Swap;
use crate::{
    BatchId, CommandId, Domain, Fingerprint, LicenseId, Site, Time,
    catalog::{Product, Tier},
    customer::Customer,
    license::{License, LicenseEdit},
    settings::Settings,
    signing::SigningCommand,
};

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case", expecting = "expected a command that this Keydesk knows")]
pub enum Command {
    /// The customer is created unless one with the same email exists by then.
    Issue {
        license: License,
        customer: Customer,
    },
    /// A row of an imported file. With `was`, it updates the license that has its key. Sites are kept whatever the seats.
    Import {
        was: Option<Box<License>>,
        license: License,
        customer: Customer,
        sites: Vec<(Site, Time)>,
    },
    Activate {
        license: LicenseId,
        domain: Option<Domain>,
        fingerprint: Option<Fingerprint>,
        ip: Option<IpAddr>,
        at: Time,
    },
    Deactivate {
        license: LicenseId,
        site: Site,
    },
    EditCustomer(Swap<Customer>),
    EditCatalog {
        products: Vec<Swap<Option<Product>>>,
        tiers: Vec<Swap<Option<Tier>>>,
    },
    EditSettings(Swap<Settings>),
    Undo {
        change: CommandId,
    },
    // Stored and sent under their own variants' names, like those above.
    #[serde(untagged)]
    License(LicenseEdit),
    #[serde(untagged)]
    Signing(SigningCommand),
}

/// A command with the id that makes resending it harmless.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Envelope {
    pub id: CommandId,
    /// Shared by the commands of one bulk change, which are undone together.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub batch: Option<BatchId>,
    /// When it was made, which on an offline desk is before the server hears of it.
    pub at: Time,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub reason: Option<String>,
    pub command: Command,
}

impl Command {
    /// The license that this command names.
    pub fn license(&self) -> Option<LicenseId> {
        match self {
            Self::Issue { license, .. } | Self::Import { license, .. } => Some(license.id),
            Self::Activate { license, .. } | Self::Deactivate { license, .. } => Some(*license),
            Self::License(edit) => Some(edit.license()),
            Self::Signing(command) => command.offline_key().map(|(_, license)| license),
            Self::EditCustomer(_) | Self::EditCatalog { .. } | Self::EditSettings(_) | Self::Undo { .. } => {
                None
            }
        }
    }

    /// The `type` of its webhook event. Receivers match on these, so they never change.
    pub fn event_type(&self) -> &'static str {
        match self {
            Self::Issue { .. } => "license.issued",
            Self::Import { .. } => "license.imported",
            Self::Activate { .. } => "license.activated",
            Self::Deactivate { .. } => "license.deactivated",
            Self::EditCustomer(_) => "customer.updated",
            Self::EditCatalog { .. } => "catalog.updated",
            Self::EditSettings(_) => "settings.updated",
            Self::Undo { .. } => "change.undone",
            Self::License(edit) => edit.kind().0,
            Self::Signing(command) => command.event_type(),
        }
    }

    /// Hides every credential, for a viewer.
    pub(crate) fn mask(&mut self) {
        match self {
            Self::Issue { license, .. } => license.key = license.key.masked(),
            Self::Import { was, license, .. } => {
                was.as_deref_mut().into_iter().chain([license]).for_each(|one| one.key = one.key.masked())
            }
            Self::EditSettings(Swap { from, to }) => (from.key_secret, to.key_secret) = (None, None),
            Self::License(edit) => edit.mask(),
            Self::Signing(command) => command.mask(),
            Self::Activate { .. }
            | Self::Deactivate { .. }
            | Self::EditCustomer(_)
            | Self::EditCatalog { .. }
            | Self::Undo { .. } => {}
        }
    }
}
