//! The validation log's rows. What a line holds is the server's business.

use keydesk_core::{Result, Time};

use super::side::Central;
use crate::sql::{Tx, Value, sql};

#[derive(Debug, Default)]
pub struct AttemptBatch {
    pub lines: String,
    pub count: i64,
}

impl Tx<Central> {
    /// `batches` has one for each share.
    pub async fn log_attempts(&mut self, batches: Vec<AttemptBatch>, now: Time) -> Result<()> {
        let mut serial = self.last_attempt().await?;
        let filled = batches.into_iter().enumerate().filter(|(_, batch)| batch.count > 0);
        let rows = filled.map(|(share, batch)| -> [Value; 4] {
            serial += batch.count;
            [serial.into(), share.into(), now.into(), batch.lines.into()]
        });
        let rows = rows.collect();
        self.insert("INSERT INTO attempts VALUES", rows, "").await
    }

    pub async fn last_attempt(&mut self) -> Result<i64> {
        self.number(sql("SELECT max(serial) FROM attempts")).await
    }

    /// A share's rows since a time, newest first.
    pub async fn attempts(&mut self, share: usize, since: Time) -> Result<Vec<String>> {
        let query = sql("SELECT lines FROM attempts WHERE share = ? AND logged_at >= ? ORDER BY serial DESC");
        self.rows(query.bind(share).bind(since)).await?.iter().map(|row| row.get(0)).collect()
    }

    /// Keeps the newest `most` attempts, and none from before `oldest`.
    pub async fn prune_attempts(&mut self, most: i64, oldest: Time) -> Result<()> {
        let last = self.last_attempt().await?;
        let first_recent = self
            .row(sql("SELECT serial FROM attempts WHERE logged_at >= ? ORDER BY serial LIMIT 1").bind(oldest))
            .await?;
        let too_old = first_recent.map_or(Ok(last), |row| row.get::<i64>(0).map(|serial| serial - 1))?;
        self.run(sql("DELETE FROM attempts WHERE serial <= ?").bind(too_old.max(last.saturating_sub(most))))
            .await
            .map(drop)
    }
}
