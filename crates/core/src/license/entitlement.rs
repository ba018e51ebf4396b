//! What a license holds, one thing at a time and with where it comes from.

use serde::Serialize;
use specta::Type;
use utoipa::ToSchema;

use super::effective::{EffectiveLicense, Entitlements};
use crate::{Time, text};

/// One thing that a license holds, and where it comes from.
#[derive(Debug, Clone, PartialEq, Serialize, Type)]
pub struct Entitlement {
    pub kind: EntitlementKind,
    pub code: String,
    pub name: String,
    /// "on", "off", a number or "unlimited"; null for a product.
    pub value: Option<String>,
    pub origin: Origin,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Type, ToSchema)]
#[serde(rename_all = "snake_case")]
#[schema(as = HeldKind)]
pub enum EntitlementKind {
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

impl EffectiveLicense<'_> {
    pub fn entitlement_list(&self, now: Time) -> Vec<Entitlement> {
        let Entitlements { products, features, limits } = self.entitlements(now);
        let added = |code: &str| self.license.add_ons.get(code).is_some_and(|add_on| add_on.is_live(now));
        let products = products.into_iter().map(|code| Entitlement {
            kind: EntitlementKind::Product,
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
            .map(|(code, on)| (EntitlementKind::Feature, code, if on { "on" } else { "off" }.into()));
        let limits =
            limits.into_iter().map(|(code, limit)| (EntitlementKind::Limit, code, text::limit_words(limit)));
        let valued = features.chain(limits).map(|(kind, code, value)| {
            let origin = if added(&code) { Origin::AddOn } else { Origin::Tier };
            Entitlement { kind, name: code.clone(), code, value: Some(value), origin }
        });
        products.chain(valued).collect()
    }
}
