//! Keeping the `listing` table in step with the records. Every value in it is worked out by `core`.

use std::collections::{BTreeMap, BTreeSet};

use keydesk_core::{
    Change, Grant, License, LicenseId, Needs, Record, Records, Result, Seat, Sightings, Tier, Time,
};

use super::search::{folded, haystack};
use crate::{
    Tx,
    sql::{Value, json, sql, strings},
};

/// Sorts after every date, and JSON functions still read it exactly.
pub(super) const NEVER: i64 = 1 << 50;
const PAGE: usize = 2000;

const UPSERT: &str = "INSERT INTO listing \
    (license_id, tier, state, expires_at, lapses_at, sites, over_limit, active_at, add_ons, name, haystack) VALUES";
const REPLACE: &str = "ON CONFLICT (license_id) DO UPDATE SET \
    (tier, state, expires_at, lapses_at, sites, over_limit, active_at, add_ons, name, haystack) = \
    (excluded.tier, excluded.state, excluded.expires_at, excluded.lapses_at, excluded.sites, excluded.over_limit, \
     excluded.active_at, excluded.add_ons, excluded.name, excluded.haystack)";

const INDEX_AFTER: &str =
    "INSERT INTO listing_search (rowid, haystack) SELECT n, haystack FROM listing WHERE n > ?";

impl Tx {
    /// `loaded` holds every license that `changes` name, as it is now.
    pub(crate) async fn relist_after(&mut self, changes: &[&Change], loaded: Option<&Records>) -> Result<()> {
        let named = changes.iter().filter_map(|change| change.record()?.license()).collect();
        self.relist(named, loaded).await?;

        let listed = |tier: &Tier| (tier.grace_days, tier.max_activations, tier.binding);
        let mut affected = BTreeSet::new();
        for change in changes {
            let query = match (&change.before, &change.after) {
                (Some(_), Some(Record::Customer(customer))) => {
                    sql("SELECT id FROM licenses WHERE customer_id = ?").bind(customer.id.to_string())
                }
                (Some(Record::Tier(old)), Some(Record::Tier(new))) if listed(old) != listed(new) => {
                    sql("SELECT id FROM licenses WHERE tier = ?").bind(new.key.as_str())
                }
                _ => continue,
            };
            affected.extend(self.license_ids(query).await?);
        }
        self.relist(affected, None).await
    }

    pub(crate) async fn relist(
        &mut self,
        licenses: BTreeSet<LicenseId>,
        loaded: Option<&Records>,
    ) -> Result<()> {
        for ids in Vec::from_iter(licenses).chunks(PAGE) {
            let fresh;
            let records = match loaded {
                Some(records) => records,
                None => {
                    fresh = self.load(Needs::of_licenses(ids.iter().copied())).await?;
                    &fresh
                }
            };
            let sightings =
                if self.last_sighting().await? > 0 { self.sightings(ids).await? } else { Sightings::new() };
            let rows = ids
                .iter()
                .filter_map(|id| records.license(*id).ok())
                .map(|license| row(records, license, &sightings));
            let rows = rows.collect::<Result<_>>()?;
            let last = self.number(sql("SELECT max(n) FROM listing")).await?;
            self.insert(UPSERT, rows, REPLACE).await?;
            self.run(sql(INDEX_AFTER).bind(last)).await?;
            let gone = strings(ids.iter().filter(|id| records.license(**id).is_err()));
            self.rows_in("DELETE FROM listing WHERE license_id IN ", gone).await?;
        }
        Ok(())
    }
}

fn row(records: &Records, license: &License, sightings: &Sightings) -> Result<[Value; 11]> {
    let (holding, customer) = (records.holding(license)?, records.customer(license.customer)?);
    let seconds = |time: Option<Time>| time.map_or(NEVER, |time| time.timestamp());
    let seen = sightings.get(&license.id).into_iter().flat_map(|sites| sites.values().copied());
    let active_at = seen.chain(holding.activations.iter().map(|activation| activation.activated_at)).max();
    let products = license.add_ons.iter().filter(|(_, add_on)| add_on.grant == Grant::Product);
    let products: BTreeMap<_, _> =
        products.map(|(code, add_on)| (code, seconds(add_on.expires_at))).collect();
    Ok([
        license.id.to_string().into(),
        license.tier.as_str().into(),
        license.state().to_string().into(),
        seconds(license.expires_at()).into(),
        seconds(holding.lapses_at()).into(),
        holding.activations.len().into(),
        holding.seating().filter(|(_, seat)| *seat == Seat::OverLimit).count().into(),
        active_at.map_or(0, |time| time.timestamp()).into(),
        (!products.is_empty()).then(|| json(&products)).into(),
        folded(customer.label()).chars().take(24).collect::<String>().into(),
        haystack(&holding, customer).into(),
    ])
}
