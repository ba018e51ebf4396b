//! When an offline key no longer matches its license.

use std::collections::{BTreeMap, BTreeSet};

use keydesk_verify::{Claims, RevocationList};
use serde::Serialize;
use specta::Type;

use super::{
    draft::{OfflineOptions, draft},
    record::{KeyStage, OfflineKey},
};
use crate::{Time, license::Status, records::Records, text};

/// How a signed offline key compares with its license today.
#[derive(Debug, Clone, PartialEq, Serialize, Type)]
#[serde(tag = "type", rename_all = "snake_case")]
pub enum Freshness {
    Current,
    /// Signing again would give other claims. It waits in the signing queue.
    Stale {
        why: String,
    },
    /// The license is not in good standing, so no new offline key can be signed.
    Lapsed {
        why: String,
    },
    /// A newer offline key was signed for the same deployments.
    Replaced,
    /// It goes on the revocation list.
    Revoked,
}

/// The newest offline key for each license and set of deployments: what customers should be running on.
pub fn current_offline_keys(records: &Records) -> Vec<&OfflineKey> {
    let mut newest = BTreeMap::new();
    for offline_key in records.offline_keys.values() {
        let slot: &mut &OfflineKey =
            newest.entry((offline_key.license, &offline_key.claims.deployment_ids)).or_insert(offline_key);
        if (offline_key.claims.iat, offline_key.id) > (slot.claims.iat, slot.id) {
            *slot = offline_key;
        }
    }
    newest.into_values().collect()
}

/// `is_current` says whether [`current_offline keys`] lists it.
pub fn freshness(records: &Records, offline_key: &OfflineKey, is_current: bool, now: Time) -> Freshness {
    let Some(license) =
        records.license(offline_key.license).ok().filter(|license| !license.revoked && !offline_key.revoked)
    else {
        return Freshness::Revoked;
    };
    if license.erased && offline_key.text.is_none() {
        return Freshness::Lapsed {
            why: "Its customer was erased, and with them what it was signed for.".to_owned(),
        };
    }
    if !is_current {
        return Freshness::Replaced;
    }
    let deployments = offline_key.claims.deployment_ids.clone();
    let options =
        OfflineOptions { deployments, early_add_ons: offline_key.early_add_ons, ..OfflineOptions::default() };
    match draft(records, license, &options, now)
        .map(|draft| changed_claims(&offline_key.claims, &draft.claims))
    {
        Err(refusal) => Freshness::Lapsed { why: refusal.message },
        Ok(_) if signed_by_compromised_key(records, offline_key) => {
            Freshness::Stale { why: "The key that signed it is compromised.".to_owned() }
        }
        Ok(changed) if changed.is_empty() => Freshness::Current,
        Ok(changed) => {
            Freshness::Stale { why: format!("Changed since it was signed: {}.", text::listed(changed)) }
        }
    }
}

/// A new display name alone is no reason to send a customer a new key.
fn changed_claims(signed: &Claims, today: &Claims) -> Vec<&'static str> {
    let differences = [
        ("tier", signed.tier != today.tier),
        ("expiry", signed.exp != today.exp),
        ("grace days", signed.grace_days != today.grace_days),
        ("products", BTreeSet::from_iter(&signed.products) != BTreeSet::from_iter(&today.products)),
        ("features", signed.features != today.features),
        ("limits", signed.limits != today.limits),
        ("updates", signed.updates_until != today.updates_until),
        ("organisation", signed.sub != today.sub),
        ("issuer", signed.iss != today.iss),
    ];
    differences.into_iter().filter(|(_, differs)| *differs).map(|(name, _)| name).collect()
}

fn signed_by_compromised_key(records: &Records, offline_key: &OfflineKey) -> bool {
    let key = offline_key.claims.kid.as_deref().and_then(|kid| records.signing_key(kid).ok());
    key.is_some_and(|key| key.stage == KeyStage::Compromised)
}

/// The next revocation list. `records` holds every offline key with its license.
///
/// Offline keys of a compromised key stay off it: they are paying customers' keys, and a forger would not reuse their ids.
pub fn revocations(records: &Records, now: Time) -> RevocationList {
    let is_revoked = |offline_key: &&OfflineKey| {
        records.license(offline_key.license).is_ok_and(|one| one.state() == Status::Revoked)
    };
    let licenses: BTreeSet<String> =
        records.offline_keys.values().filter(is_revoked).map(|one| one.license.to_string()).collect();
    let mut list = RevocationList::default();
    list.iss.clone_from(&records.settings.issuer);
    list.sequence = records.revocation_list.map_or(0, |last| u64::from(last.sequence)) + 1;
    list.issued_at = now.timestamp();
    list.licenses = licenses.into_iter().collect();
    list.tokens = records
        .offline_keys
        .values()
        .filter(|offline_key| offline_key.revoked)
        .map(|offline_key| offline_key.id.to_string())
        .collect();
    list
}
