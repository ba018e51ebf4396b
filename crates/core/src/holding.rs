//! What a license holds at a given time. It is computed when read, so no job rebuilds or expires anything.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};
use specta::Type;
use utoipa::ToSchema;

use crate::{
    Activation, Binding, Catalog, Code, Error, Grant, License, ProductCode, Result, Seats, Site, Tier, Time,
    text, time,
};

pub(crate) const DEVELOPMENT_SITES: usize = 10;

/// A license together with its tier and activations.
#[derive(Debug, Clone, Copy)]
pub struct Holding<'a> {
    pub catalog: &'a Catalog,
    pub tier: &'a Tier,
    pub license: &'a License,
    /// Oldest first.
    pub activations: &'a [Activation],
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

#[derive(Debug, Clone, Default, PartialEq, Serialize, Type)]
pub struct Entitlements {
    pub products: Vec<ProductCode>,
    pub features: BTreeMap<String, bool>,
    pub limits: BTreeMap<String, i64>,
}

/// How an activation stands under the license's present tier.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Type, ToSchema)]
#[serde(rename_all = "snake_case")]
pub enum Seat {
    Held,
    /// Seats shrank and older sites have them. It works again as soon as one is free.
    OverLimit,
    Development,
    /// The tier does not count this kind of site.
    NotNeeded,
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

impl License {
    /// The status apart from the clock.
    pub fn state(&self) -> Status {
        match self {
            Self { revoked: true, .. } => Status::Revoked,
            Self { suspension: Some(_), .. } => Status::Suspended,
            Self { cancelled: true, .. } => Status::Cancelled,
            _ => Status::Active,
        }
    }
}

impl<'a> Holding<'a> {
    pub fn new(catalog: &'a Catalog, license: &'a License, activations: &'a [Activation]) -> Result<Self> {
        let tier = catalog.tier(license.tier.as_str()).ok_or_else(|| {
            let message =
                format!("The tier \"{}\" is not in the catalog. Add it, then try again.", license.tier);
            Error::new(Code::UnknownTier, message).at("tier")
        })?;
        Ok(Self { catalog, tier, license, activations })
    }

    pub fn grace_days(&self) -> u32 {
        self.license.overrides.grace_days.unwrap_or(self.tier.grace_days)
    }

    /// The last second of access, grace days included.
    pub fn lapses_at(&self) -> Option<Time> {
        self.license.expires_at().map(|expiry| time::plus_days(expiry, self.grace_days()))
    }

    pub fn updates_until(&self) -> Option<Time> {
        self.license.period.updates_until(self.tier.updates_term)
    }

    pub fn status(&self, now: Time) -> Status {
        let passed = |end: Option<Time>| end.is_some_and(|end| now > end);
        match self.license.state() {
            Status::Active if passed(self.lapses_at()) => Status::Expired,
            Status::Active if passed(self.license.expires_at()) => Status::Grace,
            state => state,
        }
    }

    /// The tier's grants, overlaid with the live add-ons.
    pub fn entitlements(&self, now: Time) -> Entitlements {
        let codes = self.catalog.products.iter().map(|product| &product.code);
        let mut held = Entitlements {
            products: codes.filter(|code| self.holds_product(code, now)).cloned().collect(),
            features: self.tier.features.clone(),
            limits: self.tier.limits.clone(),
        };
        for (code, add_on) in self.license.add_ons.iter().filter(|(_, add_on)| add_on.is_live(now)) {
            match add_on.grant {
                Grant::Product => {}
                Grant::Feature(on) => drop(held.features.insert(code.clone(), on)),
                Grant::Limit(limit) => drop(held.limits.insert(code.clone(), limit)),
            }
        }
        held
    }

    pub fn holds_product(&self, code: &ProductCode, now: Time) -> bool {
        let add_on = self.license.add_ons.get(code.as_str());
        self.tier.grants(code)
            || add_on.is_some_and(|add_on| add_on.grant == Grant::Product && add_on.is_live(now))
    }

    pub fn seats(&self) -> Seats {
        match self.tier.binding {
            Binding::None => Seats::UNLIMITED,
            _ => self.license.overrides.seats.unwrap_or(self.tier.max_activations),
        }
    }

    /// Each activation with its standing. Where seats have shrunk, the oldest keep them.
    pub fn seating(&self) -> impl Iterator<Item = (&'a Activation, Seat)> + use<'a> {
        let (holding, mut free) = (*self, self.seats().capacity());
        self.activations.iter().map(move |activation| {
            let seat = match holding.seat_kind(&activation.site) {
                Seat::Held if free == 0 => Seat::OverLimit,
                seat => seat,
            };
            free -= usize::from(seat == Seat::Held);
            (activation, seat)
        })
    }

    pub fn seat_of(&self, site: &Site) -> Option<Seat> {
        self.seating().find(|(activation, _)| activation.site == *site).map(|(_, seat)| seat)
    }

    /// Sites that want a seat, those over the limit too.
    pub fn seats_used(&self) -> usize {
        self.count(Seat::Held)
    }

    /// What `site` would be, given room.
    pub(crate) fn seat_kind(&self, site: &Site) -> Seat {
        match site {
            _ if site.binding() != self.tier.binding => Seat::NotNeeded,
            _ if site.is_development() => Seat::Development,
            _ => Seat::Held,
        }
    }

    pub(crate) fn count(&self, kind: Seat) -> usize {
        self.activations.iter().filter(|activation| self.seat_kind(&activation.site) == kind).count()
    }
}
