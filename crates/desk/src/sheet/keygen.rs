//! Pages from Keygen's API, joined into a row for each license. They may be in any order, in a list or one after another.

use std::{collections::HashMap, io::BufReader, path::Path};

use encoding_rs::Encoding;
use keydesk_core::{Result, text};
use serde::{Deserialize, Deserializer};
use serde_json::Value;

use super::{
    delimited::decoded,
    table::{Row, refused},
};

const COLUMNS: [&str; 14] = [
    "key",
    "policy",
    "status",
    "suspended",
    "email",
    "name",
    "customer_ref",
    "expiry",
    "created",
    "max_machines",
    "activations",
    "activated_at",
    "keygen_id",
    "notes",
];

/// A resource, or a page of them.
#[derive(Default, Deserialize)]
#[serde(default)]
struct Item {
    data: Vec<Item>,
    errors: Vec<Value>,
    id: String,
    #[serde(rename = "type")]
    kind: String,
    attributes: Box<Attributes>,
    relationships: HashMap<String, Related>,
}

#[derive(Default, Deserialize)]
#[serde(default, rename_all = "camelCase")]
struct Attributes {
    key: Option<String>,
    name: Option<String>,
    status: Option<String>,
    suspended: Option<bool>,
    expiry: Option<String>,
    created: Option<String>,
    /// The inner `None` is unlimited.
    #[serde(deserialize_with = "present")]
    max_machines: Option<Option<i64>>,
    metadata: Option<serde_json::Map<String, Value>>,
    fingerprint: Option<String>,
    email: Option<String>,
    full_name: Option<String>,
    first_name: Option<String>,
    last_name: Option<String>,
}

#[derive(Default, Deserialize)]
#[serde(default)]
struct Related {
    data: Option<Named>,
    meta: Option<Counted>,
}

#[derive(Deserialize)]
struct Named {
    id: String,
}

#[derive(Deserialize)]
struct Counted {
    count: Option<usize>,
}

fn present<'de, D: Deserializer<'de>>(json: D) -> Result<Option<Option<i64>>, D::Error> {
    Option::deserialize(json).map(Some)
}

/// `start` is the start of a JSON file.
pub(super) fn is_keygens(start: &str) -> bool {
    let compact: String = start.split_whitespace().collect();
    let first = compact.trim_start_matches(['[', '{']);
    ["\"data\":", "\"links\":", "\"errors\":"].iter().any(|name| first.starts_with(name))
        || compact.contains("\"attributes\":{")
}

