//! The commands that move licenses between customers, and those about staff's notes.

use serde::{Deserialize, Serialize};

use super::record::{Customer, Note};
use crate::LicenseId;

/// Each customer in it is a `Customer::contact`.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum CustomerCommand {
    /// `to` is created unless one with the same email exists by then.
    Transfer { license: LicenseId, from: Box<Customer>, to: Box<Customer> },
    /// Takes along whatever `from` has by the time that it is decided.
    MergeCustomers { from: Box<Customer>, into: Box<Customer> },
    /// Without `notes`, it removes the note. That name gets its text masked for a viewer.
    NoteCustomer { customer: Box<Customer>, id: String, notes: Option<Note> },
}

impl CustomerCommand {
    pub(crate) fn license(&self) -> Option<LicenseId> {
        if let Self::Transfer { license, .. } = self { Some(*license) } else { None }
    }

    pub(crate) fn customers(&self) -> Vec<&Customer> {
        match self {
            Self::Transfer { from, to, .. } | Self::MergeCustomers { from, into: to } => vec![from, to],
            Self::NoteCustomer { customer, .. } => vec![customer],
        }
    }

    pub(crate) fn event_type(&self) -> &'static str {
        match self {
            Self::Transfer { .. } => "license.transferred",
            Self::MergeCustomers { .. } => "customer.merged",
            Self::NoteCustomer { .. } => "customer.updated",
        }
    }

    pub(crate) fn summary(&self) -> String {
        match self {
            Self::Transfer { from, to, .. } => format!("Transferred from {} to {}", from.label(), to.label()),
            Self::MergeCustomers { from, into } => {
                format!("Merged {} into {}", from.full_label(), into.full_label())
            }
            Self::NoteCustomer { notes: Some(_), .. } => "Added a note".to_owned(),
            Self::NoteCustomer { .. } => "Removed a note".to_owned(),
        }
    }
}
