//! How an entry is written in a log.
//!
//! A change that creates a record just as its command spells it out is stored as a pointer into the command, which
//! makes the log of an import two fifths smaller. What each pointer stands for is part of the format and never changes.

use std::borrow::Cow;

use serde::{Deserialize, Serialize};

use super::entry::Entry;
use crate::{
    Result, Time,
    command::{Command, Envelope},
    records::{Change, Record},
    seat::Activation,
};

#[derive(Serialize, Deserialize)]
struct StoredEntry<'a> {
    envelope: Cow<'a, Envelope>,
    actor: Cow<'a, str>,
    decided_at: Time,
    #[serde(skip_serializing_if = "Option::is_none")]
    subject: Option<Cow<'a, str>>,
    summary: Cow<'a, str>,
    changes: Vec<StoredChange<'a>>,
}

#[derive(Serialize, Deserialize)]
struct StoredChange<'a> {
    #[serde(skip_serializing_if = "Option::is_none")]
    before: Option<Cow<'a, Record>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    after: Option<Cow<'a, Record>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    created: Option<Pointer>,
}

#[derive(Clone, Copy, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
enum Pointer {
    Customer,
    License,
    /// The command's site at this place, which is also its rank.
    Site(u32),
}

impl Pointer {
    fn to(record: &Record, command: &Command) -> Option<Self> {
        let (Command::Issue { license, customer } | Command::Import { license, customer, .. }) = command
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
            | Record::SigningKey(_)
            | Record::OfflineKey(_)
            | Record::RevocationList(_) => None,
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
            (Self::Site(rank), Command::Import { license, sites, .. }) => {
                let (site, activated_at) = sites.get(usize::try_from(rank).ok()?)?.clone();
                Some(Record::Activation(Activation { license: license.id, site, activated_at, rank }))
            }
            _ => None,
        }
    }
}

impl<'a> From<&'a Entry> for StoredEntry<'a> {
    fn from(entry: &'a Entry) -> Self {
        let stored = |Change { before, after }: &'a Change| {
            let new = after.as_ref().filter(|_| before.is_none());
            let created = new.and_then(|record| Pointer::to(record, &entry.envelope.command));
            let after = after.as_ref().filter(|_| created.is_none());
            StoredChange {
                before: before.as_ref().map(Cow::Borrowed),
                after: after.map(Cow::Borrowed),
                created,
            }
        };
        Self {
            envelope: Cow::Borrowed(&entry.envelope),
            actor: Cow::Borrowed(&entry.actor),
            decided_at: entry.decided_at,
            subject: entry.subject.as_deref().map(Cow::Borrowed),
            summary: Cow::Borrowed(&entry.summary),
            changes: entry.changes.iter().map(stored).collect(),
        }
    }
}

impl TryFrom<StoredEntry<'_>> for Entry {
    type Error = &'static str;

    fn try_from(stored: StoredEntry) -> Result<Self, Self::Error> {
        let envelope = stored.envelope.into_owned();
        let mut changes = Vec::with_capacity(stored.changes.len());
        for StoredChange { before, after, created } in stored.changes {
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
