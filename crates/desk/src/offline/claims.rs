//! An offline key's claims, for people to read.

use std::collections::BTreeMap;

use keydesk_core::Time;
use keydesk_verify::{Claims, LIFETIME};
use serde::Serialize;
use specta::Type;

#[derive(Debug, Clone, Serialize, Type)]
pub struct ClaimsView {
    pub issuer: String,
    pub subject: String,
    pub org_name: Option<String>,
    pub tier: String,
    pub issued_at: Option<Time>,
    /// Null for a lifetime key.
    pub expires_at: Option<Time>,
    pub grace_days: u32,
    pub updates_until: Option<Time>,
    pub products: Vec<String>,
    pub features: BTreeMap<String, bool>,
    pub limits: BTreeMap<String, i64>,
    /// Empty works on any installation.
    pub deployments: Vec<String>,
    pub kid: Option<String>,
    /// The payload as it is signed.
    pub json: String,
}

impl From<&Claims> for ClaimsView {
    fn from(claims: &Claims) -> Self {
        let time = |seconds: i64| Time::from_timestamp(seconds, 0).filter(|_| seconds < LIFETIME);
        Self {
            issuer: claims.iss.clone(),
            subject: claims.sub.clone(),
            org_name: claims.org_name.clone(),
            tier: claims.tier.clone(),
            issued_at: time(claims.iat),
            expires_at: time(claims.exp),
            grace_days: claims.grace_days,
            updates_until: claims.updates_until.and_then(time),
            products: claims.products.clone(),
            features: claims.features.clone(),
            limits: claims.limits.clone(),
            deployments: claims.deployment_ids.clone(),
            kid: claims.kid.clone(),
            json: serde_json::to_string_pretty(claims).unwrap_or_default(),
        }
    }
}
