//! Where a license stands.

use std::fmt;

use serde::Serialize;

/// The outcome of verifying a token. Serializes as [`as_str`](Self::as_str).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum State {
    /// Within the paid term, up to and including `exp`.
    Valid,
    /// Past `exp` but within the grace days: give full access, and warn.
    Grace,
    /// Past the grace days.
    Expired,
    /// Missing, damaged, or not from a trusted key. [`License::error`](crate::License::error) says which.
    Invalid,
    /// Bound to other installations.
    WrongDeployment,
    /// Named by the loaded revocation list.
    Revoked,
    /// The clock is more than a day before `iat`, or behind the latest time seen.
    ClockError,
}

impl State {
    /// The state's snake_case name, the same in every Keydesk verifier.
    pub fn as_str(self) -> &'static str {
        match self {
            Self::Valid => "valid",
            Self::Grace => "grace",
            Self::Expired => "expired",
            Self::Invalid => "invalid",
            Self::WrongDeployment => "wrong_deployment",
            Self::Revoked => "revoked",
            Self::ClockError => "clock_error",
        }
    }

    /// Whether the token's entitlements apply: true when valid or in grace.
    pub fn grants_access(self) -> bool {
        matches!(self, Self::Valid | Self::Grace)
    }
}

impl fmt::Display for State {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(self.as_str())
    }
}
