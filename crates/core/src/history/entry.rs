//! The commit log: the audit trail and the sync feed in one.

use serde::Serialize;

use super::difference::{Difference, of_change};
use crate::{
    LicenseId, LicenseKey, Time,
    command::Envelope,
    records::{Change, Record, fields},
};

/// A command that took effect: who did what, and every record before and after.
#[derive(Debug, Clone, PartialEq, Serialize)]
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

impl Entry {
    pub fn license(&self) -> Option<LicenseId> {
        self.envelope
            .command
            .license()
            .or_else(|| self.changes.iter().find_map(|change| change.record()?.license()))
    }

    /// Each field that changed, in words.
    pub fn differences(&self) -> Vec<Difference> {
        self.changes.iter().flat_map(of_change).collect()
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
        fields::rewrite_prose(&mut value, false, &|text| LicenseKey::mask_in(key.as_ref(), text));
        value.to_string()
    }
}
