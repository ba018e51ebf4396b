//! The files that a license may fetch.

use keydesk_core::{
    Result, Time,
    check::{Query, StepName, check},
    license::EffectiveLicense,
    records::Records,
    release::Release,
    signing::{Freshness, OfflineKey, current_offline_keys, freshness},
};

/// The check that a site's download goes through, without its steps about the site.
pub(super) fn may_download(effective: &EffectiveLicense, release: &Release, now: Time) -> Result<()> {
    use StepName::{Entitlement, Expiry, State, Updates};
    effective.require_understood()?;
    let query = Query { released_at: Some(release.released_at), ..Query::default() }
        .asking(Some(release.product.as_str()), None);
    check(Some(effective), &query, now).among(|step| matches!(step, State | Expiry | Entitlement | Updates))
}

/// The newest for each machine, and whether the license has changed since it was signed.
pub(super) fn usable_offline_keys(records: &Records, now: Time) -> Vec<(&OfflineKey, bool)> {
    let usable = |key| match freshness(records, key, true, now) {
        Freshness::Current => Some((key, false)),
        Freshness::Stale { .. } => Some((key, true)),
        Freshness::Lapsed { .. } | Freshness::Replaced | Freshness::Revoked => None,
    };
    current_offline_keys(records).into_iter().filter_map(usable).collect()
}
