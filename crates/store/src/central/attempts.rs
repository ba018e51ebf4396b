//! The validation log's rows. What a line holds is the server's business.

use std::collections::BTreeMap;

use keydesk_core::{Result, Time};

use super::side::Central;
use crate::sql::{Tx, Value, sql};

const PACKED: &str = "attempts-packed";

/// Enough attempts for each share's row to fill a few pages.
const PACKED_AT_ONCE: i64 = 50_000;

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

    /// The newest rows since a time that hold `text`, of whatever share.
    pub async fn attempts_with(&mut self, text: &str, since: Time, limit: usize) -> Result<Vec<String>> {
        let query =
            sql("SELECT lines FROM attempts WHERE logged_at >= ? AND lines").bind(since).containing(text);
        self.rows(query.push(" ORDER BY serial DESC LIMIT ?").bind(limit))
            .await?
            .iter()
            .map(|row| row.get(0))
            .collect()
    }

    /// At an ordinary pace each row has one attempt, and its keys take a third of the space. This joins each share's rows
    /// of one day, under the serial and the time of the last.
    pub async fn pack_attempts(&mut self) -> Result<()> {
        let first = self.number(sql("SELECT min(serial) FROM attempts")).await?;
        let last = self.last_attempt().await?;
        // A log that was pruned whole counts from 1 again.
        let mut done =
            self.meta(PACKED).await?.filter(|done| (first..=last).contains(done)).unwrap_or(first - 1);
        while done + PACKED_AT_ONCE <= last {
            let range =
                sql(" FROM attempts WHERE serial > ? AND serial <= ?").bind(done).bind(done + PACKED_AT_ONCE);
            let rows = self
                .rows(
                    sql("SELECT serial, share, logged_at, lines")
                        .append(range.clone())
                        .push(" ORDER BY serial"),
                )
                .await?;
            let mut joined = BTreeMap::<(i64, i64), (i64, i64, String)>::new();
            for row in &rows {
                let (serial, at, lines) =
                    joined.entry((row.get(1)?, row.get::<i64>(2)? / 86_400)).or_default();
                (*serial, *at) = (row.get(0)?, row.get(2)?);
                lines.push_str(&row.get::<String>(3)?);
            }
            if joined.len() * 8 < rows.len() {
                let mut joined = Vec::from_iter(joined);
                joined.sort_by_key(|(_, (serial, ..))| *serial);
                let rows = joined.into_iter().map(|((share, _), (serial, at, lines))| {
                    [serial.into(), share.into(), at.into(), lines.into()]
                });
                self.run(sql("DELETE").append(range)).await?;
                self.insert("INSERT INTO attempts VALUES", rows.collect(), "").await?;
            }
            done += PACKED_AT_ONCE;
            self.set_meta(PACKED, &done).await?;
        }
        Ok(())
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
