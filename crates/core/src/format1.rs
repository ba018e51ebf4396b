//! The log as format 1 has it: for its desks, its servers and its databases.
//!
//! A format-1 desk recomputes the hash over each body, refuses a command, a kind of record or a field of a tier or product
//! that it does not know, and ignores other unknown fields.

use serde::{Deserialize, Serialize};
use serde_json::{Value, json};
use sha2::{Digest, Sha256};

use crate::{
    access::Actor,
    command::{Command, Swap},
    history::{self, Entry},
    license::{Amendment, LicenseEdit},
    order::OrderEffect,
    records::{Change, Record, fields},
};

const COMMANDS: [&str; 24] = [
    "issue",
    "import",
    "change_tier",
    "renew",
    "extend",
    "suspend",
    "resume",
    "cancel",
    "revoke",
    "rekey",
    "amend",
    "set_add_on",
    "activate",
    "deactivate",
    "edit_customer",
    "edit_catalog",
    "edit_settings",
    "add_signing_key",
    "use_signing_key",
    "mark_compromised",
    "record_token",
    "revoke_token",
    "record_revocation_list",
    "undo",
];
const TIER_FIELDS: [&str; 18] = [
    "key",
    "name",
    "products",
    "features",
    "limits",
    "quotas",
    "term",
    "updates_term",
    "trial",
    "price",
    "currency",
    "binding",
    "max_activations",
    "require_binding",
    "grace_days",
    "key_type",
    "archived",
    "position",
];
const PRODUCT_FIELDS: [&str; 7] = ["code", "name", "repo", "aliases", "private_feed", "archived", "position"];

#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Hello {
    pub server_id: String,
    pub actor: Actor,
    /// Zero where it has no records.
    pub head: i64,
}

#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Cursor {
    pub seq: i64,
    pub hash: String,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Commit {
    pub seq: i64,
    pub hash: String,
    pub body: String,
}

impl Cursor {
    /// Appends `body` and moves on to it.
    pub fn append(&mut self, body: String) -> Commit {
        self.seq += 1;
        let digest =
            Sha256::new().chain_update(&self.hash).chain_update(self.seq.to_be_bytes()).chain_update(&body);
        self.hash = hex::encode(digest.finalize());
        Commit { seq: self.seq, hash: self.hash.clone(), body }
    }

    /// Moves on to `commit`, and says whether it follows from here.
    pub fn follow(&mut self, commit: &Commit) -> bool {
        let follows = self.append(commit.body.clone()) == *commit;
        (self.seq, self.hash) = (commit.seq, commit.hash.clone());
        follows
    }
}

impl Commit {
    /// Appends it to today's chain. Its hash is the salt, so that a server and its desks each arrive at the same chain.
    pub fn upgraded(self, head: &mut history::Cursor, entry: &Entry) -> history::Commit {
        head.seq = self.seq - 1;
        head.append(self.hash, entry.is_routine(), self.body)
    }
}

/// Whether a format-1 server would take all of `command`.
pub fn knows(command: &Command) -> bool {
    let has_new_field = if let Command::EditCatalog { tiers, .. } = command {
        let is_new = |name: &String| !TIER_FIELDS.contains(&name.as_str());
        tiers
            .iter()
            .flat_map(|swap| swap.from.iter().chain(&swap.to))
            .any(|tier| fields::object(tier).keys().any(is_new))
    } else {
        matches!(command, Command::EditSettings(swap) if swap.from.customer_page != swap.to.customer_page || swap.from.dev_sites != swap.to.dev_sites)
            || matches!(command, Command::License(LicenseEdit::Resume { order: Some(_), .. }))
            || matches!(command, Command::Import { license, .. } if license.stripe_subscription.is_some())
    };
    has_name(command) && !has_new_field && command.order().is_none()
}

pub fn has_record(record: &Record) -> bool {
    !matches!(record, Record::Newer(_) | Record::Order(_))
}

