//! From a command to its entry in the history.

use super::{
    decide::decide,
    envelope::{Command, Envelope},
};
use crate::{
    Result, Time,
    access::Actor,
    catalog::Catalog,
    customer::CustomerCommand,
    history::{Entry, Removal, changed_fields},
    license::LicenseEdit,
    order::OrderEffect,
    records::{Change, Record, Records},
    text,
};

impl Entry {
    /// Decides a command and applies it to `records`. `None` where it changes nothing.
    pub fn execute(
        records: &mut Records,
        envelope: &Envelope,
        actor: &Actor,
        now: Time,
    ) -> Result<Option<Self>> {
        text::optional_line(envelope.reason.as_deref(), "reason").map_err(|error| error.at("reason"))?;
        let mut changes = decide(records, &envelope.command, actor, now)?;
        keep_reason(envelope, &mut changes);
        // What a server does is worth an entry even where no record shows it.
        if changes.is_empty() && !matches!(envelope.command, Command::Server(_)) {
            return Ok(None);
        }
        let summary = summary(records, &envelope.command, &changes);
        let author = envelope.first.as_ref().map_or(&actor.name, |first| &first.actor);
        sign_note(envelope, author, &mut changes);
        let mut entry = Self {
            envelope: envelope.clone(),
            actor: author.clone(),
            reapplied_by: envelope.first.as_ref().map(|_| actor.name.clone()),
            removes: Removal::by(&envelope.command),
            decided_at: now,
            subject: None,
            summary,
            changes,
        };
        let earlier = entry.customer_label(records);
        entry.changes.iter().for_each(|change| records.apply(change));
        entry.subject = entry.customer_label(records).or(earlier);
        // It may have been written before the erasure, about the person.
        if entry.license().is_some_and(|id| records.license(id).is_ok_and(|license| license.erased)) {
            entry.envelope.reason = None;
        }
        records.remember(&entry);
        Ok(Some(entry))
    }

    /// The entry of a command that only the server can decide. It waits in a desk's outbox without effect.
    pub fn waiting(envelope: Envelope, summary: String, actor: &Actor, now: Time) -> Self {
        let first = envelope.first.as_ref().map(|first| first.actor.clone());
        Self {
            reapplied_by: first.as_ref().map(|_| actor.name.clone()),
            actor: first.unwrap_or_else(|| actor.name.clone()),
            envelope,
            decided_at: now,
            subject: None,
            summary,
            changes: Vec::new(),
            removes: Removal::default(),
        }
    }

    fn customer_label(&self, records: &Records) -> Option<String> {
        let customer = if let Record::Customer(customer) = self.changes.first()?.record()? {
            customer
        } else {
            records.customer(records.license(self.license()?).ok()?.customer).ok()?
        };
        Some(customer.label().to_owned())
    }
}

/// A suspension shows its reason for as long as it lasts.
fn keep_reason(envelope: &Envelope, changes: &mut [Change]) {
    if let (
        Command::License(LicenseEdit::Suspend { .. }),
        [Change { after: Some(Record::License(license)), .. }],
    ) = (&envelope.command, changes)
    {
        license.suspension_reason = envelope.reason.clone().filter(|_| !license.erased);
    }
}

/// Whatever a desk says, a note is by whoever's token sent it.
fn sign_note(envelope: &Envelope, author: &str, changes: &mut [Change]) {
    if let (
        Command::Customer(CustomerCommand::NoteCustomer { id, .. }),
        [Change { after: Some(Record::Customer(customer)), .. }],
    ) = (&envelope.command, changes)
        && let Some(note) = customer.notes.get_mut(id)
    {
        author.clone_into(&mut note.by);
    }
}

/// One line for the history, which never holds a key. `records` are as they were before `changes`.
fn summary(records: &Records, command: &Command, changes: &[Change]) -> String {
    let catalog = &records.catalog;
    match command {
        Command::Issue { license, order, .. } => {
            let amount = order.as_ref().and_then(|order| order.money()).map(|money| format!(" ({money})"));
            format!(
                "Issued a license on {}{}",
                catalog.tier_name(license.tier.as_str()),
                amount.unwrap_or_default()
            )
        }
        Command::Order(_) => {
            OrderEffect::of(changes).map(|effect| effect.summary(catalog)).unwrap_or_default()
        }
        Command::Import { was: None, license, .. } => {
            format!("Imported a license on {}", catalog.tier_name(license.tier.as_str()))
        }
        Command::Import { .. } => "Updated by an import".to_owned(),
        Command::License(edit) => edit.summary(catalog, changes),
        Command::Activate { .. } => match changes.first().and_then(Change::record) {
            Some(Record::Activation(activation)) => format!("Activated {}", activation.site),
            _ => "Activated a site".to_owned(),
        },
        Command::Deactivate { site, .. } => format!("Deactivated {site}"),
        Command::EditCustomer(_) => format!("Changed the customer's {}", changed_fields(changes)),
        Command::EditCatalog { .. } => match &Catalog::change_lines(changes)[..] {
            [only] => only.clone(),
            lines => format!("Made {} to the catalog", text::counted(lines.len(), "change")),
        },
        Command::EditSettings(_) => format!("Set the {}", changed_fields(changes)),
        Command::Signing(command) => command.summary(changes),
        Command::Customer(command) => command.summary(),
        Command::Server(command) => command.summary(),
        Command::PutBack { changes } => {
            format!("Put back {} from a desk's copy", text::counted(changes.len(), "record"))
        }
        // Neither is ever executed with an effect.
        Command::Erased { .. } | Command::Newer(_) => String::new(),
        Command::Undo { change } => match records.entries.get(change).map(|entry| entry.summary.as_str()) {
            Some(undone) => undone
                .strip_prefix("Undid: ")
                .map_or_else(|| format!("Undid: {undone}"), |again| format!("Redid: {again}")),
            None => "Undid a change".to_owned(),
        },
    }
}
