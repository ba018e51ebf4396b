//! Usage counters.

use std::collections::BTreeMap;

use keydesk_core::{
    LicenseId, Result, Time,
    catalog::{Per, Quota},
};

use super::side::Central;
use crate::sql::{Tx, sql};

/// Keeps an unlimited counter exact in JSON, and far from overflowing.
const HIGHEST_COUNT: i64 = (1 << 53) - 1;

impl Tx<Central> {
    /// Adds `amount` and gives the new count, or counts nothing where that would pass the limit.
    ///
    /// It is one statement, so it is atomic across replicas without the commit log's lock.
    pub async fn meter(
        &mut self,
        license: LicenseId,
        (meter, quota): (&str, Quota),
        amount: i64,
        now: Time,
    ) -> Result<Option<i64>> {
        let limit = if quota.limit < 0 { HIGHEST_COUNT } else { quota.limit };
        if amount > limit {
            return Ok(None);
        }
        let start = quota.window_start(now);
        if amount < 0 {
            let lower = "UPDATE meters SET used = CASE WHEN used < ? THEN 0 ELSE used - ? END \
                         WHERE license_id = ? AND meter = ? AND window_start = ? AND used > 0 RETURNING used";
            let freed = amount.saturating_neg();
            let lower = sql(lower).bind(freed).bind(freed).bind(license.to_string()).bind(meter).bind(start);
            return self.row(lower).await?.map(|row| row.get(0)).transpose();
        }
        // Only the present window is ever read. The margin is for replicas whose clocks differ.
        let keep_until = match quota.per {
            Per::Minute => Some(start + 600),
            Per::Hour => Some(start + 2 * 3600),
            Per::Day => Some(start + 25 * 3600),
            Per::Month => Some(start + 32 * 86_400),
            Per::Total => None,
        };
        // A day's window and a month's may start together, and then they share a row.
        let upsert = "INSERT INTO meters VALUES (?, ?, ?, ?, ?) ON CONFLICT (license_id, meter, window_start) \
                      DO UPDATE SET used = meters.used + excluded.used, keep_until = \
                      CASE WHEN excluded.keep_until > meters.keep_until THEN excluded.keep_until ELSE meters.keep_until END \
                      WHERE meters.used + excluded.used <= ? RETURNING used";
        let upsert = sql(upsert)
            .bind(license.to_string())
            .bind(meter)
            .bind(start)
            .bind(amount)
            .bind(keep_until)
            .bind(limit);
        self.row(upsert).await?.map(|row| row.get(0)).transpose()
    }

    /// What each of `quotas` has used in its present window.
    pub async fn usage(
        &mut self,
        license: LicenseId,
        quotas: &BTreeMap<String, Quota>,
        now: Time,
    ) -> Result<BTreeMap<String, i64>> {
        let query =
            sql("SELECT meter, window_start, used FROM meters WHERE license_id = ? AND window_start IN ");
        let mut usage = BTreeMap::new();
        for row in self
            .rows(query.bind(license.to_string()).list(quotas.values().map(|quota| quota.window_start(now))))
            .await?
        {
            let meter: String = row.get(0)?;
            if quotas.get(&meter).map(|quota| quota.window_start(now)) == Some(row.get(1)?) {
                usage.insert(meter, row.get(2)?);
            }
        }
        Ok(usage)
    }

    pub async fn prune_meters(&mut self, now: Time) -> Result<()> {
        self.run(sql("DELETE FROM meters WHERE keep_until < ?").bind(now)).await.map(drop)
    }
}
