//! A license as the window, the command line and the HTTP API all show it.

use std::{borrow::Cow, collections::BTreeMap};

use serde::Serialize;
use specta::Type;
use utoipa::ToSchema;

use super::{
    SuspensionView,
    add_on::Grant,
    effective::Entitlements,
    entitlement::EntitlementKind,
    record::{License, Status},
};
use crate::{
    Binding, CustomerId, Domain, DomainPattern, Email, Fingerprint, LicenseId, Network, ProductCode, Result,
    Seats, Site, TierKey, Time,
    access::{Permission, Role},
    records::Records,
    seat::{LastSeenTimes, Seat},
};

#[derive(Debug, Clone, Serialize, Type, ToSchema)]
pub struct LicenseView {
    pub id: LicenseId,
    pub key: String,
    pub masked_key: String,
    pub tier: TierKey,
    pub tier_name: String,
    pub status: Status,
    pub customer_id: CustomerId,
    pub email: Option<Email>,
    pub name: Option<String>,
    pub org: Option<String>,
    #[schema(value_type = String, format = DateTime)]
    pub issued_at: Time,
    #[schema(value_type = Option<String>, format = DateTime)]
    pub expires_at: Option<Time>,
    pub grace_days: u32,
    #[schema(value_type = Option<String>, format = DateTime)]
    pub updates_until: Option<Time>,
    #[schema(value_type = Option<String>, format = DateTime)]
    pub last_seen_at: Option<Time>,
    pub binding: Binding,
    pub max_activations: Seats,
    pub seats_used: usize,
    pub products: Vec<ProductCode>,
    pub features: BTreeMap<String, bool>,
    pub limits: BTreeMap<String, i64>,
    pub addons: Vec<AddOnView>,
    pub allowed_domains: Vec<DomainPattern>,
    pub allowed_ips: Vec<Network>,
    pub activations: Vec<ActivationView>,
    pub notes: String,
    /// Staff's first.
    pub suspensions: Vec<SuspensionView>,
    /// Whether the shop will charge for it again by itself; null where the shop has not said.
    pub renews: Option<bool>,
    /// Multiplies the tier's seats.
    pub quantity: u32,
}

#[derive(Debug, Clone, Serialize, Type, ToSchema)]
pub struct AddOnView {
    pub code: String,
    pub kind: EntitlementKind,
    /// Null for a product.
    pub value: Option<AddOnValue>,
    #[schema(value_type = Option<String>, format = DateTime)]
    pub expires_at: Option<Time>,
    pub live: bool,
}

#[derive(Debug, Clone, Copy, Serialize, Type, ToSchema)]
#[serde(untagged)]
pub enum AddOnValue {
    Feature(bool),
    Limit(i64),
}

#[derive(Debug, Clone, Serialize, Type, ToSchema)]
pub struct ActivationView {
    pub domain: Option<Domain>,
    pub fingerprint: Option<Fingerprint>,
    pub seat: Seat,
    #[schema(value_type = String, format = DateTime)]
    pub activated_at: Time,
    #[schema(value_type = Option<String>, format = DateTime)]
    pub last_seen_at: Option<Time>,
}

impl LicenseView {
    pub fn new(
        records: &Records,
        license: &License,
        last_seen: &LastSeenTimes,
        role: Role,
        now: Time,
    ) -> Result<Self> {
        let (effective, customer) = (records.effective(license)?, records.customer(license.customer)?);
        let Entitlements { products, features, limits } = effective.entitlements(now);
        let seen = last_seen.get(&license.id);
        let masked_key = license.key.masked().reveal().to_owned();
        let shown = if role.may(Permission::SeeKeys) {
            Cow::Borrowed(license)
        } else {
            Cow::Owned(license.clone().masked())
        };
        // What staff write to each other is not for a shop, which may show a customer all that it gets.
        let (is_staff, mut suspensions) = (role.may(Permission::Browse), shown.suspensions());
        suspensions
            .iter_mut()
            .filter(|one| !is_staff && one.order.is_none())
            .for_each(|one| one.reason = None);
        let activations = effective.seating().map(|(activation, seat)| {
            let (domain, fingerprint) = match activation.site.clone() {
                Site::Domain(domain) => (Some(domain), None),
                Site::Fingerprint(fingerprint) => (None, Some(fingerprint)),
            };
            let last_seen_at = seen.and_then(|seen| seen.get(&activation.site.id())).copied();
            ActivationView { domain, fingerprint, seat, activated_at: activation.activated_at, last_seen_at }
        });
        let addons = license.add_ons.iter().map(|(code, add_on)| {
            let (kind, value) = match add_on.grant {
                Grant::Product => (EntitlementKind::Product, None),
                Grant::Feature(on) => (EntitlementKind::Feature, Some(AddOnValue::Feature(on))),
                Grant::Limit(limit) => (EntitlementKind::Limit, Some(AddOnValue::Limit(limit))),
            };
            AddOnView {
                code: code.clone(),
                kind,
                value,
                expires_at: add_on.expires_at,
                live: add_on.is_live(now),
            }
        });
        Ok(Self {
            id: license.id,
            key: shown.key.reveal().to_owned(),
            notes: if is_staff { shown.notes.clone() } else { String::new() },
            suspensions,
            renews: license.renews,
            quantity: license.quantity(),
            tier: license.tier.clone(),
            tier_name: effective.tier.name.clone(),
            status: effective.status(now),
            customer_id: customer.id,
            email: customer.email.clone(),
            name: customer.name.clone(),
            org: customer.org.clone(),
            issued_at: license.issued_at,
            expires_at: license.expires_at(),
            grace_days: effective.grace_days(),
            updates_until: effective.updates_until(),
            last_seen_at: seen.and_then(|seen| seen.values().max()).copied(),
            binding: effective.tier.binding,
            max_activations: effective.seats(),
            seats_used: effective.seats_used(),
            addons: addons.collect(),
            allowed_domains: license.overrides.allowed_domains.clone(),
            allowed_ips: license.overrides.allowed_ips.clone(),
            activations: activations.collect(),
            masked_key,
            products,
            features,
            limits,
        })
    }
}
