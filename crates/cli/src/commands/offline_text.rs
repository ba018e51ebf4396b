//! Offline keys as the terminal shows them.

use keydesk_core::{signing::Freshness, text, time};
use keydesk_desk::{ClaimsView, OfflineKeyView};

use crate::output::{facts, table};

pub fn described(claims: &ClaimsView) -> String {
    let features = claims.features.iter().filter(|(_, on)| **on).map(|(name, _)| name.clone());
    let limits = claims
        .limits
        .iter()
        .map(|(name, limit)| format!("{name} {}", keydesk_core::text::limit_words(*limit)));
    facts([
        ("Issuer", claims.issuer.clone()),
        (
            "Customer",
            claims
                .org_name
                .as_ref()
                .map_or(claims.subject.clone(), |name| format!("{name} ({})", claims.subject)),
        ),
        ("Tier", claims.tier.clone()),
        (
            "Expires",
            format!(
                "{}, with {}",
                time::expiry_words(claims.expires_at),
                text::counted(claims.grace_days, "grace day")
            ),
        ),
        ("Products", claims.products.join(", ")),
        ("Features", features.collect::<Vec<_>>().join(", ")),
        ("Limits", limits.collect::<Vec<_>>().join(", ")),
        ("Deployments", deployments(claims)),
    ])
}

pub(super) fn deployments(claims: &ClaimsView) -> String {
    if claims.deployments.is_empty() { "any".to_owned() } else { claims.deployments.join(", ") }
}

pub(super) fn freshness(freshness: &Freshness) -> String {
    match freshness {
        Freshness::Current => "current".to_owned(),
        Freshness::Stale { why } => format!("stale. {why}"),
        Freshness::Lapsed { why } => format!("lapsed. {why}"),
        Freshness::Replaced => "replaced by a newer key".to_owned(),
        Freshness::Revoked => "revoked".to_owned(),
    }
}

pub fn offline_key_table(tokens: &[OfflineKeyView]) -> String {
    let row = |token: &OfflineKeyView| {
        let signed = token.claims.issued_at.map(|at| at.date_naive().to_string()).unwrap_or_default();
        [
            token.id.to_string(),
            token.customer.clone(),
            token.claims.tier.clone(),
            deployments(&token.claims),
            signed,
            freshness(&token.freshness),
        ]
    };
    if tokens.is_empty() {
        String::new()
    } else {
        table(["id", "customer", "tier", "deployments", "signed", "standing"], tokens.iter().map(row))
    }
}
