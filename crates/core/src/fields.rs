//! Records seen as named fields: merging edits to different ones, and putting changes into words.

use std::collections::{BTreeMap, BTreeSet};

use serde::{Deserialize, Serialize, de::DeserializeOwned};
use serde_json::{Map, Value};
use specta::Type;
use utoipa::ToSchema;

use crate::{
    AddOn, Change, Code, Conflict, Error, LicenseKey, Money, Period, Record, Result, Suspension, Tier, text,
    time,
};

/// Maps whose entries are edited one by one, so each entry is a field of its own.
const NESTED: [&str; 5] = ["add_ons", "overrides", "features", "limits", "quotas"];
/// Bookkeeping that nobody edits.
const UNSHOWN: [&str; 9] =
    ["id", "customer", "license", "position", "rank", "issued_at", "claims", "text", "public"];

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, Type, ToSchema)]
pub struct Difference {
    pub field: String,
    pub from: String,
    pub to: String,
}

/// What to do about a field that both sides changed.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Overlap {
    /// Refuse, unless both gave it the same value.
    AcceptEqual,
    Refuse,
    TakeMine,
}

/// `"tier"`, or `"add_ons hrm"` for an entry of a nested map.
type Fields = BTreeMap<String, Value>;

pub(crate) fn value<T: Serialize>(item: &T) -> Value {
    serde_json::to_value(item).unwrap_or_default()
}

pub(crate) fn object<T: Serialize>(item: &T) -> Map<String, Value> {
    if let Value::Object(map) = value(item) { map } else { Map::new() }
}

fn fields<T: Serialize>(item: &T) -> Fields {
    let mut fields = Fields::new();
    for (name, value) in object(item) {
        match value {
            Value::Null => {}
            Value::Object(map) if NESTED.contains(&name.as_str()) => {
                fields.extend(map.into_iter().map(|(key, value)| (format!("{name} {key}"), value)));
            }
            value => drop(fields.insert(name, value)),
        }
    }
    fields
}

fn changed(from: &Fields, to: &Fields) -> Vec<(String, Value, Value)> {
    let names: BTreeSet<&String> = from.keys().chain(to.keys()).collect();
    let at = |fields: &Fields, name: &str| fields.get(name).cloned().unwrap_or_default();
    names
        .into_iter()
        .map(|name| (name.clone(), at(from, name), at(to, name)))
        .filter(|(_, a, b)| a != b)
        .collect()
}

/// Carries the edit from `base` to `mine` over to `current`, field by field.
pub(crate) fn merge<T>(base: &T, mine: &T, current: &T, overlap: Overlap) -> Result<T>
where
    T: Clone + PartialEq + Serialize + DeserializeOwned,
{
    if base == current {
        return Ok(mine.clone());
    }
    let mut merged = fields(current);
    for (name, was, wanted) in changed(&fields(base), &fields(mine)) {
        let theirs = merged.remove(&name).unwrap_or_default();
        let agreed = overlap == Overlap::TakeMine || (overlap == Overlap::AcceptEqual && theirs == wanted);
        if theirs != was && !agreed {
            return Err(Conflict::between(&name, [was, wanted, theirs]).into());
        }
        merged.insert(name, wanted);
    }
    let mut whole = Value::Object(Map::new());
    for (name, value) in merged.into_iter().filter(|(_, value)| !value.is_null()) {
        match name.split_once(' ') {
            Some((map, key)) => whole[map][key] = value,
            None => whole[name] = value,
        }
    }
    serde_json::from_value(whole)
        .map_err(|error| Error::new(Code::Conflict, format!("The edits do not merge: {error}.")))
}

pub(crate) fn differences(before: &Record, after: &Record) -> Vec<Difference> {
    let [from, to] = [before, after].map(|record| fields(&object(record).into_values().next()));
    let shown = changed(&from, &to).into_iter().filter(|(name, ..)| !UNSHOWN.contains(&name.as_str()));
    let said = |name: &str, value: &Value, record: &Record| match record {
        Record::Tier(Tier { price: Some(minor), currency: Some(currency), .. }) if name == "price" => {
            Money { minor: *minor, currency: currency.clone() }.to_string()
        }
        _ => words(name, value),
    };
    let worded = |(name, from, to): (String, Value, Value)| Difference {
        field: label(&name),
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
        _ => return differences(before, after),
    };
    let owned = |one: Difference| Difference { field: format!("{owner}: {}", one.field), ..one };
    differences(before, after).into_iter().map(owned).collect()
}

impl Conflict {
    pub(crate) fn between(field: &str, values: [Value; 3]) -> Self {
        let [was, mine, theirs] = values.map(|value| words(field, &value));
        Self { field: label(field), was, mine, theirs }
    }
}

fn label(name: &str) -> String {
    match name.split_once(' ') {
        Some(("overrides", key)) => label(key),
        Some(("add_ons", key)) => format!("Add-on {key}"),
        Some((map, key)) => format!("{} {key}", label(map.trim_end_matches('s'))),
        None if name == "period" => "Expiry".to_owned(),
        None if name == "max_activations" => "Seats".to_owned(),
        None if name == "allowed_ips" => "Allowed IPs".to_owned(),
        None => name
            .chars()
            .take(1)
            .flat_map(char::to_uppercase)
            .chain(name.chars().skip(1))
            .collect::<String>()
            .replace('_', " "),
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
        "period" => Period::deserialize(value).ok().map(|period| match period {
            Period::Until { expires_at, .. } => time::words(expires_at),
            Period::Lifetime { updates_from } => format!("never (from {updates_from})"),
        }),
        "quotas" => value["limit"]
            .as_i64()
            .zip(value["per"].as_str())
            .map(|(n, per)| format!("{} per {per}", limit_words(n))),
        _ => None,
    };
    special.unwrap_or_else(|| plain_words(value))
}

fn plain_words(value: &Value) -> String {
    match value {
        Value::String(text) if !text.is_empty() => text.clone(),
        Value::Null | Value::String(_) => "none".to_owned(),
        Value::Bool(yes) => if *yes { "yes" } else { "no" }.to_owned(),
        Value::Number(number) => number.as_i64().map_or_else(|| number.to_string(), limit_words),
        Value::Array(items) => text::listed(items.iter().map(plain_words)),
        Value::Object(_) => value.to_string(),
    }
}

/// -1 is "unlimited".
pub fn limit_words(limit: i64) -> String {
    if limit == -1 { "unlimited".to_owned() } else { limit.to_string() }
}

/// Rewrites whatever staff typed: notes and reasons, at any depth. `prose` says that `value` is inside one.
pub(crate) fn rewrite_prose(value: &mut Value, prose: bool, rewrite: &dyn Fn(&str) -> String) {
    match value {
        Value::String(text) if prose => *text = rewrite(text),
        Value::Array(items) => items.iter_mut().for_each(|item| rewrite_prose(item, prose, rewrite)),
        Value::Object(map) => {
            for (name, item) in map {
                rewrite_prose(item, prose || name == "notes" || name == "reason", rewrite);
            }
        }
        _ => {}
    }
}
