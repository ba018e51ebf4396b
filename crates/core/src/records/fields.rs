//! Records seen as named fields.

use std::collections::{BTreeMap, BTreeSet};

use serde::Serialize;
use serde_json::{Map, Value};

/// Maps whose entries are edited one by one, so each entry is a field of its own.
const NESTED: [&str; 8] =
    ["add_ons", "notes", "adjustments", "offline_requests", "overrides", "features", "limits", "quotas"];

/// `"tier"`, or `"add_ons hrm"` for an entry of a nested map.
pub(crate) type Fields = BTreeMap<String, Value>;

pub(crate) fn value<T: Serialize>(item: &T) -> Value {
    serde_json::to_value(item).unwrap_or_default()
}

pub(crate) fn object<T: Serialize>(item: &T) -> Map<String, Value> {
    if let Value::Object(map) = value(item) { map } else { Map::new() }
}

pub(crate) fn fields<T: Serialize>(item: &T) -> Fields {
    let mut fields = Fields::new();
    for (name, value) in object(item) {
        match value {
            Value::Null => {}
            Value::Object(map) if NESTED.contains(&name.as_str()) => {
                fields.extend(map.into_iter().map(|(key, value)| (format!("{name} {key}"), value)));
            }
            value @ (Value::Bool(_)
            | Value::Number(_)
            | Value::String(_)
            | Value::Array(_)
            | Value::Object(_)) => drop(fields.insert(name, value)),
        }
    }
    fields
}

pub(crate) fn changed(from: &Fields, to: &Fields) -> Vec<(String, Value, Value)> {
    let names: BTreeSet<&String> = from.keys().chain(to.keys()).collect();
    let at = |fields: &Fields, name: &str| fields.get(name).cloned().unwrap_or_default();
    names
        .into_iter()
        .map(|name| (name.clone(), at(from, name), at(to, name)))
        .filter(|(_, a, b)| a != b)
        .collect()
}
