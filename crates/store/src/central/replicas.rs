//! Which replicas are running.

use keydesk_core::Result;

use super::side::Central;
use crate::sql::{Tx, sql};

const DAY: i64 = 86_400_000;

impl Tx<Central> {
    /// `now` is in milliseconds.
    pub async fn beat(&mut self, replica: &str, now: i64) -> Result<()> {
        self.run(sql("DELETE FROM replicas WHERE beat < ?").bind(now - DAY)).await?;
        let upsert =
            sql("INSERT INTO replicas VALUES (?, ?) ON CONFLICT (id) DO UPDATE SET beat = excluded.beat");
        self.run(upsert.bind(replica).bind(now)).await.map(drop)
    }

    pub async fn beats(&mut self) -> Result<Vec<(String, i64)>> {
        let rows = self.rows(sql("SELECT id, beat FROM replicas")).await?;
        rows.iter().map(|row| Ok((row.get(0)?, row.get(1)?))).collect()
    }

    pub async fn remove_replica(&mut self, replica: &str) -> Result<()> {
        self.run(sql("DELETE FROM replicas WHERE id = ?").bind(replica)).await.map(drop)
    }
}