/// Gives the rows under their header, and notes on the pages that are missing.
pub(super) fn read(
    path: &Path,
    encoding: &'static Encoding,
    is_list: bool,
) -> Result<(Vec<Row>, Vec<String>)> {
    let json = serde_json::Deserializer::from_reader(BufReader::new(decoded(path, encoding)?));
    let pages: serde_json::Result<Vec<Vec<Item>>> = if is_list {
        json.into_iter().collect()
    } else {
        json.into_iter().collect::<Result<_, _>>().map(|pages| vec![pages])
    };
    let pages =
        pages.map_err(|error| refused(format!("These are not whole pages from Keygen's API: {error}.")))?;
    if let Some(error) = pages.iter().flatten().find_map(|page| page.errors.first()) {
        let detail = text::quoted(error["detail"].as_str().unwrap_or_default());
        return Err(refused(format!("One page is an error from Keygen: {detail}. Fetch that page again.")));
    }
    let items = Vec::from_iter(pages.iter().flatten().flat_map(|page| page.data.iter().chain([page])));
    let by_id: HashMap<&str, &Item> = items.iter().map(|item| (item.id.as_str(), *item)).collect();
    // Pages overlap where something was added while they were fetched.
    let of_kind = |kind: &'static str| {
        items
            .iter()
            .copied()
            .filter(|item| std::ptr::eq(by_id[item.id.as_str()], *item))
            .filter(move |item| item.kind == kind)
    };
    let mut machines = HashMap::<&str, Vec<&Attributes>>::new();
    for machine in of_kind("machines") {
        machines.entry(machine.related("license").unwrap_or_default()).or_default().push(&machine.attributes);
    }
    machines.values_mut().for_each(|own| own.sort_by_key(|machine| &machine.created));

    let mut rows = vec![Row { number: 0, cells: COLUMNS.map(str::to_owned).into(), numeric: Vec::new() }];
    let (mut lacking_machines, mut lacking_owners) = (0, 0);
    for license in of_kind("licenses") {
        let own = machines.get(license.id.as_str()).map_or(&[][..], Vec::as_slice);
        let counted = license.relationships.get("machines").and_then(|related| related.meta.as_ref()?.count);
        lacking_machines += counted.unwrap_or(0).saturating_sub(own.len());
        lacking_owners += usize::from(license.owner().is_some_and(|id| !by_id.contains_key(id)));
        rows.push(Row { number: rows.len(), cells: license.cells(&by_id, own).into(), numeric: Vec::new() });
    }
    if rows.len() == 1 {
        return Err(refused("These pages from Keygen's API hold no license. Add the pages of /licenses."));
    }
    let notes = [
        (lacking_machines > 0).then(|| {
            format!(
                "The file lacks {}, which would have to activate again. Add every page of /machines.",
                text::counted(lacking_machines, "machine")
            )
        }),
        (lacking_owners > 0).then(|| {
            format!(
                "The file lacks the owner of {}, who then has no email address. Add every page of /users.",
                text::counted(lacking_owners, "license")
            )
        }),
    ];
    Ok((rows, notes.into_iter().flatten().collect()))
}

impl Item {
    fn related(&self, name: &str) -> Option<&str> {
        Some(&self.relationships.get(name)?.data.as_ref()?.id)
    }

    fn owner(&self) -> Option<&str> {
        self.related("owner").or(self.related("user"))
    }

    /// As `COLUMNS` has them.
    fn cells(&self, by_id: &HashMap<&str, &Self>, machines: &[&Attributes]) -> [String; 14] {
        let found = |id: Option<&str>| Some(&*by_id.get(id?)?.attributes);
        let (own, policy, user) = (&self.attributes, found(self.related("policy")), found(self.owner()));
        let email = user.and_then(|user| user.email.clone());
        let person = user.and_then(|user| {
            let parts = [&user.first_name, &user.last_name].into_iter().flatten().cloned();
            user.full_name.clone().or(parts.reduce(|first, last| first + " " + &last))
        });
        let reference = self
            .owner()
            .map_or_else(|| format!("Keygen license {}", self.id), |id| format!("Keygen user {id}"));
        let seats = own.max_machines.or(policy.and_then(|policy| policy.max_machines));
        let each = |line: fn(&Attributes) -> Option<String>| {
            Some(Vec::from_iter(machines.iter().copied().filter_map(line)).join("\n"))
        };
        let metadata = own.metadata.clone().filter(|metadata| !metadata.is_empty());
        [
            own.key.clone(),
            policy.and_then(|policy| policy.name.clone()).or(self.related("policy").map(str::to_owned)),
            own.status.clone(),
            own.suspended.map(|is| is.to_string()),
            email.clone(),
            person.or(own.name.clone().filter(|_| self.owner().is_none())),
            email.is_none().then_some(reference),
            own.expiry.clone(),
            own.created.clone(),
            seats.map(|most| text::limit_words(most.unwrap_or(-1))),
            each(|machine| Some(format!("machine:{}", machine.fingerprint.as_ref()?))),
            each(|machine| machine.created.clone()),
            // Installed products name their license by this id.
            Some(self.id.clone()),
            metadata.map(|metadata| {
                format!("Keygen's metadata: {}", Value::Object(metadata)).chars().take(5000).collect()
            }),
        ]
        .map(|cell| cell.unwrap_or_default().trim().to_owned())
    }
}
