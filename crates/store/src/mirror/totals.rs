//! Counts that come from the running totals, whose tables and triggers are in `0014_totals.sql`.

use chrono::NaiveDate;
use keydesk_core::{Result, Time, catalog::Catalog, license::Status};

use super::{
    filter::{LicenseFilter, has_status},
    side::Mirror,
};
use crate::sql::{Sql, Tx, sql};

/// Rows that join the totals in one step, and so also how many may be outside them for the totals to be quick.
const STEP: i64 = 5000;

/// For when all of `listing` is replaced.
pub(super) fn forgetting_totals() -> [Sql; 3] {
    ["UPDATE totalled SET n = 0", "DELETE FROM status_totals", "DELETE FROM event_totals"].map(sql)
}

impl Tx<Mirror> {
    /// Adds some of the newer rows to the totals. Gives whether there were any.
    pub async fn extend_totals(&mut self) -> Result<bool> {
        let step = self.untotalled().await?.min(STEP);
        if step > 0 {
            self.write(vec![
                sql("INSERT INTO totalling SELECT 1, n + 1, n + ? FROM totalled").bind(step),
                sql("UPDATE totalled SET n = n + ?").bind(step),
                sql("DELETE FROM status_totals WHERE licenses = 0"),
                sql("DELETE FROM event_totals WHERE events = 0"),
            ])
            .await?;
        }
        Ok(step > 0)
    }

    async fn untotalled(&mut self) -> Result<i64> {
        self.number(sql("SELECT (SELECT max(n) FROM listing) - n FROM totalled")).await
    }

    /// `None` where the listing's own indexes are the better way.
    pub(super) async fn count_in_totals(
        &mut self,
        catalog: &Catalog,
        filter: &LicenseFilter,
        now: Time,
    ) -> Result<Option<i64>> {
        if !filter.fits_totals() || self.untotalled().await? > STEP {
            return Ok(None);
        }
        let query = sql("SELECT sum(licenses) FROM status_counts WHERE 1");
        self.number(query.append(filter.conditions(catalog, now)?)).await.map(Some)
    }

    /// For each tier that has licenses, how many have each of `Status::ALL`.
    pub async fn count_by_tier(&mut self, now: Time) -> Result<Vec<(String, Vec<i64>)>> {
        let counted =
            |query: Sql, status| query.push(", sum(licenses * (").append(has_status(status, now)).push("))");
        let query = Status::ALL
            .into_iter()
            .fold(sql("SELECT tier"), counted)
            .push(" FROM status_counts GROUP BY tier");
        let rows = self.rows(query).await?;
        rows.iter()
            .map(|row| {
                Ok((row.get(0)?, (1..=Status::ALL.len()).map(|at| row.get(at)).collect::<Result<_>>()?))
            })
            .collect()
    }

    /// How many licenses of `filter`, which fits the totals, expire on each day.
    pub async fn count_by_expiry(
        &mut self,
        catalog: &Catalog,
        filter: &LicenseFilter,
        now: Time,
    ) -> Result<Vec<(NaiveDate, i64)>> {
        let query = sql("SELECT date(expires_at, 'unixepoch'), sum(licenses) FROM status_counts WHERE 1");
        let rows = self.rows(query.append(filter.conditions(catalog, now)?).push(" GROUP BY 1")).await?;
        rows.iter().map(|row| Ok((row.parse(0)?, row.get(1)?))).collect()
    }
}
