use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use crate::{
    AddOn, AtField, CustomerId, DomainPattern, Error, LicenseId, LicenseKey, Network, Period, Result, Seats,
    Site, TierKey, Time, catalog, text,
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

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Activation {
    pub license: LicenseId,
    pub site: Site,
    pub activated_at: Time,
    /// The order of arrival on this license. Seats go to the lowest ranks, whatever the desks' clocks said.
    pub rank: u32,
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
        }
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
        self.grace_days.map_or(Ok(()), catalog::validate_grace_days).at("grace_days")?;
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
