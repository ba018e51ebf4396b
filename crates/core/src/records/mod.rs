//! What is stored, and the part of it that one decision needs.

mod add_on;
mod customer;
mod license;
mod loaded;
mod needs;
mod settings;
mod signing;

use serde::{Deserialize, Serialize};

pub use add_on::{AddOn, Grant};
pub use customer::Customer;
pub use license::{Activation, License, Overrides, Suspension, SuspensionCause};
pub use loaded::Records;
pub use needs::Needs;
pub use settings::{KeyFormat, Settings, TokenEncoding};
pub use signing::{EarlyAddOns, IssuedToken, KeyStage, PublishedList, SigningKey};

use crate::{CustomerId, LicenseId, Product, ProductCode, Site, Tier, TierKey, TokenId};

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Record {
    Settings(Settings),
    Product(Product),
    Tier(Tier),
    Customer(Customer),
    License(License),
    Activation(Activation),
    SigningKey(SigningKey),
    Token(IssuedToken),
    RevocationList(PublishedList),
}

#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum RecordId {
    Settings,
    Product(ProductCode),
    Tier(TierKey),
    Customer(CustomerId),
    License(LicenseId),
    Activation(LicenseId, Site),
    SigningKey(String),
    Token(TokenId),
    RevocationList,
}

impl Record {
    pub fn id(&self) -> RecordId {
        match self {
            Self::Settings(_) => RecordId::Settings,
            Self::Product(product) => RecordId::Product(product.code.clone()),
            Self::Tier(tier) => RecordId::Tier(tier.key.clone()),
            Self::Customer(customer) => RecordId::Customer(customer.id),
            Self::License(license) => RecordId::License(license.id),
            Self::Activation(activation) => RecordId::Activation(activation.license, activation.site.clone()),
            Self::SigningKey(key) => RecordId::SigningKey(key.kid.clone()),
            Self::Token(token) => RecordId::Token(token.id),
            Self::RevocationList(_) => RecordId::RevocationList,
        }
    }

    /// The license on whose timeline a change to this record belongs.
    pub fn license(&self) -> Option<LicenseId> {
        match self {
            Self::License(license) => Some(license.id),
            Self::Activation(activation) => Some(activation.license),
            Self::Token(token) => Some(token.license),
            _ => None,
        }
    }

    /// Hides every credential, for a viewer.
    pub(crate) fn mask(&mut self) {
        match self {
            Self::License(license) => license.key = license.key.masked(),
            Self::Settings(settings) => settings.key_secret = None,
            Self::Token(token) => token.text = None,
            _ => {}
        }
    }
}

/// One record before and after a command. Keeping both is what makes undo and rebasing possible.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Change {
    #[serde(skip_serializing_if = "Option::is_none")]
    pub before: Option<Record>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub after: Option<Record>,
}

impl Change {
    pub fn created(record: Record) -> Self {
        Self { before: None, after: Some(record) }
    }

    pub fn removed(record: Record) -> Self {
        Self { before: Some(record), after: None }
    }

    pub fn updated(before: Record, after: Record) -> Self {
        Self { before: Some(before), after: Some(after) }
    }

    pub fn reversed(self) -> Self {
        Self { before: self.after, after: self.before }
    }

    /// The record as it ended up, or as it last was.
    pub fn record(&self) -> Option<&Record> {
        self.after.as_ref().or(self.before.as_ref())
    }
}
