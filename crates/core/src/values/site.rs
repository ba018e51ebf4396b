//! What takes a seat, and how many seats there are.

use std::{fmt, str::FromStr};

use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};
use specta::Type;
use utoipa::ToSchema;

use super::checked_string::checked_string;
use crate::{AtField, Domain, Error, LicenseId, Result, text};

const FINGERPRINT_LIMIT: usize = 512;

checked_string!(
    /// Whatever a product uses to tell one machine from another; compared exactly.
    Fingerprint
);

impl FromStr for Fingerprint {
    type Err = Error;

    fn from_str(input: &str) -> Result<Self> {
        let fingerprint = input.trim();
        if fingerprint.is_empty()
            || fingerprint.len() > FINGERPRINT_LIMIT
            || fingerprint.contains(char::is_control)
        {
            return Err(Error::invalid(format!(
                "A machine's fingerprint is one line of 1 to {FINGERPRINT_LIMIT} characters. Copy it from the product."
            )));
        }
        Ok(Self(fingerprint.to_owned()))
    }
}

#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize, Type)]
#[serde(rename_all = "snake_case")]
pub enum Site {
    Domain(Domain),
    Fingerprint(Fingerprint),
}

impl Site {
    pub fn binding(&self) -> Binding {
        match self {
            Self::Domain(_) => Binding::Domain,
            Self::Fingerprint(_) => Binding::Machine,
        }
    }

    pub fn is_development(&self) -> bool {
        matches!(self, Self::Domain(domain) if domain.is_development())
    }

    pub(crate) fn validate(&self) -> Result<()> {
        match self {
            Self::Domain(domain) => domain.validate_stored().at("domain"),
            Self::Fingerprint(fingerprint) => fingerprint.validate().at("fingerprint"),
        }
    }

    /// Stands for this site on one license without naming it, so that it keeps its seat. A pseudonym is its own.
    pub fn pseudonym(&self, license: LicenseId) -> Self {
        let digest = Sha256::new().chain_update(license.0).chain_update(self.id()).finalize();
        let name = format!("erased-{}", hex::encode(&digest[..12]));
        let pseudonym = match self {
            Self::Domain(_) if self.is_development() => format!("{name}.test").parse().map(Self::Domain),
            Self::Domain(_) => format!("{name}.invalid").parse().map(Self::Domain),
            Self::Fingerprint(_) => name.parse().map(Self::Fingerprint),
        };
        pseudonym.ok().filter(|_| !self.is_pseudonym()).unwrap_or_else(|| self.clone())
    }

    fn is_pseudonym(&self) -> bool {
        let name = self.to_string();
        let digits = name
            .strip_prefix("erased-")
            .map(|rest| rest.trim_end_matches(".test").trim_end_matches(".invalid"));
        digits
            .is_some_and(|digits| digits.len() == 24 && digits.bytes().all(|digit| digit.is_ascii_hexdigit()))
    }

    /// One string that keeps a domain and a fingerprint of the same spelling apart.
    pub fn id(&self) -> String {
        match self {
            Self::Domain(domain) => ["d:", domain.as_str()].concat(),
            Self::Fingerprint(fingerprint) => ["m:", fingerprint.as_str()].concat(),
        }
    }
}

impl fmt::Display for Site {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Domain(domain) => domain.fmt(f),
            Self::Fingerprint(fingerprint) => fingerprint.fmt(f),
        }
    }
}

/// What takes a seat.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize, Type, ToSchema)]
#[serde(rename_all = "snake_case")]
pub enum Binding {
    #[default]
    Domain,
    Machine,
    None,
}

/// A number of seats; -1 is unlimited.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize, Type, ToSchema)]
#[serde(transparent)]
pub struct Seats(pub i32);

impl Default for Seats {
    fn default() -> Self {
        Self(1)
    }
}

impl Seats {
    pub const UNLIMITED: Self = Self(-1);

    pub fn capacity(self) -> usize {
        usize::try_from(self.0).unwrap_or(usize::MAX)
    }

    pub(crate) fn times(self, quantity: u32) -> Self {
        if self == Self::UNLIMITED {
            self
        } else {
            Self(self.0.saturating_mul(quantity.try_into().unwrap_or(i32::MAX)))
        }
    }

    /// Zero is refused because other license managers write it for "unlimited".
    pub fn validate(self) -> Result<()> {
        if self == Self::UNLIMITED || self.0 > 0 {
            return Ok(());
        }
        Err(Error::invalid(format!(
            "{} cannot be a number of seats. Use 1 or more, or -1 for unlimited.",
            self.0
        )))
    }
}

impl fmt::Display for Seats {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if *self == Self::UNLIMITED {
            f.write_str("unlimited seats")
        } else {
            f.write_str(&text::counted(self.0, "seat"))
        }
    }
}
