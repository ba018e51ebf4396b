//! Events that are no orders yet, and format 1's order book.

use keydesk_core::{
    Error, LicenseId, Result,
    history::Entry,
    order::{Format1Order, ProviderEvent},
};

use super::Central;
use crate::sql::{Tx, json, sql, strings};

impl Tx<Central> {
    /// In place of one with the same order. `problem` is `None` where it needs nobody's attention.
    pub async fn keep_unmatched(&mut self, event: &ProviderEvent, problem: Option<&Error>) -> Result<()> {
        let upsert = "INSERT INTO unmatched_events VALUES (?, ?, ?, ?, ?) \
            ON CONFLICT (id) DO UPDATE SET problem = excluded.problem, body = excluded.body";
        let upsert = sql(upsert).bind(event.id()).bind(event.sale_id()).bind(problem.map(json));
        self.run(upsert.bind(event.sale.order.at).bind(json(event))).await.map(drop)
    }

    pub async fn remove_unmatched(&mut self, event: &ProviderEvent) -> Result<()> {
        self.run(sql("DELETE FROM unmatched_events WHERE id = ?").bind(event.id())).await.map(drop)
    }

    /// Those of any of `sales`, each with what it was last refused for.
    pub async fn unmatched_events(
        &mut self,
        sales: Vec<String>,
    ) -> Result<Vec<(ProviderEvent, Option<Error>)>> {
        let rows = self.rows_in("SELECT body, problem FROM unmatched_events WHERE sale IN ", sales).await?;
        rows.iter()
            .map(|row| Ok((row.json(0)?, row.get::<Option<String>>(1)?.map(|_| row.json(1)).transpose()?)))
            .collect()
    }

    /// The ids of the sales that need attention, oldest first.
    pub async fn unmatched_sales(&mut self, limit: usize) -> Result<Vec<String>> {
        let query = "SELECT sale FROM unmatched_events WHERE problem IS NOT NULL GROUP BY sale ORDER BY min(at), sale LIMIT ?";
        self.rows(sql(query).bind(limit)).await?.iter().map(|row| row.get(0)).collect()
    }

    /// Leaves the events, for the money's sake, without the buyer whose address is `email`.
    pub async fn forget_in_unmatched(&mut self, email: &str) -> Result<()> {
        let query = sql("SELECT sale FROM unmatched_events WHERE lower(body)")
            .containing(&json(&email).to_ascii_lowercase());
        let sales = self.rows(query).await?.iter().map(|row| row.get(0)).collect::<Result<_>>()?;
        for (mut event, problem) in self.unmatched_events(sales).await? {
            (event.sale.details.email, event.sale.details.name) = Default::default();
            self.keep_unmatched(&event, problem.as_ref()).await?;
        }
        Ok(())
    }

    pub async fn has_format1_orders(&mut self) -> Result<bool> {
        Ok(self.row(sql("SELECT id FROM format1_orders LIMIT 1")).await?.is_some())
    }

    pub async fn take_format1_orders(&mut self) -> Result<Vec<(String, Format1Order)>> {
        let rows = self.rows(sql("DELETE FROM format1_orders RETURNING id, body")).await?;
        rows.iter().map(|row| Ok((row.get(0)?, row.json(1)?))).collect()
    }

    /// All that the log has on these licenses, apart from their sites' own activations, oldest first.
    pub async fn entries_about(&mut self, licenses: &[LicenseId]) -> Result<Vec<Entry>> {
        let query = sql("SELECT body FROM log WHERE routine = 0 AND license_id IN ").list(strings(licenses));
        self.rows(query.push(" ORDER BY seq")).await?.iter().map(|row| row.json(0)).collect()
    }
}
