//! A license as it is stored.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};
use specta::Type;
use utoipa::ToSchema;

use super::add_on::AddOn;
use crate::{
    AtField, CustomerId, DomainPattern, Error, LicenseId, LicenseKey, Network, Period, Result, Seats, Site,
    TierKey, Time, catalog::validate_grace_days, newer::NewerFields, text,
};

const ALLOWED_LIMIT: usize = 1000;

/// Suspension, cancellation and revocation are kept apart, so that lifting one never lifts another.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct License {
    pub id: LicenseId,
    pub key: LicenseKey,
    pub customer: CustomerId,
    pub tier: TierKey,
    pub period: Period,
    pub issued_at: Time,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub suspension: Option<Suspension>,
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub cancelled: bool,
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub revoked: bool,
    #[serde(default, skip_serializing_if = "Overrides::is_empty")]
    pub overrides: Overrides,
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub add_ons: BTreeMap<String, AddOn>,
    #[serde(default, skip_serializing_if = "String::is_empty")]
    pub notes: String,
    /// Its customer was erased, so its sites are known only by their `Site::pseudonym`.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub erased: bool,
    #[serde(flatten)]
    pub newer: NewerFields,
}

/// Where a license differs from its tier.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Overrides {
    #[serde(skip_serializing_if = "Option::is_none")]
    pub seats: Option<Seats>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub grace_days: Option<u32>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub allowed_domains: Vec<DomainPattern>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub allowed_ips: Vec<Network>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub struct Suspension {
    pub since: Time,
    pub cause: SuspensionCause,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum SuspensionCause {
    Staff,
    /// The shop's next renewal lifts this kind, and only this kind.
    PaymentFailed,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize, Type, ToSchema)]
#[serde(rename_all = "snake_case")]
pub enum Status {
    Active,
    Grace,
    Expired,
    Suspended,
    Cancelled,
    Revoked,
}

impl License {
    /// Active, and with nothing of its own.
    pub(crate) fn new(
        id: LicenseId,
        key: LicenseKey,
        customer: CustomerId,
        tier: TierKey,
        period: Period,
        issued_at: Time,
    ) -> Self {
        let (overrides, add_ons, notes) = Default::default();
        Self {
            id,
            key,
            customer,
            tier,
            period,
            issued_at,
            suspension: None,
            cancelled: false,
            revoked: false,
            overrides,
            add_ons,
            notes,
            erased: false,
            newer: NewerFields::default(),
        }
    }

    /// The status apart from the clock.
    pub fn state(&self) -> Status {
        match self {
            Self { revoked: true, .. } => Status::Revoked,
            Self { suspension: Some(_), .. } => Status::Suspended,
            Self { cancelled: true, .. } => Status::Cancelled,
            _ => Status::Active,
        }
    }

    /// How `site` is, or would be, stored among its activations.
    pub fn stored_site(&self, site: &Site) -> Site {
        if self.erased { site.pseudonym(self.id) } else { site.clone() }
    }

    pub fn expires_at(&self) -> Option<Time> {
        self.period.expires_at()
    }

    /// Checks the values that differ from `earlier`; what was once accepted is never refused later.
    pub(crate) fn validate(&self, earlier: Option<&Self>) -> Result<()> {
        if earlier.is_none_or(|earlier| earlier.key != self.key) {
            self.key.validate().at("key")?;
        }
        self.period.validate().at("expires")?;
        text::note(&self.notes, "note").at("notes")?;
        for (code, add_on) in &self.add_ons {
            add_on.validate(code)?;
        }
        self.overrides.validate(earlier.map(|earlier| &earlier.overrides))
    }
}

impl Overrides {
    fn is_empty(&self) -> bool {
        *self == Self::default()
    }

    fn validate(&self, earlier: Option<&Self>) -> Result<()> {
        self.seats.map_or(Ok(()), Seats::validate).at("max_activations")?;
        self.grace_days.map_or(Ok(()), validate_grace_days).at("grace_days")?;
        if self.allowed_domains.len().max(self.allowed_ips.len()) > ALLOWED_LIMIT {
            return Err(Error::invalid(format!(
                "A license takes {ALLOWED_LIMIT} allowed domains or addresses at most. Use a wildcard or a range."
            )));
        }
        let is_new = |pattern: &&DomainPattern| {
            earlier.is_none_or(|earlier| !earlier.allowed_domains.contains(pattern))
        };
        self.allowed_domains
            .iter()
            .filter(is_new)
            .try_for_each(DomainPattern::validate_stored)
            .at("allowed_domains")?;
        self.allowed_ips.iter().try_for_each(Network::validate).at("allowed_ips")
    }
}

impl Status {
    pub const ALL: [Self; 6] =
        [Self::Active, Self::Grace, Self::Expired, Self::Suspended, Self::Cancelled, Self::Revoked];

    pub fn grants_access(self) -> bool {
        matches!(self, Self::Active | Self::Grace)
    }
}

impl std::fmt::Display for Status {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.serialize(f)
    }
}

impl std::str::FromStr for Status {
    type Err = Error;

    fn from_str(input: &str) -> Result<Self> {
        Self::ALL.into_iter().find(|status| status.to_string().eq_ignore_ascii_case(input.trim())).ok_or_else(
            || {
                let (input, all) = (text::quoted(input), text::listed(Self::ALL));
                Error::invalid(format!("{input} is not a status. Choose from: {all}.")).at("status")
            },
        )
    }
}
