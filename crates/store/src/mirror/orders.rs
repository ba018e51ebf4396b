//! All orders, by their time.

use keydesk_core::{LicenseId, Result};

use super::Mirror;
use crate::sql::{Tx, sql};

impl Tx<Mirror> {
    /// The license and the key of each, newest first, after the one with the `rowid` that a page before gave.
    pub async fn orders_before(
        &mut self,
        after: Option<i64>,
        limit: usize,
    ) -> Result<Vec<(i64, LicenseId, String)>> {
        let mut query = sql("SELECT rowid, license_id, id FROM orders");
        if let Some(after) = after {
            query =
                query.push(" WHERE (at, rowid) < (SELECT at, rowid FROM orders WHERE rowid = ?)").bind(after);
        }
        let rows = self.rows(query.push(" ORDER BY at DESC, rowid DESC LIMIT ?").bind(limit)).await?;
        rows.iter().map(|row| Ok((row.get(0)?, row.parse(1)?, row.get(2)?))).collect()
    }

    pub async fn count_orders(&mut self) -> Result<i64> {
        self.number(sql("SELECT count(*) FROM orders")).await
    }
}
