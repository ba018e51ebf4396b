//! Everything that is stored and synced is a record.

use serde::{Deserialize, Deserializer, Serialize, Serializer, de};
use serde_json::{Value, json};

use crate::{
    CustomerId, LicenseId, LicenseKey, OfflineKeyId, ProductCode, Site, TierKey,
    catalog::{Product, Tier},
    customer::Customer,
    license::License,
    newer::NewerFields,
    order::{Order, STRIPE, order_key},
    seat::Activation,
    settings::Settings,
    signing::{OfflineKey, PublishedList, SigningKey},
};

#[derive(Debug, Clone, PartialEq, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Record {
    Settings(Settings),
    Product(Product),
    Tier(Tier),
    Customer(Customer),
    License(License),
    Activation(Activation),
    Order(Box<Order>),
    SigningKey(SigningKey),
    #[serde(rename = "token")]
    OfflineKey(OfflineKey),
    RevocationList(PublishedList),
    #[serde(untagged)]
    Newer(NewerRecord),
}

/// A record of a kind that a newer release added. Each such kind has an `id`, and a `license` where it belongs to one.
#[derive(Debug, Clone, PartialEq)]
pub struct NewerRecord {
    pub kind: String,
    pub fields: Value,
}

#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum RecordId {
    Settings,
    Product(ProductCode),
    Tier(TierKey),
    Customer(CustomerId),
    License(LicenseId),
    Activation(LicenseId, Site),
    /// By its `key`.
    Order(LicenseId, String),
    SigningKey(String),
    OfflineKey(OfflineKeyId),
    RevocationList,
    /// Its kind and its id.
    Newer(String),
}

impl Record {
    /// The alias of every license that has, or had, a request in the signing queue.
    pub const WANTS_OFFLINE_KEY: &str = "\nwants an offline key";

    pub fn order(order: Order) -> Self {
        Self::Order(Box::new(order))
    }

    /// What else its license is looked up by, besides its id and its key.
    pub fn aliases(&self) -> Vec<String> {
        if let Self::Order(order) = self {
            return order.names().map(|name| order_key(order.shop.as_deref(), name)).collect();
        }
        let Self::License(license) = self else { return Vec::new() };
        let waits = (!license.offline_requests.is_empty()).then(|| Self::WANTS_OFFLINE_KEY.to_owned());
        let subscription = license.stripe_subscription.as_deref().map(|id| order_key(Some(STRIPE), id));
        license.former_keys.iter().map(LicenseKey::lookup_form).chain(waits).chain(subscription).collect()
    }

    pub fn id(&self) -> RecordId {
        match self {
            Self::Settings(_) => RecordId::Settings,
            Self::Product(product) => RecordId::Product(product.code.clone()),
            Self::Tier(tier) => RecordId::Tier(tier.key.clone()),
            Self::Customer(customer) => RecordId::Customer(customer.id),
            Self::License(license) => RecordId::License(license.id),
            Self::Activation(activation) => RecordId::Activation(activation.license, activation.site.clone()),
            Self::Order(order) => RecordId::Order(order.license, order.key()),
            Self::SigningKey(key) => RecordId::SigningKey(key.kid.clone()),
            Self::OfflineKey(token) => RecordId::OfflineKey(token.id),
            Self::RevocationList(_) => RecordId::RevocationList,
            Self::Newer(NewerRecord { kind, fields }) => RecordId::Newer(format!("{kind}:{}", fields["id"])),
        }
    }

    /// The license on whose timeline a change to this record belongs.
    pub fn license(&self) -> Option<LicenseId> {
        match self {
            Self::License(license) => Some(license.id),
            Self::Activation(activation) => Some(activation.license),
            Self::OfflineKey(token) => Some(token.license),
            Self::Order(order) => Some(order.license),
            Self::Newer(record) => LicenseId::deserialize(&record.fields["license"]).ok(),
            Self::Settings(_)
            | Self::Product(_)
            | Self::Tier(_)
            | Self::Customer(_)
            | Self::SigningKey(_)
            | Self::RevocationList(_) => None,
        }
    }

    /// The id of the customer that it is, or else of its license.
    pub fn owner(&self) -> Option<String> {
        if let Self::Customer(customer) = self {
            Some(customer.id.to_string())
        } else {
            self.license().map(|id| id.to_string())
        }
    }

    /// Hides every credential, for a viewer.
    pub(crate) fn mask(&mut self) {
        match self {
            Self::License(license) => license.mask(),
            Self::Settings(settings) => settings.key_secret = None,
            Self::OfflineKey(token) => token.text = None,
            Self::Product(_)
            | Self::Tier(_)
            | Self::Customer(_)
            | Self::Activation(_)
            | Self::SigningKey(_)
            | Self::Order(_)
            | Self::RevocationList(_) => {}
            // What in it is secret cannot be told.
            Self::Newer(NewerRecord { fields, .. }) => {
                *fields = json!({ "id": fields["id"], "license": fields["license"] })
            }
        }
    }

    /// As a viewer gets it: no key or secret, not even one that was pasted into a note.
    pub fn masked(mut self) -> Self {
        if let Self::License(license) = self {
            return Self::License(license.masked());
        } else if let Self::Customer(customer) = self {
            return Self::Customer(customer.masked());
        }
        self.mask();
        self
    }

    pub(crate) fn newer_fields(&self) -> Option<&NewerFields> {
        match self {
            Self::Settings(Settings { newer, .. })
            | Self::Product(Product { newer, .. })
            | Self::Tier(Tier { newer, .. })
            | Self::Customer(Customer { newer, .. })
            | Self::License(License { newer, .. })
            | Self::Activation(Activation { newer, .. })
            | Self::SigningKey(SigningKey { newer, .. })
            | Self::OfflineKey(OfflineKey { newer, .. }) => Some(newer),
            Self::Order(order) => Some(&order.newer),
            Self::RevocationList(_) | Self::Newer(_) => None,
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

impl Serialize for NewerRecord {
    fn serialize<S: Serializer>(&self, to: S) -> Result<S::Ok, S::Error> {
        to.collect_map([(&self.kind, &self.fields)])
    }
}

/// Derived, this would buffer every record in order to try the last variant, which doubles the time of a load.
impl<'de> Deserialize<'de> for Record {
    fn deserialize<D: Deserializer<'de>>(from: D) -> Result<Self, D::Error> {
        from.deserialize_map(RecordVisitor)
    }
}

struct RecordVisitor;

impl<'de> de::Visitor<'de> for RecordVisitor {
    type Value = Record;

    fn expecting(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        f.write_str("a record under the name of its kind")
    }

    fn visit_map<A: de::MapAccess<'de>>(self, mut map: A) -> Result<Record, A::Error> {
        let kind: String = map.next_key()?.ok_or_else(|| de::Error::invalid_length(0, &self))?;
        Ok(match kind.as_str() {
            "settings" => Record::Settings(map.next_value()?),
            "product" => Record::Product(map.next_value()?),
            "tier" => Record::Tier(map.next_value()?),
            "customer" => Record::Customer(map.next_value()?),
            "license" => Record::License(map.next_value()?),
            "activation" => Record::Activation(map.next_value()?),
            "order" => Record::Order(map.next_value()?),
            "signing_key" => Record::SigningKey(map.next_value()?),
            "token" => Record::OfflineKey(map.next_value()?),
            "revocation_list" => Record::RevocationList(map.next_value()?),
            _ => Record::Newer(NewerRecord { kind, fields: map.next_value()? }),
        })
    }
}
