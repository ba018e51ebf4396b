//! Everything that is stored and synced is a record.

use serde::{Deserialize, Serialize};

use crate::{
    CustomerId, LicenseId, OfflineKeyId, ProductCode, Site, TierKey,
    catalog::{Product, Tier},
    customer::Customer,
    license::License,
    seat::Activation,
    settings::Settings,
    signing::{OfflineKey, PublishedList, SigningKey},
};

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
    #[serde(rename = "token")]
    OfflineKey(OfflineKey),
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
    OfflineKey(OfflineKeyId),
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
            Self::OfflineKey(token) => RecordId::OfflineKey(token.id),
            Self::RevocationList(_) => RecordId::RevocationList,
        }
    }

    /// The license on whose timeline a change to this record belongs.
    pub fn license(&self) -> Option<LicenseId> {
        match self {
            Self::License(license) => Some(license.id),
            Self::Activation(activation) => Some(activation.license),
            Self::OfflineKey(token) => Some(token.license),
            Self::Settings(_)
            | Self::Product(_)
            | Self::Tier(_)
            | Self::Customer(_)
            | Self::SigningKey(_)
            | Self::RevocationList(_) => None,
        }
    }

    /// Hides every credential, for a viewer.
    pub(crate) fn mask(&mut self) {
        match self {
            Self::License(license) => license.key = license.key.masked(),
            Self::Settings(settings) => settings.key_secret = None,
            Self::OfflineKey(token) => token.text = None,
            Self::Product(_)
            | Self::Tier(_)
            | Self::Customer(_)
            | Self::Activation(_)
            | Self::SigningKey(_)
            | Self::RevocationList(_) => {}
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

    /// One change, or none where nothing differs.
    pub(crate) fn between<T: Clone + PartialEq>(current: &T, next: T, record: fn(T) -> Record) -> Vec<Self> {
        if *current == next {
            Vec::new()
        } else {
            vec![Self { before: Some(record(current.clone())), after: Some(record(next)) }]
        }
    }

    pub fn reversed(self) -> Self {
        Self { before: self.after, after: self.before }
    }

    /// The record as it ended up, or as it last was.
    pub fn record(&self) -> Option<&Record> {
        self.after.as_ref().or(self.before.as_ref())
    }
}
