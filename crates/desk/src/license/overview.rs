//! The figures on the first screen. Each comes with the filter that lists what it counts.

use chrono::{Days, NaiveDate};
use keydesk_core::{Result, TierKey, business::Business, license::Status, records::Records};
use keydesk_store::{
    Transaction,
    mirror::{DORMANT_DAYS, LicenseFilter},
};
use serde::Serialize;
use specta::Type;

use crate::{sync::Link, workspace::Workspace};

const HORIZON_DAYS: u64 = 90;
const URGENT_DAYS: u32 = 14;

#[derive(Debug, Clone, Serialize, Type)]
pub struct Overview {
    pub total: i64,
    pub by_status: Vec<StatusCount>,
    /// In the catalog's order; an archived tier only while it has licenses.
    pub by_tier: Vec<TierCount>,
    /// Active licenses that expire in the next 90 days, week by week from today.
    pub expiries: Vec<ExpiryWeek>,
    /// Only what has any licenses.
    pub attention: Vec<Attention>,
}

#[derive(Debug, Clone, Serialize, Type)]
pub struct StatusCount {
    pub status: Status,
    pub count: i64,
}

#[derive(Debug, Clone, Serialize, Type)]
pub struct TierCount {
    pub tier: TierKey,
    pub name: String,
    pub count: i64,
    pub by_status: Vec<StatusCount>,
}

#[derive(Debug, Clone, Serialize, Type)]
pub struct ExpiryWeek {
    pub from: NaiveDate,
    pub to: NaiveDate,
    pub count: i64,
    pub filter: LicenseFilter,
}

#[derive(Debug, Clone, Serialize, Type)]
pub struct Attention {
    pub label: String,
    pub count: i64,
    pub filter: LicenseFilter,
}

impl Workspace {
    pub async fn business(&self) -> Result<Business> {
        let mut session = self.read().await?;
        let today = session.now.date_naive();
        let counts = session.tx.count_events(Business::days(today)).await?;
        Ok(Business::of(&counts, &session.records.catalog, today))
    }

    pub async fn overview(&self) -> Result<Overview> {
        let mut session = self.read().await?;
        let Transaction { tx, records: Records { catalog, .. }, now, .. } = &mut *session;
        let now = *now;
        let counts = tx.count_by_tier(now).await?;
        let by_status = |of: &dyn Fn(&str) -> bool| -> Vec<StatusCount> {
            let count = |index: usize| {
                counts.iter().filter(|(tier, _)| of(tier)).map(|(_, counts)| counts[index]).sum()
            };
            Status::ALL
                .into_iter()
                .enumerate()
                .map(|(index, status)| StatusCount { status, count: count(index) })
                .collect()
        };
        let total = |counts: &[StatusCount]| counts.iter().map(|one| one.count).sum::<i64>();
        let by_tier = catalog.tiers.iter().filter_map(|tier| {
            let by_status = by_status(&|key| key == tier.key.as_str());
            let count = total(&by_status);
            (count > 0 || !tier.archived).then(|| TierCount {
                tier: tier.key.clone(),
                name: tier.name.clone(),
                count,
                by_status,
            })
        });
        let (by_tier, by_status) = (by_tier.collect(), by_status(&|_| true));

        let none = LicenseFilter::default;
        let day = |offset: u64| now.date_naive() + Days::new(offset.min(HORIZON_DAYS));
        let between = |from, to| LicenseFilter {
            status: Some(Status::Active),
            expires_from: Some(from),
            expires_to: Some(to),
            ..none()
        };
        let days = tx.count_by_expiry(catalog, &between(day(0), day(HORIZON_DAYS)), now).await?;
        let expiries = (0..=HORIZON_DAYS).step_by(7).map(|start| {
            let (from, to) = (day(start), day(start + 6));
            let count =
                days.iter().filter(|(day, _)| (from..=to).contains(day)).map(|(_, count)| count).sum();
            ExpiryWeek { from, to, count, filter: between(from, to) }
        });

        let with = |status| LicenseFilter { status: Some(status), ..none() };
        let mut concerns = vec![
            (
                "Used from unusually many domains or addresses".to_owned(),
                LicenseFilter { widely_used: true, ..none() },
            ),
            ("Expired, and running on grace days".to_owned(), with(Status::Grace)),
            (
                format!("Expiring within {URGENT_DAYS} days"),
                LicenseFilter { expiring_days: Some(URGENT_DAYS), ..none() },
            ),
            (
                "With more sites than seats".to_owned(),
                LicenseFilter { over_seats: true, ..with(Status::Active) },
            ),
            ("Suspended".to_owned(), with(Status::Suspended)),
            (
                "Active, and never activated".to_owned(),
                LicenseFilter { never_activated: true, ..with(Status::Active) },
            ),
        ];
        // Without a server nothing is ever seen, and every license would look dormant.
        if Link::load(tx).await?.is_some() || tx.last_seen_serial().await? > 0 {
            concerns.push((
                format!("Not seen for {DORMANT_DAYS} days"),
                LicenseFilter { dormant: true, ..none() },
            ));
        }
        let mut attention = Vec::new();
        for (label, filter) in concerns {
            let count = tx.count(catalog, &filter, now).await?;
            attention.extend((count > 0).then_some(Attention { label, count, filter }));
        }
        Ok(Overview { total: total(&by_status), by_status, by_tier, expiries: expiries.collect(), attention })
    }
}
