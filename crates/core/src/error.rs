//! The one error type: a stable code for programs and a sentence for people.

use serde::{Deserialize, Serialize};
use specta::Type;
use utoipa::ToSchema;

pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Scripts match on these names, so they are only ever added to.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize, Type, ToSchema)]
#[serde(rename_all = "snake_case")]
pub enum Code {
    // Why a check fails, in the order of its steps.
    InvalidDlid,
    Revoked,
    Suspended,
    Cancelled,
    Expired,
    NoEntitlement,
    BindingRequired,
    DomainMismatch,
    IpNotAllowed,
    NotActivated,
    DomainLimit,
    MachineLimit,
    UsageLimit,
    UpdatesExpired,
    // Input.
    InvalidInput,
    InvalidDomain,
    InvalidDate,
    InvalidCatalog,
    InvalidFile,
    TooLarge,
    NotFound,
    UnknownTier,
    UnknownProduct,
    // Rules.
    AlreadyExists,
    NotAllowed,
    Conflict,
    ConfirmationNeeded,
    Unauthorized,
    Forbidden,
    // Key custody.
    KeyringLocked,
    KeyringUnavailable,
    KeyMissing,
    NoSigningKey,
    PassphraseNeeded,
    WrongPassphrase,
    // Storage and sync.
    NoWorkspace,
    Io,
    Unavailable,
    Corrupt,
    NewerVersion,
    NotConnected,
    Unreachable,
    RateLimited,
    Timeout,
    UnsupportedProtocol,
    Diverged,
    Stopped,
    /// A code from a newer server.
    #[serde(other)]
    Unknown,
}

impl std::fmt::Display for Code {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.serialize(f)
    }
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, Type, thiserror::Error)]
#[serde(rename = "Failure")]
#[error("{message}")]
pub struct Error {
    pub code: Code,
    /// Names the cause and the next step.
    pub message: String,
    /// The input at fault, so that a form can show the message beside it.
    pub field: Option<String>,
    pub conflict: Option<Box<Conflict>>,
}

/// Two edits to one field, in words.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, Type)]
pub struct Conflict {
    pub field: String,
    pub was: String,
    pub mine: String,
    pub theirs: String,
}

impl Error {
    pub fn new(code: Code, message: impl Into<String>) -> Self {
        Self { code, message: message.into(), field: None, conflict: None }
    }

    pub fn invalid(message: impl Into<String>) -> Self {
        Self::new(Code::InvalidInput, message)
    }

    pub fn not_allowed(message: impl Into<String>) -> Self {
        Self::new(Code::NotAllowed, message)
    }

    pub fn at(mut self, field: &str) -> Self {
        self.field = Some(field.to_owned());
        self
    }
}

impl From<Conflict> for Error {
    fn from(conflict: Conflict) -> Self {
        let Conflict { field, was, theirs, .. } = &conflict;
        let message = format!(
            "{field} was changed from {was} to {theirs} in the meantime. Look at the new value, then try again."
        );
        Self { conflict: Some(Box::new(conflict)), ..Self::new(Code::Conflict, message) }
    }
}

impl From<keydesk_verify::Error> for Error {
    fn from(error: keydesk_verify::Error) -> Self {
        Self::new(Code::InvalidFile, error.to_string())
    }
}

/// Ties a failure to the input that caused it.
pub trait AtField {
    fn at(self, field: &str) -> Self;
}

impl<T> AtField for Result<T> {
    fn at(self, field: &str) -> Self {
        self.map_err(|error| error.at(field))
    }
}

/// Of a chain of errors, the innermost is the one that says something, like "Connection refused".
pub fn root_cause(error: &(dyn std::error::Error + 'static)) -> String {
    std::iter::successors(Some(error), |error| error.source())
        .last()
        .map(ToString::to_string)
        .unwrap_or_default()
}
