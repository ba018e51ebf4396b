//! Changes to fields, in words.

use serde::{Deserialize, Serialize};
use serde_json::Value;
use specta::Type;
use utoipa::ToSchema;

use crate::{
    Conflict, LicenseKey, Period,
    catalog::{Catalog, Tier},
    customer::Customer,
    license::{AddOn, Suspension},
    order::OrderSuspension,
    records::{
        Change, Record,
        fields::{changed, fields, object},
    },
    text, time,
};

/// Bookkeeping that nobody edits.
const UNSHOWN: [&str; 18] = [
    "former_emails",
    "merged",
    "merged_into",
    "renewed_on",
    "converted_on",
    "id",
    "customer",
    "license",
    "position",
    "rank",
    "issued_at",
    "claims",
    "text",
    "public",
    "adjustments",
    "former_keys",
    "offline_requests",
    "suspension_reason",
];

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, Type, ToSchema)]
pub struct Difference {
    pub field: String,
    pub from: String,
    pub to: String,
    #[serde(skip)]
    pub kind: FieldKind,
}

/// The fields that a screen words in its own way.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum FieldKind {
    /// Its values are tier keys.
    Tier,
    /// Its values are lists of product codes.
    Products,
    Key,
    Expiry,
    Seats,
    /// Suspended, cancelled or revoked.
    State,
    #[default]
    Other,
}

impl FieldKind {
    fn of(name: &str) -> Self {
        match name {
            "tier" => Self::Tier,
            "products" => Self::Products,
            "key" => Self::Key,
            "period" => Self::Expiry,
            "overrides seats" => Self::Seats,
            "suspension" | "order_suspensions" | "cancelled" | "revoked" => Self::State,
            _ => Self::Other,
        }
    }

    /// What the catalog does not hold stays as it is.
    fn show_names(self, catalog: &Catalog, value: &mut String) {
        *value = match self {
            Self::Tier => catalog.tier_name(value).to_owned(),
            Self::Products if value == Tier::EVERY_PRODUCT => "every product".to_owned(),
            Self::Products => text::listed(value.split(", ").map(|code| catalog.product_name(code))),
            Self::Key | Self::Expiry | Self::Seats | Self::State | Self::Other => return,
        };
    }
}

impl Difference {
    /// Puts the names of tiers and products in place of their keys, which is what JSON gives to programs.
    pub fn show_names(&mut self, catalog: &Catalog) {
        [&mut self.from, &mut self.to].into_iter().for_each(|value| self.kind.show_names(catalog, value));
    }
}

pub(crate) fn differences(before: &Record, after: &Record) -> Vec<Difference> {
    let [from, to] = [before, after].map(|record| fields(&object(record).into_values().next()));
    let shown = changed(&from, &to)
        .into_iter()
        .filter(|(name, ..)| !UNSHOWN.contains(&name.split(' ').next().unwrap_or_default()));
    let said = |name: &str, value: &Value, record: &Record| {
        if let Record::Tier(tier) = record
            && let Some(price) = tier.money().filter(|_| name == "price")
        {
            return price.to_string();
        }
        words(name, value)
    };
    let worded = |(name, from, to): (String, Value, Value)| Difference {
        field: label(&name),
        kind: FieldKind::of(&name),
        from: said(&name, &from, before),
        to: said(&name, &to, after),
    };
    shown.map(worded).collect()
}

pub(crate) fn of_change(change: &Change) -> Vec<Difference> {
    let (Some(before), Some(after)) = (&change.before, &change.after) else { return Vec::new() };
    let owner = match after {
        Record::Tier(tier) => &tier.name,
        Record::Product(product) => &product.name,
        Record::SigningKey(key) => &key.kid,
        Record::Order(_) | Record::Customer(Customer { merged_into: Some(_), .. }) => return Vec::new(),
        Record::Settings(_)
        | Record::Customer(_)
        | Record::License(_)
        | Record::Activation(_)
        | Record::OfflineKey(_)
        | Record::RevocationList(_)
        | Record::Newer(_) => return differences(before, after),
    };
    let owned = |one: Difference| Difference { field: format!("{owner}: {}", one.field), ..one };
    differences(before, after).into_iter().map(owned).collect()
}

impl Conflict {
    pub(crate) fn between(field: &str, values: [Value; 3]) -> Self {
        let [was, mine, theirs] = values.map(|value| words(field, &value));
        Self { field: label(field), was, mine, theirs }
    }

    /// Like `Difference::show_names`. A conflict comes from the server in words, so its label tells its field.
    pub fn show_names(&mut self, catalog: &Catalog) {
        let name = ["tier", "products"].into_iter().find(|name| label(name) == self.field);
        for value in [&mut self.was, &mut self.mine, &mut self.theirs] {
            FieldKind::of(name.unwrap_or_default()).show_names(catalog, value);
        }
    }
}

fn label(name: &str) -> String {
    match name.split_once(' ') {
        Some(("overrides", key)) => label(key),
        Some(("add_ons", key)) => format!("Add-on {key}"),
        Some(("notes", _)) => "Note".to_owned(),
        Some((map, key)) => format!("{} {key}", label(map.trim_end_matches('s'))),
        None if name == "order_suspensions" => "Suspension".to_owned(),
        None if name == "dev_sites" => "Development sites".to_owned(),
        None if name == "period" => "Expiry".to_owned(),
        None if name == "max_activations" => "Seats".to_owned(),
        None if name == "allowed_ips" => "Allowed IPs".to_owned(),
        None => text::capitalized(name).replace('_', " "),
    }
}

fn words(name: &str, value: &Value) -> String {
    let special = match name.split(' ').next().unwrap_or_default() {
        "key" => LicenseKey::deserialize(value).ok().map(|key| key.masked().reveal().to_owned()),
        "key_secret" => value.as_str().map(|_| "a secret".to_owned()),
        "cancelled" | "revoked" if value.is_null() => Some("no".to_owned()),
        "add_ons" => AddOn::deserialize(value).ok().map(|add_on| add_on.words()),
        "suspension" => {
            Suspension::deserialize(value).ok().map(|one| format!("since {}", time::words(one.since)))
        }
        "order_suspensions" => Vec::<OrderSuspension>::deserialize(value)
            .ok()
            .map(|all| text::listed(all.iter().map(|one| format!("since {}", time::words(one.since))))),
        "notes" => value["text"].as_str().map(str::to_owned),
        "former_keys" => Some("replaced keys".to_owned()),
        "period" => Period::deserialize(value).ok().map(|period| match period {
            Period::Until { expires_at, .. } => time::words(expires_at),
            Period::Lifetime { updates_from } => format!("never (from {updates_from})"),
        }),
        "quotas" => value["limit"]
            .as_i64()
            .zip(value["per"].as_str())
            .map(|(n, per)| format!("{} per {per}", text::limit_words(n))),
        _ => None,
    };
    special.unwrap_or_else(|| plain_words(value))
}

fn plain_words(value: &Value) -> String {
    match value {
        Value::String(text) if !text.is_empty() => text.clone(),
        Value::Null | Value::String(_) => "none".to_owned(),
        Value::Bool(yes) => if *yes { "yes" } else { "no" }.to_owned(),
        Value::Number(number) => number.as_i64().map_or_else(|| number.to_string(), text::limit_words),
        Value::Array(items) => text::listed(items.iter().map(plain_words)),
        Value::Object(_) => value.to_string(),
    }
}

pub(crate) fn changed_fields(changes: &[Change]) -> String {
    text::listed(changes.iter().flat_map(of_change).map(|one| one.field.to_lowercase().replace("ips", "IPs")))
}
