//! Living beside a newer release.
//!
//! A release adds commands, record kinds and top-level fields of records. It never gives a known field a new kind of
//! value, and leaves a new field out while it has its default. So an older one can keep whatever it does not know.
//! Where a new field changes a verdict, the record also names that feature in `requires`.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};
use serde_json::Value;

use crate::{Code, Error, Result, text};

pub const VERSION: &str = env!("CARGO_PKG_VERSION");

/// What this release can do beyond format 1. Each has the words for a desk whose server lacks it.
pub const FEATURES: [(&str, &str); 7] = [
    ("erasure", "erasing or exporting a customer"),
    ("desks", "listing desks, and removing their copies"),
    ("put_back", "putting back records that a restore lost"),
    ("sales", "orders, Stripe, mail set-up and the customer's page"),
    ("customers", "transfers, merges, notes on customers, reinstating and your own development sites"),
    ("releases", "plain files, notes and other details of a release, and Gitea's webhook"),
    ("operations", "the server's health, API tokens that expire, and new secrets for webhooks"),
];

pub fn features() -> Vec<String> {
    FEATURES.iter().map(|(name, _)| (*name).to_owned()).collect()
}

pub fn has_feature(name: &str) -> bool {
    FEATURES.iter().any(|(known, _)| *known == name)
}

/// The fields of a record that this release does not know.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(transparent)]
pub struct NewerFields(BTreeMap<String, Value>);

impl NewerFields {
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Refuses where the record has a rule that this release lacks, since any verdict on it might be wrong.
    pub(crate) fn require_understood(&self, noun: &str) -> Result<()> {
        let required = self.0.get("requires").and_then(Value::as_array).into_iter().flatten();
        match required.map(|name| name.as_str().unwrap_or_default()).find(|name| !has_feature(name)) {
            None => Ok(()),
            Some(name) => Err(Error::new(
                Code::NewerVersion,
                format!(
                    "This {noun} uses {}, which this Keydesk does not know. Update Keydesk to change or check this.",
                    text::quoted(name)
                ),
            )),
        }
    }

    /// Nobody sets a field that they do not know.
    pub(crate) fn require_same(&self, other: &Self) -> Result<()> {
        match self.0.keys().chain(other.0.keys()).find(|name| self.0.get(*name) != other.0.get(*name)) {
            None => Ok(()),
            Some(name) => Err(unknown("field", name)),
        }
    }
}

pub(crate) fn unknown(noun: &str, name: &str) -> Error {
    let name = text::quoted(name);
    Error::new(
        Code::NewerVersion,
        format!(
            "Keydesk {VERSION} does not know the {noun} {name}. Update Keydesk on the older side, then try again."
        ),
    )
}
