//! What a license gains and loses between two versions of itself or its tier.

use std::collections::BTreeSet;

use serde::Serialize;
use specta::Type;
use utoipa::ToSchema;

use super::effective::{EffectiveLicense, Entitlements};
use crate::{
    ProductCode, Time,
    history::{Difference, FieldKind},
    seat::Seat,
    text,
};

/// Not the same as unlimited: the product falls back on its own default.
pub(crate) const NOT_SET: &str = "not set";

/// Products go by their names.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Type, ToSchema)]
#[schema(as = Shift)]
pub struct EntitlementDiff {
    pub products_gained: Vec<String>,
    pub products_lost: Vec<String>,
    /// Held afterwards only because of an add-on.
    pub products_kept: Vec<String>,
    pub features_gained: Vec<String>,
    pub features_lost: Vec<String>,
    /// Limits and seats.
    pub limits: Vec<Difference>,
    /// Sites that work now and would not afterwards. They stay activated.
    pub losing_seat: Vec<String>,
}

impl EntitlementDiff {
    pub fn between(before: &EffectiveLicense, after: &EffectiveLicense, now: Time) -> Self {
        let (old, new) = (before.entitlements(now), after.entitlements(now));
        let names =
            |effective: &EffectiveLicense, codes: &[ProductCode], wanted: &dyn Fn(&ProductCode) -> bool| {
                let wanted = codes.iter().filter(|code| wanted(code));
                wanted.map(|code| effective.catalog.product_name(code.as_str()).to_owned()).collect()
            };
        let on_only_in = |one: &Entitlements, other: &Entitlements| {
            let on =
                one.features.iter().filter(|(name, on)| **on && other.features.get(*name) != Some(&true));
            on.map(|(name, _)| name.clone()).collect()
        };

        let limit_names: BTreeSet<&String> = old.limits.keys().chain(new.limits.keys()).collect();
        let limits =
            limit_names.into_iter().map(|name| (name.as_str(), old.limits.get(name), new.limits.get(name)));
        let quotas = [before, after].map(|effective| effective.quotas(now));
        // Only an add-on's doing. A tier's own quotas are told with the tier.
        let quotas = quotas[0].iter().filter(|_| before.tier == after.tier).map(|(meter, was)| {
            (meter.as_str(), Some(&was.limit), quotas[1].get(meter).map(|now| &now.limit))
        });
        let limits = limits
            .filter(|(name, ..)| {
                !after.tier.quotas.contains_key(*name) || after.tier.limits.contains_key(*name)
            })
            .chain(quotas);
        let seats = [before, after].map(|effective| i64::from(effective.seats().0));
        let words =
            |limit: Option<&i64>| limit.map_or_else(|| NOT_SET.to_owned(), |limit| text::limit_words(*limit));
        let limits =
            limits.chain([("seats", Some(&seats[0]), Some(&seats[1]))]).filter(|(_, from, to)| from != to);

        let over = |effective: &EffectiveLicense| -> Vec<String> {
            let over = effective.seating().filter(|(_, seat)| *seat == Seat::OverLimit);
            over.map(|(activation, _)| activation.site.to_string()).collect()
        };
        let already_over: BTreeSet<String> = over(before).into_iter().collect();

        Self {
            products_gained: names(after, &new.products, &|code| !old.products.contains(code)),
            products_lost: names(before, &old.products, &|code| !new.products.contains(code)),
            products_kept: names(after, &new.products, &|code| {
                old.products.contains(code) && !after.tier.grants(code)
            }),
            features_gained: on_only_in(&new, &old),
            features_lost: on_only_in(&old, &new),
            limits: limits
                .map(|(name, from, to)| Difference {
                    field: name.to_owned(),
                    kind: FieldKind::Other,
                    from: words(from),
                    to: words(to),
                })
                .collect(),
            losing_seat: over(after).into_iter().filter(|site| !already_over.contains(site)).collect(),
        }
    }
}
