//! Erasing a customer. Their licenses stay, without a person, and go on working.

use serde::{Deserialize, Serialize};
use specta::Type;
use utoipa::ToSchema;

use crate::{
    CustomerId, Error, Result,
    license::{License, Overrides},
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
    /// `records` holds the customer's licenses with their offline keys.
    pub fn preview(records: &Records, customer: CustomerId, history_entries: usize) -> Self {
        let owned = Vec::from_iter(owned(records, customer).map(|license| license.id));
        Self {
            erased: false,
            licenses: owned.len(),
            activations: owned.iter().map(|id| records.activations(*id).len()).sum(),
            offline_keys: records.offline_keys.values().filter(|key| owned.contains(&key.license)).count(),
            history_entries,
            out_of_reach: vec!["Backups and exports that were made before now.".to_owned()],
        }
    }
}

/// In the order of their ids.
fn owned(records: &Records, customer: CustomerId) -> impl Iterator<Item = &License> {
    let mut owned = Vec::from_iter(records.licenses().filter(|license| license.customer == customer));
    owned.sort_by_key(|license| license.id);
    owned.into_iter()
}

pub(crate) fn erase(records: &Records, id: CustomerId) -> Result<Vec<Change>> {
    let customer = records.customer(id)?;
    let mut changes = Change::between(customer, customer.erased(), Record::Customer);
    for license in owned(records, id) {
        let erased = erased_license(license);
        for activation in records.activations(license.id) {
            let site = erased.stored_site(&activation.site);
            if site != activation.site {
                changes.push(Change::removed(Record::Activation(activation.clone())));
                // A desk may have put it back under that name already.
                if records.activations(license.id).iter().all(|other| other.site != site) {
                    changes
                        .push(Change::created(Record::Activation(Activation { site, ..activation.clone() })));
                }
            }
        }
        for key in records.offline_keys.values().filter(|key| key.license == license.id) {
            changes.extend(Change::between(key, erased_key(key, id), Record::OfflineKey));
        }
        changes.extend(Change::between(license, erased, Record::License));
    }
    Ok(changes)
}

fn erased_license(license: &License) -> License {
    let overrides = Overrides { allowed_domains: Vec::new(), allowed_ips: Vec::new(), ..license.overrides };
    License { overrides, notes: String::new(), erased: true, ..license.clone() }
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

/// It names nobody, since refusals are stored.
pub fn erased() -> Error {
    Error::not_allowed("This customer was erased, and this change would bring part of that back.")
}
