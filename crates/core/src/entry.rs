//! The commit log: the audit trail and the sync feed in one.

use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};

use crate::{
    Actor, Change, Code, Difference, Envelope, Error, LicenseId, Record, Records, Result, Time, decide,
    fields, stored_entry::StoredEntry, summary, text,
};

/// A command that took effect: who did what, and every record before and after.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "StoredEntry")]
pub struct Entry {
    pub envelope: Envelope,
    pub actor: String,
    /// By the server's clock once it is confirmed, so that a desk cannot backdate it.
    pub decided_at: Time,
    /// Whose license it was, as they were called at the time.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub subject: Option<String>,
    pub summary: String,
    pub changes: Vec<Change>,
}

/// A place in the log. The hash covers every entry up to it, so a restored or rewritten log does not match.
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Cursor {
    pub seq: i64,
    pub hash: String,
}

/// An entry as it is stored and sent. The hash is over the body's exact bytes, which are never written anew.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Commit {
    pub seq: i64,
    pub hash: String,
    pub body: String,
}

impl Entry {
    /// Decides a command and applies it to `records`. `None` where it changes nothing.
    pub fn execute(
        records: &mut Records,
        envelope: &Envelope,
        actor: &Actor,
        now: Time,
    ) -> Result<Option<Self>> {
        text::optional_line(envelope.reason.as_deref(), "reason").map_err(|error| error.at("reason"))?;
        let changes = decide(records, &envelope.command, actor, now)?;
        if changes.is_empty() {
            return Ok(None);
        }
        let summary = summary::of(records, &envelope.command, &changes);
        let mut entry = Self {
            envelope: envelope.clone(),
            actor: actor.name.clone(),
            decided_at: now,
            subject: None,
            summary,
            changes,
        };
        let earlier = entry.customer_label(records);
        entry.changes.iter().for_each(|change| records.apply(change));
        entry.subject = entry.customer_label(records).or(earlier);
        records.remember(&entry);
        Ok(Some(entry))
    }

    pub fn license(&self) -> Option<LicenseId> {
        self.envelope
            .command
            .license()
            .or_else(|| self.changes.iter().find_map(|change| change.record()?.license()))
    }

    /// Each field that changed, in words.
    pub fn differences(&self) -> Vec<Difference> {
        self.changes.iter().flat_map(fields::of_change).collect()
    }

    /// For a viewer: no key or secret anywhere, not even one that was pasted into a note.
    pub fn masked_body(mut self) -> String {
        let mut key = None;
        self.envelope.command.mask();
        for record in
            self.changes.iter_mut().flat_map(|change| change.before.iter_mut().chain(&mut change.after))
        {
            if let Record::License(license) = record {
                key.get_or_insert_with(|| license.key.clone());
            }
            record.mask();
        }
        let mut value = fields::value(&self);
        fields::rewrite_prose(&mut value, false, &|text| crate::LicenseKey::mask_in(key.as_ref(), text));
        value.to_string()
    }

    pub fn body(&self) -> String {
        let mut body = Vec::with_capacity(1024);
        serde_json::to_writer(&mut body, &StoredEntry::from(self)).ok();
        String::from_utf8(body).unwrap_or_default()
    }

    fn customer_label(&self, records: &Records) -> Option<String> {
        let customer = match self.changes.first()?.record()? {
            Record::Customer(customer) => customer,
            _ => records.customer(records.license(self.license()?).ok()?.customer).ok()?,
        };
        Some(customer.label().to_owned())
    }
}

impl Cursor {
    /// Appends `body` and moves on to it.
    pub fn append(&mut self, body: String) -> Commit {
        self.seq += 1;
        let digest =
            Sha256::new().chain_update(&self.hash).chain_update(self.seq.to_be_bytes()).chain_update(&body);
        let mut digits = [0; 64];
        hex::encode_to_slice(digest.finalize(), &mut digits).ok();
        self.hash = String::from_utf8_lossy(&digits).into_owned();
        Commit { seq: self.seq, hash: self.hash.clone(), body }
    }
}

impl Commit {
    pub fn cursor(&self) -> Cursor {
        Cursor { seq: self.seq, hash: self.hash.clone() }
    }

    pub fn entry(&self) -> Result<Entry> {
        serde_json::from_str(&self.body).map_err(|error| {
            let message = format!(
                "Log entry {} cannot be read ({error}). If a newer Keydesk wrote it, update this one.",
                self.seq
            );
            Error::new(Code::Corrupt, message)
        })
    }
}