fn has_name(command: &Command) -> bool {
    fields::object(command).keys().next().is_some_and(|name| COMMANDS.contains(&name.as_str()))
}

/// The edit by which such a desk can hand an order's effect back to a restored server.
fn edit_for(effect: &OrderEffect) -> Option<LicenseEdit> {
    let (before, after) = effect.license?;
    let (license, period) =
        (after.id, (before.period != after.period).then(|| Swap::new(before.period, after.period)));
    Some(if effect.cancelled() {
        LicenseEdit::Cancel { license }
    } else if effect.suspended() {
        LicenseEdit::Suspend { license, suspension: after.first_suspension()? }
    } else if effect.changed_tier() {
        let tier = Swap::new(before.tier.clone(), after.tier.clone());
        LicenseEdit::ChangeTier {
            license,
            tier,
            proration: effect.order.proration.unwrap_or_default(),
            period,
        }
    } else if effect.renewed() {
        LicenseEdit::Renew { license, period: period? }
    } else {
        LicenseEdit::Amend { license, amendment: Amendment { period: Some(period?), ..Amendment::default() } }
    })
}

/// `entry` as a format-1 desk can read it. `None` where it changes no record that such a desk has.
pub fn body(mut entry: Entry) -> Option<String> {
    // Entries have other places in this format's log.
    if std::mem::take(&mut entry.removes).is_erasure() {
        entry.changes = entry.changes.into_iter().filter_map(|change| as_edit(change.after?)).collect();
    }
    if let Some(edit) = entry.order_effect().and_then(|effect| edit_for(&effect)) {
        entry.envelope.command = Command::License(edit);
    }
    entry.changes.retain(|change| change.record().is_some_and(has_record));
    entry.changes.first()?;
    for record in
        entry.changes.iter_mut().flat_map(|change| change.before.iter_mut().chain(&mut change.after))
    {
        if let Record::License(license) = record {
            license.suspension = license.first_suspension();
        }
    }
    if !has_name(&entry.envelope.command) {
        // It needs only the changes. This names no record, and is refused if it is ever sent back.
        entry.envelope.command = Command::Undo { change: entry.envelope.id };
    }
    let mut body = json!(entry);
    for change in body["changes"].as_array_mut()? {
        for record in change.as_object_mut()?.values_mut() {
            keep_only(record.get_mut("tier"), &TIER_FIELDS);
            keep_only(record.get_mut("product"), &PRODUCT_FIELDS);
        }
    }
    for (list, known) in [("tiers", &TIER_FIELDS[..]), ("products", &PRODUCT_FIELDS[..])] {
        let swaps =
            body.pointer_mut(&format!("/envelope/command/edit_catalog/{list}")).and_then(Value::as_array_mut);
        for item in
            swaps.into_iter().flatten().filter_map(Value::as_object_mut).flat_map(|swap| swap.values_mut())
        {
            keep_only(Some(item), known);
        }
    }
    Some(body.to_string())
}

/// A format-1 desk writes over a record only where `before` is there and differs. It keeps an erased customer's sites,
/// since removing one takes its name.
fn as_edit(after: Record) -> Option<Change> {
    let mut before = after.clone();
    match &mut before {
        Record::Customer(customer) => customer.name = Some("(erased)".to_owned()),
        Record::License(license) => license.notes = "(erased)".to_owned(),
        Record::OfflineKey(key) => key.issued_by.clear(),
        Record::Settings(_)
        | Record::Product(_)
        | Record::Tier(_)
        | Record::Activation(_)
        | Record::Order(_)
        | Record::SigningKey(_)
        | Record::RevocationList(_)
        | Record::Newer(_) => return None,
    }
    Some(Change { before: Some(before), after: Some(after) })
}

fn keep_only(item: Option<&mut Value>, known: &[&str]) {
    if let Some(Value::Object(fields)) = item {
        fields.retain(|name, _| known.contains(&name.as_str()));
    }
}
