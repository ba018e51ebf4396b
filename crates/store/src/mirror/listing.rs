//! Keeping the `listing` table in step with the records. Every value in it is worked out by `core`.

use std::collections::{BTreeMap, BTreeSet};

use keydesk_core::{
    LicenseId, Result, Time,
    catalog::Tier,
    license::{Grant, License},
    records::{Record, RecordId, RecordQuery, Records},
    seat::{LastSeenTimes, Seat},
};

use super::{events::stored_events, search::haystack, side::Mirror, totals::forgetting_totals};
use crate::{
    folded::folded,
    records::Touched,
    sql::{Sql, Tx, Value, inserts, json, over_items, sql, strings},
};

/// Sorts after every date, and JSON functions still read it exactly.
pub(super) const NEVER: i64 = 1 << 50;
const PAGE: usize = 2000;

const TABLE: &str = "listing \
    (license_id, tier, state, expires_at, lapses_at, sites, over_limit, active_at, add_ons, name, haystack, events) VALUES";
const REPLACE: &str = "ON CONFLICT (license_id) DO UPDATE SET \
    (tier, state, expires_at, lapses_at, sites, over_limit, active_at, add_ons, name, haystack, events) = \
    (excluded.tier, excluded.state, excluded.expires_at, excluded.lapses_at, excluded.sites, excluded.over_limit, \
     excluded.active_at, excluded.add_ons, excluded.name, excluded.haystack, excluded.events)";

const INDEX_NEWEST: &str = "INSERT INTO listing_search (rowid, haystack) \
    SELECT n, haystack FROM listing WHERE n > (SELECT max(n) FROM listing) - ?";

impl Tx<Mirror> {
    /// What `list_touched` needs of the database.
    pub(crate) async fn last_seen_to_list(&mut self, touched: &Touched<'_>) -> Result<LastSeenTimes> {
        if self.last_seen_serial().await? == 0 {
            return Ok(LastSeenTimes::new());
        }
        self.last_seen(&Vec::from_iter(named(touched))).await
    }

    /// `records` holds every license that was touched, as it is now. Gives what is left to run, which is the indexing
    /// of new rows; nothing else may write to the listing before that.
    pub(crate) async fn list_touched(
        &mut self,
        touched: &Touched<'_>,
        records: &Records,
        last_seen: &LastSeenTimes,
    ) -> Result<Vec<Sql>> {
        let (mut new, mut changed, mut gone) = (Vec::new(), Vec::new(), Vec::new());
        let named = named(touched);
        // New rows go in the order in which their licenses came.
        let mut in_order = Vec::from_iter(named.iter().copied());
        in_order.sort_by_cached_key(|id| touched.get(&RecordId::License(*id)).map(|net| net.place));
        for id in in_order {
            let is_new = touched.get(&RecordId::License(id)).is_some_and(|net| net.before.is_none());
            match records.license(id) {
                Ok(license) if is_new => new.push(row(records, license, last_seen)?),
                Ok(license) => changed.push(row(records, license, last_seen)?),
                Err(_) => gone.push(id),
            }
        }
        self.write(over_items("DELETE FROM listing WHERE license_id IN ", gone)).await?;
        self.insert(&format!("INSERT INTO {TABLE}"), changed, REPLACE).await?;
        self.note_unlicensed(touched).await?;
        let others = &self.affected(touched).await? - &named;
        self.relist(others).await?;
        let count = new.len();
        self.write(inserts(&format!("{} {TABLE}", self.insert_new()), new, "")).await?;
        Ok((count > 0).then(|| sql(INDEX_NEWEST).bind(count)).into_iter().collect())
    }

    /// For licenses that are listed already. Those that do not exist are passed over.
    pub(crate) async fn relist(&mut self, licenses: impl IntoIterator<Item = LicenseId>) -> Result<()> {
        for ids in Vec::from_iter(licenses).chunks(PAGE) {
            let records = self.load(RecordQuery::of_licenses(ids.iter().copied())).await?;
            let last_seen = self.last_seen(ids).await?;
            let licenses = ids.iter().filter_map(|id| records.license(*id).ok());
            let rows = licenses.map(|license| row(&records, license, &last_seen)).collect::<Result<_>>()?;
            self.insert(&format!("INSERT INTO {TABLE}"), rows, REPLACE).await?;
        }
        Ok(())
    }

