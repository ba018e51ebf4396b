//! What a license holds at a given time. It is computed when read, so no job rebuilds or expires anything.

use std::collections::BTreeMap;

use serde::Serialize;
use specta::Type;

use super::{
    add_on::Grant,
    record::{License, Status},
};
use crate::{
    Binding, Code, Error, ProductCode, Result, Seats, Site, Time,
    catalog::{Catalog, Per, Quota, Tier},
    seat::{Activation, Seat},
    text, time,
};

/// A subscription is charged a little after its paid time ends, and again if that fails.
const RENEWING_GRACE_DAYS: u32 = 3;

/// A license together with its tier and activations.
#[derive(Debug, Clone, Copy)]
pub struct EffectiveLicense<'a> {
    pub catalog: &'a Catalog,
    pub tier: &'a Tier,
    pub license: &'a License,
    /// Oldest first.
    pub activations: &'a [Activation],
}

#[derive(Debug, Clone, Default, PartialEq, Serialize, Type)]
pub struct Entitlements {
    pub products: Vec<ProductCode>,
    pub features: BTreeMap<String, bool>,
    pub limits: BTreeMap<String, i64>,
}

impl<'a> EffectiveLicense<'a> {
    pub fn new(catalog: &'a Catalog, license: &'a License, activations: &'a [Activation]) -> Result<Self> {
        let tier = catalog.tier(license.tier.as_str()).ok_or_else(|| {
            let message =
                format!("The tier \"{}\" is not in the catalog. Add it, then try again.", license.tier);
            Error::new(Code::UnknownTier, message).at("tier")
        })?;
        Ok(Self { catalog, tier, license, activations })
    }

    /// Refuses where a newer release has given the license or its tier a rule that this one lacks.
    pub fn require_understood(&self) -> Result<()> {
        self.license.newer.require_understood("license").and(self.tier.newer.require_understood("tier"))
    }

    pub fn grace_days(&self) -> u32 {
        let days = self.license.overrides.grace_days.unwrap_or(self.tier.grace_days);
        if self.license.renews == Some(true) { days.max(RENEWING_GRACE_DAYS) } else { days }
    }

    /// The last second of access, grace days included.
    pub fn lapses_at(&self) -> Option<Time> {
        self.license.expires_at().map(|expiry| time::plus_days(expiry, self.grace_days()))
    }

    pub fn updates_until(&self) -> Option<Time> {
        self.license.period.updates_until(self.tier.updates_term)
    }

    /// Whether its updates reach to a release of this date.
    pub fn covers(&self, released_at: Time) -> bool {
        self.updates_until().is_none_or(|until| released_at <= until)
    }

    pub fn status(&self, now: Time) -> Status {
        let passed = |end: Option<Time>| end.is_some_and(|end| now > end);
        let state = self.license.state();
        if state == Status::Active && passed(self.lapses_at()) {
            Status::Expired
        } else if state == Status::Active && passed(self.license.expires_at()) {
            Status::Grace
        } else {
            state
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

    /// The tier's, each with the limit of a live add-on that is named after it.
    pub fn quotas(&self, now: Time) -> BTreeMap<String, Quota> {
        let limited = |(meter, quota): (&String, &Quota)| {
            let add_on = self.license.add_ons.get(meter).filter(|add_on| add_on.is_live(now));
            let limit =
                if let Some(Grant::Limit(limit)) = add_on.map(|one| one.grant) { limit } else { quota.limit };
            (meter.clone(), Quota { limit, ..*quota })
        };
        self.tier.quotas.iter().map(limited).collect()
    }

    /// A meter that only other tiers limit is counted by the month, and never refused.
    pub fn quota(&self, meter: &str, now: Time) -> Result<Quota> {
        let is_known = self.catalog.tiers.iter().any(|other| other.quotas.contains_key(meter));
        let unlimited = is_known.then_some(Quota { limit: -1, per: Per::Month });
        self.quotas(now).remove(meter).or(unlimited).ok_or_else(|| {
            let (meter, held) = (text::quoted(meter), text::listed(self.tier.quotas.keys()));
            Error::invalid(format!("There is no meter {meter}. This license has: {held}.")).at("meter")
        })
    }

    pub fn holds_product(&self, code: &ProductCode, now: Time) -> bool {
        let add_on = self.license.add_ons.get(code.as_str());
        self.tier.grants(code)
            || add_on.is_some_and(|add_on| add_on.grant == Grant::Product && add_on.is_live(now))
    }

    pub fn seats(&self) -> Seats {
        match self.tier.binding {
            Binding::None => Seats::UNLIMITED,
            Binding::Domain | Binding::Machine => self
                .license
                .overrides
                .seats
                .unwrap_or(self.tier.max_activations.times(self.license.quantity())),
        }
    }

    /// Each activation with its standing. Where seats have shrunk, the oldest keep them.
    pub fn seating(&self) -> impl Iterator<Item = (&'a Activation, Seat)> + use<'a> {
        let (effective, mut free) = (*self, self.seats().capacity());
        self.activations.iter().map(move |activation| {
            let kind = effective.kind_of(activation);
            let seat = if kind == Seat::Held && free == 0 { Seat::OverLimit } else { kind };
            free -= usize::from(seat == Seat::Held);
            (activation, seat)
        })
    }

    pub fn seat_of(&self, site: &Site) -> Option<Seat> {
        let pseudonym = self.license.erased.then(|| site.pseudonym(self.license.id));
        let site = pseudonym.as_ref().unwrap_or(site);
        self.seating().find(|(activation, _)| activation.site == *site).map(|(_, seat)| seat)
    }

    /// Sites that want a seat, those over the limit too.
    pub fn seats_used(&self) -> usize {
        self.count(Seat::Held)
    }

    /// What `site` would be, given room.
    pub(crate) fn seat_kind(&self, site: &Site) -> Seat {
        if site.binding() != self.tier.binding {
            Seat::NotNeeded
        } else if self.catalog.is_development(site) {
            Seat::Development
        } else {
            Seat::Held
        }
    }

    pub(crate) fn count(&self, kind: Seat) -> usize {
        self.activations.iter().filter(|activation| self.kind_of(activation) == kind).count()
    }

    fn kind_of(&self, activation: &Activation) -> Seat {
        let kind = self.seat_kind(&activation.site);
        if kind == Seat::Held && activation.development { Seat::Development } else { kind }
    }
}
