//! Erasing a customer. Their licenses stay, without a person, and go on working.

use std::collections::BTreeSet;

use serde::{Deserialize, Serialize};
use specta::Type;
use utoipa::ToSchema;

use crate::{
    CustomerId, Error, LicenseId, Result, Time,
    license::{License, Overrides},
    order::Order,
    records::{Change, Record, Records},
    seat::Activation,
    signing::OfflineKey,
};

/// What an erasure takes, or would take.
#[derive(Debug, Clone, Default, Serialize, Deserialize, Type, ToSchema)]
pub struct Erasure {
    /// False for a preview.
    pub erased: bool,
    /// These stay, and go on working.
    pub licenses: usize,
    pub activations: usize,
    pub offline_keys: usize,
    pub history_entries: usize,
    /// Where copies may remain, a sentence each.
    pub out_of_reach: Vec<String>,
}

impl Erasure {
    /// `records` holds the licenses that the customer `ever_held`, with their offline keys.
    pub fn preview(
        records: &Records,
        customer: CustomerId,
        ever_held: &BTreeSet<LicenseId>,
        history_entries: usize,
    ) -> Self {
        let owned = Vec::from_iter(records.licenses_of(customer).map(|license| license.id));
        let mut out_of_reach = vec!["Backups and exports that were made before now.".to_owned()];
        if ever_held.iter().any(|id| records.license(*id).is_ok() && !owned.contains(id)) {
            out_of_reach.push(
                "The sites, notes and offline keys of licenses that they transferred to someone else. The history of those licenses is erased too.".to_owned(),
            );
        }
        Self {
            erased: false,
            licenses: owned.len(),
            activations: owned.iter().map(|id| records.activations(*id).len()).sum(),
            offline_keys: records.offline_keys.values().filter(|key| owned.contains(&key.license)).count(),
            history_entries,
            out_of_reach,
        }
    }
}

pub(crate) fn erase(records: &Records, id: CustomerId) -> Result<Vec<Change>> {
    let mut changes = Vec::new();
    for customer in records.customer(id)?.ids().filter_map(|id| records.customer(id).ok()) {
        changes.extend(Change::between(customer, customer.erased(), Record::Customer));
    }
    for license in records.licenses_of(id) {
        let erased = erased_license(license);
        for activation in records.activations(license.id) {
            let site = erased.stored_site(&activation.site);
            if site != activation.site {
                changes.push(Change::removed(Record::Activation(activation.clone())));
                // A desk may have put it back under that name already.
                if records.activations(license.id).iter().all(|other| other.site != site) {
                    let development =
                        records.catalog.is_development(&activation.site) && !site.is_development();
                    changes.push(Change::created(Record::Activation(Activation {
                        site,
                        development,
                        ..activation.clone()
                    })));
                }
            }
        }
        for key in records.offline_keys.values().filter(|key| key.license == license.id) {
            changes.extend(Change::between(key, erased_key(key, id), Record::OfflineKey));
        }
        for order in records.orders(license.id) {
            changes.extend(Change::between(order, Order { buyer: None, ..order.clone() }, Record::order));
        }
        changes.extend(Change::between(license, erased, Record::License));
    }
    Ok(changes)
}

fn erased_license(license: &License) -> License {
    let overrides = Overrides { allowed_domains: Vec::new(), allowed_ips: Vec::new(), ..license.overrides };
    let (notes, suspension_reason, offline_requests) = Default::default();
    License { overrides, notes, suspension_reason, offline_requests, erased: true, ..license.clone() }
}

fn erased_key(key: &OfflineKey, customer: CustomerId) -> OfflineKey {
    let mut erased = key.clone();
    (erased.claims.sub, erased.claims.org_name, erased.text) = (customer.to_string(), None, None);
    erased.claims.deployment_ids.clear();
    erased
}

/// What is left to put back of `changes` to a `license` that has been erased since: its terms and seats, and no person.
pub fn left_after_erasure(license: &License, changes: Vec<Change>) -> Vec<Change> {
    let erased = |record: Record| match record {
        Record::License(one) => Record::License(erased_license(&one)),
        Record::Activation(one) => {
            Record::Activation(Activation { site: license.stored_site(&one.site), ..one })
        }
        Record::OfflineKey(key) => Record::OfflineKey(erased_key(&key, license.customer)),
        Record::Order(order) => Record::order(Order { buyer: None, ..*order }),
        Record::Settings(_)
        | Record::Product(_)
        | Record::Tier(_)
        | Record::Customer(_)
        | Record::SigningKey(_)
        | Record::RevocationList(_)
        | Record::Newer(_) => record,
    };
    let mut left = Vec::from_iter(
        changes
            .into_iter()
            .map(|Change { before, after }| Change { before: before.map(erased), after: after.map(erased) }),
    );
    // A site that goes under its name and comes under its hash stays.
    let kept = Vec::from_iter(left.iter().filter_map(|change| change.after.as_ref().map(Record::id)));
    left.retain(|change| {
        change.before != change.after
            && (change.after.is_some() || change.record().is_some_and(|gone| !kept.contains(&gone.id())))
    });
    left
}

/// What a desk's copy of an erased `license` has and the server's lacks. The entries that could tell which side changed
/// it last are gone, so only what cannot be the older counts: more time, a revocation, and records that are missing.
pub fn missing_after_erasure(records: &Records, license: &License, changes: Vec<Change>) -> Vec<Change> {
    let lasts = |one: &License| one.expires_at().unwrap_or(Time::MAX_UTC);
    let kept = left_after_erasure(license, changes).into_iter().filter_map(|change| change.after);
    kept.flat_map(|record| {
        if let Record::License(kept) = &record
            && !license.revoked
        {
            let period = if lasts(kept) > lasts(license) { kept.period } else { license.period };
            let next = License { period, revoked: kept.revoked, ..license.clone() };
            return Change::between(license, next, Record::License);
        }
        Vec::from_iter(records.get(&record.id()).is_none().then(|| Change::created(record)))
    })
    .collect()
}

/// It names nobody, since refusals are stored.
pub fn erased() -> Error {
    Error::not_allowed("This customer was erased, and this change would bring part of that back.")
}
