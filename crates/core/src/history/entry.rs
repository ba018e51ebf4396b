//! One change, as the history holds it.

use serde::{Deserialize, Serialize};

use super::difference::{Difference, of_change};
use crate::{
    LicenseId, LicenseKey, Time,
    command::{Command, Envelope, FirstMade, ServerCommand},
    license::LicenseEdit,
    order::OrderEffect,
    records::{Change, Record, fields, prose},
};

/// A command that took effect: who did what, and every record before and after.
#[derive(Debug, Clone, PartialEq, Serialize)]
pub struct Entry {
    pub envelope: Envelope,
    /// Who first made it.
    pub actor: String,
    /// Who handed it back to a server that had lost it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub reapplied_by: Option<String>,
    /// By the server's clock once it is confirmed, so that a desk cannot backdate it.
    pub decided_at: Time,
    /// Whose license it was, as they were called at the time.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub subject: Option<String>,
    pub summary: String,
    pub changes: Vec<Change>,
    #[serde(skip_serializing_if = "Removal::is_empty")]
    pub removes: Removal,
}

/// The earlier entries that an entry takes out of the log. A desk needs no understanding of the command to follow it.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct Removal {
    /// Set for an erasure. These entries keep their place and their hash, and lose their body.
    pub erased: Option<Vec<i64>>,
    /// Routine entries up to this one are deleted.
    pub folded_through: Option<i64>,
}

impl Removal {
    pub(crate) fn by(command: &Command) -> Self {
        if let Command::Server(ServerCommand::EraseCustomer { entries, .. }) = command {
            return Self { erased: Some(entries.clone()), folded_through: None };
        }
        let Command::Server(ServerCommand::Fold { through, .. }) = command else { return Self::default() };
        Self { erased: None, folded_through: Some(*through) }
    }

    pub fn is_empty(&self) -> bool {
        *self == Self::default()
    }

    pub fn is_erasure(&self) -> bool {
        self.erased.is_some()
    }
}

/// What the history calls whoever asks with a license key.
pub const SITE_ACTOR: &str = "Customer's site";

impl Entry {
    pub fn license(&self) -> Option<LicenseId> {
        self.envelope.command.license().or_else(|| {
            let mut licenses = self.licenses();
            licenses.next().filter(|first| licenses.all(|other| other == *first))
        })
    }

    /// The license of each change that has one.
    pub fn licenses(&self) -> impl Iterator<Item = LicenseId> {
        self.changes.iter().filter_map(|change| change.record()?.license())
    }

    pub fn order_effect(&self) -> Option<OrderEffect<'_>> {
        self.envelope.command.order().and_then(|_| OrderEffect::of(&self.changes))
    }

    /// The `type` of each webhook event that announces it.
    pub fn event_types(&self) -> Vec<&'static str> {
        self.order_effect()
            .map_or_else(|| Vec::from_iter(self.envelope.command.event_type()), |effect| effect.event_types())
    }

    /// For one that goes back to a server that has lost it.
    pub fn keep_first_author(&mut self) {
        self.envelope.first.get_or_insert(FirstMade { actor: self.actor.clone(), at: self.decided_at });
    }

    /// A customer's own activation or deactivation, which is kept only for a time.
    pub fn is_routine(&self) -> bool {
        let is_seat = matches!(self.envelope.command, Command::Activate { .. } | Command::Deactivate { .. });
        is_seat && self.actor == SITE_ACTOR && self.reapplied_by.is_none()
    }

    /// Its changes are not all there, so records can neither be brought forward nor taken back by it.
    pub fn is_incomplete(&self) -> bool {
        matches!(
            self.envelope.command,
            Command::Erased { .. } | Command::Server(ServerCommand::EraseCustomer { .. })
        )
    }

    /// What an erasure leaves of it: who did what kind of thing to which license, and when.
    pub fn erased(self) -> Self {
        if matches!(self.envelope.command, Command::Erased { .. }) {
            return self;
        }
        let kind = self.envelope.command.event_type().unwrap_or("change").replace(['.', '_'], " ");
        let (command, summary) =
            (Command::Erased { license: self.license() }, format!("Details erased: {kind}"));
        let envelope = Envelope { command, reason: None, ..self.envelope };
        Self { envelope, summary, subject: None, changes: Vec::new(), removes: Removal::default(), ..self }
    }

    /// For one that has not taken effect, and whose customer has been erased: it can still be made, unless its command
    /// is itself about them.
    pub fn without_person(mut self) -> Self {
        if let Command::Order(order) = &mut self.envelope.command {
            order.buyer = None;
        }
        let is_impersonal = matches!(&self.envelope.command, Command::License(edit) if !matches!(edit, LicenseEdit::Amend { .. } | LicenseEdit::RequestOfflineKey { .. }));
        if !is_impersonal && !matches!(self.envelope.command, Command::Server(_) | Command::Order(_)) {
            return self.erased();
        }
        Self {
            envelope: Envelope { reason: None, ..self.envelope },
            subject: None,
            changes: Vec::new(),
            ..self
        }
    }

    /// As the customer whom it is about is shown it.
    pub fn for_customer(&self) -> serde_json::Value {
        serde_json::json!({
            "at": self.envelope.at.min(self.decided_at), "actor": self.actor, "license_id": self.license(), "summary": self.summary,
            "reason": self.envelope.reason, "differences": self.differences(),
        })
    }

    /// The words that a search of the history looks through.
    pub fn search_text(&self) -> String {
        let words = [
            Some(&self.summary),
            Some(&self.actor),
            self.reapplied_by.as_ref(),
            self.subject.as_ref(),
            self.envelope.reason.as_ref(),
        ];
        words.into_iter().flatten().map(String::as_str).collect::<Vec<_>>().join(" ")
    }

    /// Each field that changed, in words.
    pub fn differences(&self) -> Vec<Difference> {
        self.changes.iter().filter(|_| !self.is_incomplete()).flat_map(of_change).collect()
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
        prose::texts(&mut value).into_iter().for_each(|text| *text = LicenseKey::mask_in(key.as_ref(), text));
        value.to_string()
    }
}
