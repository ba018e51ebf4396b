//! A license as it is stored.

use std::collections::BTreeMap;

use chrono::NaiveDate;
use serde::{Deserialize, Serialize};
use specta::Type;
use utoipa::ToSchema;

use super::add_on::AddOn;
use crate::{
    AtField, CustomerId, DomainPattern, Error, LicenseId, LicenseKey, Network, Period, Result, Seats, Site,
    TierKey, Time,
    catalog::validate_grace_days,
    newer::NewerFields,
    order::{Adjustment, OrderSuspension},
    text,
};

const ALLOWED_LIMIT: usize = 1000;
const REQUEST_LIMIT: usize = 20;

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
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub suspension_reason: Option<String>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub order_suspensions: Vec<OrderSuspension>,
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
    /// These still name it for staff and the shop, and pass no check.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub former_keys: Vec<LicenseKey>,
    /// Multiplies the tier's seats.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub quantity: Option<u32>,
    /// Whether the shop will charge for it again by itself, where the shop has said.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub renews: Option<bool>,
    /// The one that paid for it before it was imported. Its next invoice finds it by this.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub stripe_subscription: Option<String>,
    /// By their turn.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub adjustments: BTreeMap<String, Adjustment>,
    /// Since when each deployment waits for an offline key. An empty id is a sale's, whose key may name none.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub offline_requests: BTreeMap<String, Time>,
    /// The days in the last year or so on which staff renewed it, for the owner's figures. Orders tell their own.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub renewed_on: Vec<NaiveDate>,
    /// When staff moved it from a trial to a paid tier.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub converted_on: Option<NaiveDate>,
    /// Its customer was erased, so its sites are known only by their `Site::pseudonym`.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub erased: bool,
    #[serde(flatten)]
    pub newer: NewerFields,
}

/// The one that no order stands behind.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub struct Suspension {
    pub since: Time,
    pub cause: SuspensionCause,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum SuspensionCause {
    Staff,
    /// From an import or from format 1. The next payment lifts this kind, and only this kind.
    PaymentFailed,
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
    pub fn new(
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
            suspension_reason: None,
            order_suspensions: Vec::new(),
            former_keys: Vec::new(),
            quantity: None,
            renews: None,
            stripe_subscription: None,
            adjustments: BTreeMap::new(),
            offline_requests: BTreeMap::new(),
            renewed_on: Vec::new(),
            converted_on: None,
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
            _ if self.suspension.is_some() || !self.order_suspensions.is_empty() => Status::Suspended,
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

    pub fn quantity(&self) -> u32 {
        self.quantity.unwrap_or(1)
    }

    /// For a sale on a tier that needs one.
    pub(crate) fn ask_for_offline_key(&mut self, at: Time) {
        if self.offline_requests.is_empty() {
            self.offline_requests.insert(String::new(), at);
        }
    }

    /// As a viewer gets it: no key, not even one that was pasted into a note.
    pub(crate) fn masked(mut self) -> Self {
        for prose in self.suspension_reason.iter_mut().chain([&mut self.notes]) {
            *prose = LicenseKey::mask_in(Some(&self.key), prose);
        }
        self.mask();
        self
    }

    pub(crate) fn mask(&mut self) {
        self.former_keys.iter_mut().chain([&mut self.key]).for_each(|key| *key = key.masked());
    }

    /// Checks the values that differ from `earlier`; what was once accepted is never refused later.
    pub(crate) fn validate(&self, earlier: Option<&Self>) -> Result<()> {
        if earlier.is_none_or(|earlier| earlier.key != self.key) {
            self.key.validate().at("key")?;
        }
        self.period.validate().at("expires")?;
        text::note(&self.notes, "note").at("notes")?;
        text::optional_line(self.stripe_subscription.as_deref(), "subscription's id").at("subscription")?;
        for (code, add_on) in &self.add_ons {
            add_on.validate(code)?;
        }
        if self.offline_requests.len() > REQUEST_LIMIT {
            return Err(Error::not_allowed(format!(
                "{REQUEST_LIMIT} requests for an offline key are waiting, which is the most. Wait for those first."
            )));
        }
        self.offline_requests.keys().try_for_each(|id| text::line(id, "deployment id").map(drop))?;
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