    /// Lists every license anew, in the order in which they were stored.
    pub(super) async fn list_all(&mut self) -> Result<()> {
        self.write(forgetting_totals().into()).await?;
        let ids = self.license_ids(sql("SELECT id FROM licenses ORDER BY rowid")).await?;
        for ids in ids.chunks(PAGE) {
            self.relist(ids.iter().copied()).await?;
        }
        self.note_all_unlicensed().await?;
        self.write(vec![sql("INSERT INTO listing_search (listing_search) VALUES ('rebuild')")]).await
    }

    /// Merges a few megabytes of the search index's parts, each of which costs every search a look-up. Gives whether
    /// there was anything to merge.
    pub async fn merge_search_index(&mut self) -> Result<bool> {
        let changes = || sql("SELECT total_changes()");
        let before = self.number(changes()).await?;
        self.run(sql("INSERT INTO listing_search (listing_search, rank) VALUES ('merge', 1000)")).await?;
        // The command itself counts as one change.
        Ok(self.number(changes()).await? - before > 1)
    }

    /// The licenses whose row shows a customer, a tier or a kind of site that changed.
    async fn affected(&mut self, touched: &Touched<'_>) -> Result<BTreeSet<LicenseId>> {
        let listed = |tier: &Tier| (tier.grace_days, tier.max_activations, tier.binding, tier.trial);
        let (mut customers, mut tiers, mut rows) = (Vec::new(), Vec::new(), Vec::new());
        for net in touched.values() {
            match (net.before, net.after) {
                (Some(Record::Customer(old)), Some(Record::Customer(new))) if old != new => {
                    customers.push(new.id)
                }
                (Some(Record::Tier(old)), Some(Record::Tier(new))) if listed(old) != listed(new) => {
                    tiers.push(&new.key)
                }
                (Some(Record::Settings(old)), Some(Record::Settings(new)))
                    if old.dev_sites != new.dev_sites =>
                {
                    for pattern in old.dev_sites.iter().chain(&new.dev_sites) {
                        let ending = pattern.as_str().trim_start_matches("*.");
                        rows.extend(
                            self.rows(
                                sql("SELECT license_id FROM activations WHERE site").containing(ending),
                            )
                            .await?,
                        );
                    }
                }
                _ => {}
            }
        }
        rows.extend(self.rows_in("SELECT id FROM licenses WHERE customer_id IN ", customers).await?);
        rows.extend(self.rows_in("SELECT id FROM licenses WHERE tier IN ", strings(tiers)).await?);
        rows.iter().map(|row| row.parse(0)).collect()
    }
}

fn named(touched: &Touched) -> BTreeSet<LicenseId> {
    touched.values().filter_map(|net| net.after.or(net.before)?.license()).collect()
}

fn row(records: &Records, license: &License, last_seen: &LastSeenTimes) -> Result<[Value; 12]> {
    let (effective, customer) = (records.effective(license)?, records.customer(license.customer)?);
    let seconds = |time: Option<Time>| time.map_or(NEVER, |time| time.timestamp());
    let seen = last_seen.get(&license.id).into_iter().flat_map(|sites| sites.values().copied());
    let active_at = seen.chain(effective.activations.iter().map(|activation| activation.activated_at)).max();
    let products = license.add_ons.iter().filter(|(_, add_on)| add_on.grant == Grant::Product);
    let products: BTreeMap<_, _> =
        products.map(|(code, add_on)| (code, seconds(add_on.expires_at))).collect();
    Ok([
        license.id.into(),
        license.tier.as_str().into(),
        license.state().to_string().into(),
        seconds(license.expires_at()).into(),
        seconds(effective.lapses_at()).into(),
        effective.activations.len().into(),
        effective.seating().filter(|(_, seat)| *seat == Seat::OverLimit).count().into(),
        active_at.map_or(0, |time| time.timestamp()).into(),
        (!products.is_empty()).then(|| json(&products)).into(),
        folded(customer.label()).chars().take(24).collect::<String>().into(),
        haystack(&effective, customer, records.orders(license.id)).into(),
        stored_events(&effective, records.orders(license.id)).into(),
    ])
}
