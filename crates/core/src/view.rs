//! A license as the window, the command line and the HTTP API all show it.

use std::collections::{BTreeMap, HashMap};

use serde::Serialize;
use specta::Type;
use utoipa::ToSchema;

use crate::{
    Binding, CustomerId, Domain, DomainPattern, Email, Entitlements, Fingerprint, Grant, Holding, License,
    LicenseId, Network, Permission, ProductCode, Records, Result, Role, Seat, Seats, Site, Status, TierKey,
    Time, fields::limit_words,
};

/// When the server last heard from each site, by license and [`Site::id`]. The empty site is the license itself.
pub type Sightings = HashMap<LicenseId, HashMap<String, Time>>;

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
}

#[derive(Debug, Clone, Serialize, Type, ToSchema)]
pub struct AddOnView {
    pub code: String,
    pub kind: HeldKind,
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

/// One thing that a license holds, and where it comes from.
#[derive(Debug, Clone, PartialEq, Serialize, Type)]
pub struct Held {
    pub kind: HeldKind,
    pub code: String,
    pub name: String,
    /// "on", "off", a number or "unlimited"; null for a product.
    pub value: Option<String>,
    pub origin: Origin,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Type, ToSchema)]
#[serde(rename_all = "snake_case")]
pub enum HeldKind {
    Product,
    Feature,
    Limit,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Type)]
#[serde(rename_all = "snake_case")]
pub enum Origin {
    Tier,
    AddOn,
    /// A product that the tier includes, and that an add-on would keep after a downgrade.
    Both,
}

impl LicenseView {
    pub fn new(
        records: &Records,
        license: &License,
        sightings: &Sightings,
        role: Role,
        now: Time,
    ) -> Result<Self> {
        let (holding, customer) = (records.holding(license)?, records.customer(license.customer)?);
        let Entitlements { products, features, limits } = holding.entitlements(now);
        let seen = sightings.get(&license.id);
        let masked_key = license.key.masked().reveal().to_owned();
        let (key, notes) = match role.may(Permission::SeeKeys) {
            true => (license.key.reveal().to_owned(), license.notes.clone()),
            false => (masked_key.clone(), crate::LicenseKey::mask_in(Some(&license.key), &license.notes)),
        };
        let activations = holding.seating().map(|(activation, seat)| {
            let (domain, fingerprint) = match activation.site.clone() {
                Site::Domain(domain) => (Some(domain), None),
                Site::Fingerprint(fingerprint) => (None, Some(fingerprint)),
            };
            let last_seen_at = seen.and_then(|seen| seen.get(&activation.site.id())).copied();
            ActivationView { domain, fingerprint, seat, activated_at: activation.activated_at, last_seen_at }
        });
        let addons = license.add_ons.iter().map(|(code, add_on)| {
            let (kind, value) = match add_on.grant {
                Grant::Product => (HeldKind::Product, None),
                Grant::Feature(on) => (HeldKind::Feature, Some(AddOnValue::Feature(on))),
                Grant::Limit(limit) => (HeldKind::Limit, Some(AddOnValue::Limit(limit))),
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
            key,
            notes,
            tier: license.tier.clone(),
            tier_name: holding.tier.name.clone(),
            status: holding.status(now),
            customer_id: customer.id,
            email: customer.email.clone(),
            name: customer.name.clone(),
            org: customer.org.clone(),
            issued_at: license.issued_at,
            expires_at: license.expires_at(),
            grace_days: holding.grace_days(),
            updates_until: holding.updates_until(),
            last_seen_at: seen.and_then(|seen| seen.values().max()).copied(),
            binding: holding.tier.binding,
            max_activations: holding.seats(),
            seats_used: holding.seats_used(),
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

impl Holding<'_> {
    pub fn held(&self, now: Time) -> Vec<Held> {
        let Entitlements { products, features, limits } = self.entitlements(now);
        let added = |code: &str| self.license.add_ons.get(code).is_some_and(|add_on| add_on.is_live(now));
        let products = products.into_iter().map(|code| Held {
            kind: HeldKind::Product,
            name: self.catalog.product_name(code.as_str()).to_owned(),
            value: None,
            origin: match (self.tier.grants(&code), added(code.as_str())) {
                (true, true) => Origin::Both,
                (true, false) => Origin::Tier,
                (false, _) => Origin::AddOn,
            },
            code: code.to_string(),
        });
        let features = features
            .into_iter()
            .map(|(code, on)| (HeldKind::Feature, code, if on { "on" } else { "off" }.into()));
        let limits = limits.into_iter().map(|(code, limit)| (HeldKind::Limit, code, limit_words(limit)));
        let valued = features.chain(limits).map(|(kind, code, value)| {
            let origin = if added(&code) { Origin::AddOn } else { Origin::Tier };
            Held { kind, name: code.clone(), code, value: Some(value), origin }
        });
        products.chain(valued).collect()
    }
}
