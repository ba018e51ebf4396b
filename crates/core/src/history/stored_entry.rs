//! How an entry is written in a log. The hashes cover these bytes, so what they stand for never changes.
//!
//! A record that a command spells out is stored as a pointer into the command, and an edited record once, with the
//! former values of the fields that changed. That halves the log of an import or a bulk change.

use std::borrow::Cow;

use serde::{Deserialize, Serialize};
use serde_json::{Map, Value};

use super::entry::{Entry, Removal};
use crate::{
    Result, Time,
    command::{Command, Envelope},
    newer::NewerFields,
    records::{Change, Record, fields},
    seat::Activation,
};

#[derive(Serialize, Deserialize)]
struct StoredEntry<'a> {
    envelope: Cow<'a, Envelope>,
    actor: Cow<'a, str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    reapplied_by: Option<Cow<'a, str>>,
    decided_at: Time,
    #[serde(skip_serializing_if = "Option::is_none")]
    subject: Option<Cow<'a, str>>,
    summary: Cow<'a, str>,
    changes: Vec<StoredChange<'a>>,
    #[serde(default, skip_serializing_if = "Removal::is_empty")]
    removes: Removal,
}

#[derive(Serialize, Deserialize)]
struct StoredChange<'a> {
    #[serde(skip_serializing_if = "Option::is_none")]
    before: Option<Cow<'a, Record>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    after: Option<Cow<'a, Record>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    created: Option<Pointer>,
    /// In place of `before`. Null is a field that was not there.
    #[serde(skip_serializing_if = "Option::is_none")]
    was: Option<Map<String, Value>>,
}

#[derive(Clone, Copy, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
enum Pointer {
    Customer,
    License,
    Order,
    /// The command's site at this place, which is also its rank.
    Site(u32),
}

impl Pointer {
    fn to(record: &Record, command: &Command) -> Option<Self> {
        if let Record::Order(order) = record {
            return (command.order() == Some(order)).then_some(Self::Order);
        }
        let (Command::Issue { license, customer, .. } | Command::Import { license, customer, .. }) = command
        else {
            return None;
        };
        match record {
            Record::Customer(one) => (one == customer).then_some(Self::Customer),
            Record::License(one) => (one == license).then_some(Self::License),
            Record::Activation(one) => {
                Some(Self::Site(one.rank)).filter(|site| site.follow(command).as_ref() == Some(record))
            }
            Record::Settings(_)
            | Record::Product(_)
            | Record::Tier(_)
            | Record::Order(_)
            | Record::SigningKey(_)
            | Record::OfflineKey(_)
            | Record::RevocationList(_)
            | Record::Newer(_) => None,
        }
    }

    fn follow(self, command: &Command) -> Option<Record> {
        match (self, command) {
            (Self::Customer, Command::Issue { customer, .. } | Command::Import { customer, .. }) => {
                Some(Record::Customer(customer.clone()))
            }
            (Self::License, Command::Issue { license, .. } | Command::Import { license, .. }) => {
                Some(Record::License(license.clone()))
            }
            (Self::Order, _) => command.order().cloned().map(Record::order),
            (Self::Site(rank), Command::Import { license, sites, .. }) => {
                let (site, activated_at) = sites.get(usize::try_from(rank).ok()?)?.clone();
                Some(Record::Activation(Activation {
                    license: license.id,
                    site,
                    activated_at,
                    rank,
                    development: false,
                    newer: NewerFields::default(),
                }))
            }
            _ => None,
        }
    }
}

fn former_values(before: &Record, after: &Record) -> Map<String, Value> {
    let [mut was, now] = [before, after].map(|record| match fields::object(record).into_values().next() {
        Some(Value::Object(fields)) => fields,
        _ => Map::new(),
    });
    for (name, value) in now {
        if *was.entry(&name).or_insert(Value::Null) == value {
            was.remove(&name);
        }
    }
    was
}

fn with_values(record: &Record, values: Map<String, Value>) -> Option<Record> {
    let mut record = fields::object(record);
    let fields = record.values_mut().next()?.as_object_mut()?;
    for (name, value) in values {
        if value.is_null() {
            fields.remove(&name)
        } else {
            fields.insert(name, value)
        };
    }
    serde_json::from_value(record.into()).ok()
}

impl<'a> From<&'a Entry> for StoredEntry<'a> {
    fn from(entry: &'a Entry) -> Self {
        let stored = |Change { before, after }: &'a Change| {
            let new = after.as_ref().filter(|_| before.is_none());
            let created = new.and_then(|record| Pointer::to(record, &entry.envelope.command));
            let after = after.as_ref().filter(|_| created.is_none());
            let was = before.as_ref().zip(after).map(|(before, after)| former_values(before, after));
            StoredChange {
                before: before.as_ref().filter(|_| was.is_none()).map(Cow::Borrowed),
                after: after.map(Cow::Borrowed),
                created,
                was,
            }
        };
        Self {
            envelope: Cow::Borrowed(&entry.envelope),
            actor: Cow::Borrowed(&entry.actor),
            decided_at: entry.decided_at,
            subject: entry.subject.as_deref().map(Cow::Borrowed),
            summary: Cow::Borrowed(&entry.summary),
            changes: match entry.is_incomplete() {
                // An erasure says what is left, and nothing of what it took.
                true => entry
                    .changes
                    .iter()
                    .filter_map(|change| change.after.as_ref())
                    .map(|after| StoredChange {
                        before: None,
                        after: Some(Cow::Borrowed(after)),
                        created: None,
                        was: None,
                    })
                    .collect(),
                false => entry.changes.iter().map(stored).collect(),
            },
            reapplied_by: entry.reapplied_by.as_deref().map(Cow::Borrowed),
            removes: entry.removes.clone(),
        }
    }
}

impl TryFrom<StoredEntry<'_>> for Entry {
    type Error = &'static str;

    fn try_from(stored: StoredEntry) -> Result<Self, Self::Error> {
        let envelope = stored.envelope.into_owned();
        let mut changes = Vec::with_capacity(stored.changes.len());
        for StoredChange { mut before, after, created, was } in stored.changes {
            if let Some((was, after)) = was.zip(after.as_deref()) {
                before = Some(Cow::Owned(
                    with_values(after, was).ok_or("a change's former values do not fit its record")?,
                ));
            }
            changes.push(match created.map(|pointer| pointer.follow(&envelope.command)) {
                Some(record) => {
                    Change::created(record.ok_or("a change names a record that its command lacks")?)
                }
                None => Change { before: before.map(Cow::into_owned), after: after.map(Cow::into_owned) },
            });
        }
        Ok(Self {
            envelope,
            actor: stored.actor.into_owned(),
            decided_at: stored.decided_at,
            subject: stored.subject.map(Cow::into_owned),
            summary: stored.summary.into_owned(),
            changes,
            reapplied_by: stored.reapplied_by.map(Cow::into_owned),
            removes: stored.removes,
        })
    }
}

impl Entry {
    pub fn body(&self) -> String {
        let mut body = Vec::with_capacity(1024);
        serde_json::to_writer(&mut body, &StoredEntry::from(self)).ok();
        String::from_utf8(body).unwrap_or_default()
    }
}

impl<'de> Deserialize<'de> for Entry {
    fn deserialize<D: serde::Deserializer<'de>>(from: D) -> Result<Self, D::Error> {
        StoredEntry::deserialize(from)?.try_into().map_err(serde::de::Error::custom)
    }
}
