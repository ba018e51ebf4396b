//! Which licenses a list, a count or a bulk change is about.

use chrono::{NaiveDate, NaiveTime};
use keydesk_core::{
    CustomerId, LicenseId, Result, Time, business::EventQuery, catalog::Catalog, license::Status, text, time,
};
use serde::{Deserialize, Serialize};
use specta::Type;

use super::{events::has_event, search::Needles};
use crate::sql::{Sql, digest, sql};

/// A license in use that has not been heard from for this long is dormant.
pub const DORMANT_DAYS: i64 = 90;

/// Every condition that is set must hold.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize, Type)]
#[serde(default)]
pub struct LicenseFilter {
    /// Any part of a key, email, name, domain, order id or note, present or former; or a pasted address.
    pub search: Option<String>,
    pub status: Option<Status>,
    pub tier: Option<String>,
    /// Held through the tier or a live add-on.
    pub product: Option<String>,
    pub customer: Option<CustomerId>,
    /// Active, and expiring within this many days.
    pub expiring_days: Option<u32>,
    /// The first and last day of expiry.
    pub expires_from: Option<NaiveDate>,
    pub expires_to: Option<NaiveDate>,
    /// No site or machine is activated.
    pub never_activated: bool,
    /// Active and once used, but not heard from for 90 days.
    pub dormant: bool,
    /// More sites are activated than there are seats.
    pub over_seats: bool,
    /// Its key was used from unusually many domains or addresses in the last week.
    pub widely_used: bool,
    /// Has changes that the server has not confirmed.
    pub pending: bool,
    /// Counts towards one of the owner's figures.
    pub figure: Option<EventQuery>,
}

impl LicenseFilter {
    pub(super) fn needles(&self) -> Needles {
        let search = self.search.as_deref().filter(|_| self.searched_id().is_none());
        Needles::parse(search.unwrap_or_default())
    }

    /// A key may look like an id too, so the search then matches either.
    fn searched_id(&self) -> Option<LicenseId> {
        self.search.as_deref().filter(|search| search.trim().len() == 36)?.parse().ok()
    }

    /// Whether so few licenses can match that they are best found by id and then sorted.
    pub(super) fn names_licenses(&self) -> bool {
        self.customer.is_some() || self.widely_used || self.searched_id().is_some()
    }

    /// Whether it asks only for what the running totals tell apart.
    pub(super) fn fits_totals(&self) -> bool {
        let Self { status, expiring_days, expires_from, expires_to, never_activated, over_seats, .. } = *self;
        let tier = self.tier.clone();
        *self
            == Self {
                status,
                tier,
                expiring_days,
                expires_from,
                expires_to,
                never_activated,
                over_seats,
                ..Self::default()
            }
    }

    /// The conditions that an index can answer, each with that index.
    pub(super) fn indexed_conditions(&self, now: Time) -> Vec<(&'static str, Sql)> {
        let (mut all, mut expiry) = (Vec::new(), Vec::new());
        if self.never_activated {
            all.push(("listing_unused", sql("sites = 0")));
        }
        if self.over_seats {
            all.push(("listing_over_limit", sql("over_limit > 0")));
        }
        if self.dormant {
            let quiet_since = now.timestamp() - DORMANT_DAYS * 86_400;
            let quiet = sql("active_at BETWEEN 1 AND ? AND ").bind(quiet_since);
            all.push(("listing_by_activity", quiet.append(has_status(Status::Active, now))));
        }
        match self.status {
            Some(status @ (Status::Active | Status::Grace | Status::Expired)) => {
                expiry.push(has_status(status, now))
            }
            Some(state @ (Status::Suspended | Status::Cancelled | Status::Revoked)) => {
                all.push(("listing_stopped", has_status(state, now)))
            }
            None => {}
        }
        if let Some(days) = self.expiring_days {
            let last = time::plus_days(time::end_of(now.date_naive()), days);
            expiry.push(has_status(Status::Active, now).push(" AND expires_at <= ?").bind(last));
        }
        if let Some(from) = self.expires_from {
            expiry.push(sql("expires_at >= ?").bind(from.and_time(NaiveTime::MIN).and_utc()));
        }
        if let Some(to) = self.expires_to {
            expiry.push(sql("expires_at <= ?").bind(time::end_of(to)));
        }
        let expiry = expiry.into_iter().reduce(|all, next| all.push(" AND ").append(next));
        all.extend(expiry.map(|condition| ("listing_by_expiry", condition)));
        all
    }

    /// Conditions on `listing`, each starting with AND.
    pub(super) fn conditions(&self, catalog: &Catalog, now: Time) -> Result<Sql> {
        let mut all = Sql::default();
        let mut and = |condition: Sql| all = std::mem::take(&mut all).push(" AND ").append(condition);
        self.indexed_conditions(now).into_iter().for_each(|(_, condition)| and(condition));
        if let Some(tier) = text::given(self.tier.as_deref()) {
            and(sql("tier = ?").bind(catalog.named_tier(tier)?.key.as_str()));
        }
        if let Some(product) = text::given(self.product.as_deref()) {
            let code = &catalog.named_product(product)?.code;
            let tiers = catalog.tiers.iter().filter(|tier| tier.grants(code)).map(|tier| tier.key.as_str());
            let added = " OR (add_ons IS NOT NULL AND json_extract(add_ons, ?) >= ?))";
            and(sql("(+tier IN ").list(tiers).push(added).bind(format!("$.\"{code}\"")).bind(now));
        }
        let flags = [
            (self.widely_used, "license_id IN (SELECT license_id FROM spreads)"),
            (self.pending, "license_id IN (SELECT license_id FROM queue)"),
        ];
        flags.into_iter().filter(|(set, _)| *set).for_each(|(_, condition)| and(sql(condition)));
        self.figure.iter().for_each(|figure| and(has_event(figure)));
        if let Some(customer) = self.customer {
            and(sql("license_id IN (SELECT id FROM licenses WHERE customer_id = ?)").bind(customer));
        }
        if let Some(id) = self.searched_id() {
            let either = "license_id IN (SELECT id FROM licenses WHERE id = ? OR key_digest = ?)";
            and(sql(either).bind(id).bind(digest(&id.to_string())));
        }
        self.needles().0.into_iter().for_each(|needle| and(sql("instr(listing.haystack, ?)").bind(needle)));
        Ok(all)
    }
}

const LONGEST_GRACE: &str = "(SELECT max(lapses_at - expires_at) FROM listing WHERE lapses_at > expires_at)";

/// `EffectiveLicense::status` in SQL, over the times that `core` worked out. A test holds the two together.
///
/// Some terms follow from the others, and are there for an index.
pub(super) fn has_status(status: Status, now: Time) -> Sql {
    match status {
        Status::Active => sql("expires_at >= ? AND state = 'active'").bind(now),
        Status::Grace => {
            let expired = sql(format!("expires_at >= ? - coalesce({LONGEST_GRACE}, 0) AND expires_at < ?"))
                .bind(now)
                .bind(now);
            expired.push(" AND lapses_at >= ? AND state = 'active'").bind(now)
        }
        Status::Expired => sql("expires_at < ? AND lapses_at < ? AND state = 'active'").bind(now).bind(now),
        Status::Suspended | Status::Cancelled | Status::Revoked => {
            sql("state <> 'active' AND state = ?").bind(status.to_string())
        }
    }
}
