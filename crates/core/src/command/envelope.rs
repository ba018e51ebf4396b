//! Every change, as it is queued, pushed and logged.
//!
//! A command fixes its new ids, keys and dates, and names the old value of what it changes. So the server can
//! decide it again later and get the same result, merge it with edits to other fields, or see that it conflicts.

use std::net::IpAddr;

use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use super::{server::ServerCommand, swap::Swap};
use crate::{
    BatchId, CommandId, Domain, Error, Fingerprint, LicenseId, Site, Time,
    catalog::{Product, Tier},
    customer::{Customer, CustomerCommand},
    license::{License, LicenseEdit},
    newer,
    order::Order,
    records::{Change, fields},
    settings::Settings,
    signing::SigningCommand,
};

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Command {
    /// The customer is created unless one with the same email exists by then.
    Issue {
        license: License,
        customer: Customer,
        /// The sale that it comes from.
        #[serde(default, skip_serializing_if = "Option::is_none")]
        order: Option<Box<Order>>,
    },
    Order(Box<Order>),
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
    /// Makes records as a desk had them, where the entries that made them so are gone.
    PutBack {
        changes: Vec<Change>,
    },
    Server(ServerCommand),
    /// Stands for a command that was erased with its customer.
    Erased {
        license: Option<LicenseId>,
    },
    // Stored and sent under their own variants' names, like those above.
    #[serde(untagged)]
    License(LicenseEdit),
    #[serde(untagged)]
    Signing(SigningCommand),
    #[serde(untagged)]
    Customer(CustomerCommand),
    /// One that only a newer release can read, as it was written.
    #[serde(untagged)]
    Newer(Value),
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
    /// Set where a restored server lost the change, and a desk hands it back.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub first: Option<FirstMade>,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct FirstMade {
    pub actor: String,
    pub at: Time,
}

impl Envelope {
    /// Reads one that is to be decided. Where part of its command is unknown, it is all kept as `Command::Newer`, so
    /// that it cannot be half applied.
    pub fn read_whole(json: &str) -> serde_json::Result<Self> {
        let mut envelope: Self = serde_json::from_str(json)?;
        if serde_json::to_string(&envelope)? != json {
            let written = serde_json::from_str::<Value>(json)?["command"].take();
            if unread_field(&written, &fields::value(&envelope.command)).is_some() {
                envelope.command = Command::Newer(written);
            }
        }
        Ok(envelope)
    }
}

/// Why a `Command::Newer` is refused.
pub(crate) fn unknown_part(written: &Value) -> Error {
    let read = Command::deserialize(written).map(|command| fields::value(&command)).unwrap_or_default();
    let name = written.as_object().and_then(|command| command.keys().next()).map_or("", String::as_str);
    unread_field(written, &read)
        .map_or_else(|| newer::unknown("command", name), |field| newer::unknown("field", field))
}

/// The first field of `written` that says something and did not survive reading.
fn unread_field<'a>(written: &'a Value, read: &Value) -> Option<&'a str> {
    let is_blank =
        |value: &Value| [Value::Null, json!(false), json!(""), json!([]), json!({})].contains(value);
    let in_list = || {
        written
            .as_array()?
            .iter()
            .zip(read.as_array()?)
            .find_map(|(written, read)| unread_field(written, read))
    };
    let Some(fields) = written.as_object() else { return in_list() };
    fields.iter().find_map(|(name, value)| match read.get(name) {
        Some(read) => unread_field(value, read),
        None => (!is_blank(value)).then_some(name.as_str()),
    })
}

impl Command {
    /// The license that this command names.
    pub fn license(&self) -> Option<LicenseId> {
        match self {
            Self::Issue { license, .. } | Self::Import { license, .. } => Some(license.id),
            Self::Activate { license, .. } | Self::Deactivate { license, .. } => Some(*license),
            Self::License(edit) => Some(edit.license()),
            Self::Order(order) => Some(order.license),
            Self::Customer(command) => command.license(),
            Self::Signing(command) => command.offline_key().map(|(_, license)| license),
            Self::EditCustomer(_)
            | Self::EditCatalog { .. }
            | Self::EditSettings(_)
            | Self::Undo { .. }
            | Self::PutBack { .. }
            | Self::Server(_)
            | Self::Newer(_) => None,
            Self::Erased { license } => *license,
        }
    }

    pub fn undone(&self) -> Option<CommandId> {
        if let Self::Undo { change } = self { Some(*change) } else { None }
    }

    pub fn order(&self) -> Option<&Order> {
        if let Self::Order(order) | Self::Issue { order: Some(order), .. } = self {
            Some(order)
        } else {
            None
        }
    }

    /// It is right in any order, so it never waits for another.
    pub fn is_revocation(&self) -> bool {
        matches!(self, Self::License(LicenseEdit::Revoke { .. }))
    }

    /// The `type` of its webhook event. Receivers match on these, so they never change.
    pub fn event_type(&self) -> Option<&'static str> {
        Some(match self {
            Self::Issue { .. } => "license.issued",
            Self::Import { .. } => "license.imported",
            Self::Order(_) => "order.recorded",
            Self::Activate { .. } => "license.activated",
            Self::Deactivate { .. } => "license.deactivated",
            Self::EditCustomer(_) => "customer.updated",
            Self::EditCatalog { .. } => "catalog.updated",
            Self::EditSettings(_) => "settings.updated",
            Self::Undo { .. } => "change.undone",
            Self::License(edit) => edit.kind().0,
            Self::Signing(command) => command.event_type(),
            Self::Customer(command) => command.event_type(),
            Self::Server(ServerCommand::EraseCustomer { .. }) => "customer.erased",
            Self::PutBack { .. } | Self::Server(_) | Self::Erased { .. } | Self::Newer(_) => return None,
        })
    }

    /// Hides every credential, for a viewer.
    pub(crate) fn mask(&mut self) {
        match self {
            Self::Issue { license, .. } => license.mask(),
            Self::Import { was, license, .. } => {
                was.as_deref_mut().into_iter().chain([license]).for_each(License::mask)
            }
            Self::EditSettings(Swap { from, to }) => (from.key_secret, to.key_secret) = (None, None),
            Self::License(edit) => edit.mask(),
            Self::Signing(command) => command.mask(),
            Self::Activate { .. }
            | Self::Deactivate { .. }
            | Self::EditCustomer(_)
            | Self::EditCatalog { .. }
            | Self::Undo { .. }
            | Self::Server(_)
            | Self::Customer(_)
            | Self::Order(_)
            | Self::Erased { .. } => {}
            Self::PutBack { changes } => changes.clear(),
            Self::Newer(written) => *written = Value::Null,
        }
    }
}
