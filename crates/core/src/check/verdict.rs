use std::collections::BTreeMap;

use serde::Serialize;
use specta::Type;
use utoipa::ToSchema;

use super::{query::Query, step::Step};
use crate::{
    Code, ProductCode, Seats, TierKey, Time,
    license::{EffectiveLicense, Entitlements, Status},
};

/// What a customer's site is told. It names no customer.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Type, ToSchema)]
pub struct Verdict {
    pub valid: bool,
    pub reason: Option<Code>,
    /// The reason as a sentence.
    pub message: Option<String>,
    pub status: Option<Status>,
    pub in_grace: bool,
    pub tier: Option<TierKey>,
    pub tier_name: Option<String>,
    /// Like `features` and `limits`, empty unless the status is active or grace.
    pub products: Vec<ProductCode>,
    pub features: BTreeMap<String, bool>,
    pub limits: BTreeMap<String, i64>,
    pub domains_used: usize,
    pub domains_max: Option<Seats>,
    #[schema(value_type = Option<String>, format = DateTime)]
    pub expires_at: Option<Time>,
    pub usage: BTreeMap<String, MeterUsage>,
    /// On a tier with floating seats: a machine that does not validate or activate for this many seconds gives up its seat.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[specta(optional)]
    pub heartbeat: Option<u32>,
    /// Where the tier says so: ask again after this many seconds.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[specta(optional)]
    pub revalidate: Option<u32>,
}

#[derive(Debug, Clone, Copy, PartialEq, Serialize, Type, ToSchema)]
pub struct MeterUsage {
    pub used: i64,
    /// -1 is unlimited, here and in `limit`.
    pub remaining: i64,
    pub limit: i64,
}

impl Verdict {
    pub(super) fn unknown(failed: &Step) -> Self {
        Self { reason: failed.reason, message: Some(failed.detail.clone()), ..Self::default() }
    }

    pub(super) fn new(
        effective: &EffectiveLicense,
        held: Entitlements,
        query: &Query,
        failed: Option<&Step>,
        now: Time,
    ) -> Self {
        let status = effective.status(now);
        // A product that reads `features` and forgets `valid` must not unlock for a revoked key.
        let Entitlements { products, features, limits } =
            if status.grants_access() { held } else { Entitlements::default() };
        let usage = effective.quotas(now).into_iter().map(|(meter, quota)| {
            let used = query.used(&meter).unwrap_or(0);
            (meter, MeterUsage { used, remaining: quota.remaining(used).unwrap_or(-1), limit: quota.limit })
        });
        Self {
            valid: failed.is_none(),
            reason: failed.and_then(|step| step.reason),
            message: failed.map(|step| step.detail.clone()),
            status: Some(status),
            in_grace: status == Status::Grace,
            tier: Some(effective.tier.key.clone()),
            tier_name: Some(effective.tier.name.clone()),
            products,
            features,
            limits,
            domains_used: effective.seats_used(),
            domains_max: Some(effective.seats()),
            expires_at: effective.license.expires_at(),
            usage: usage.collect(),
            heartbeat: effective.tier.heartbeat.map(|interval| interval.0),
            revalidate: effective.tier.revalidate.map(|interval| interval.0),
        }
    }
}
