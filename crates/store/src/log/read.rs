//! Finding entries and places in a log.

use keydesk_core::{
    BatchId, LicenseId, Result,
    history::{Commit, Cursor, LogFilter},
};

use super::filter::conditions;
use crate::{
    side::Journal,
    sql::{Row, Sql, Tx, corrupt, sql},
};

pub(crate) const START: &str = "log-start";
pub(super) const FOLDED: &str = "folded-through";

pub(super) fn select(journal: Journal) -> Sql {
    sql(format!("SELECT seq, hash, proof, routine, body FROM {} WHERE ", journal.table()))
}

impl<S> Tx<S> {
    pub async fn head(&mut self, journal: Journal) -> Result<Cursor> {
        let row = self
            .row(sql("SELECT seq, hash, chain FROM heads WHERE journal = ?").bind(journal.name()))
            .await?;
        let row = row.ok_or_else(|| corrupt("the log has no head"))?;
        Ok(Cursor { seq: row.get(0)?, hash: row.get(1)?, chain: row.get(2)? })
    }

    /// What this copy of the server's log follows on from. Past zero, the earlier entries are on the server alone.
    pub async fn log_start(&mut self) -> Result<Cursor> {
        Ok(self.meta(START).await?.unwrap_or_default())
    }

    /// Up to here, routine entries are gone.
    pub async fn folded_through(&mut self) -> Result<i64> {
        Ok(self.meta(FOLDED).await?.unwrap_or(0))
    }

    /// The place of the newest entry up to `seq`.
    pub async fn cursor_through(&mut self, seq: i64) -> Result<Cursor> {
        let newest = |which: &str| {
            sql(format!("SELECT seq, hash FROM log WHERE seq <= ? {which} ORDER BY seq DESC LIMIT 1"))
                .bind(seq)
        };
        let start = self.log_start().await?;
        let Some(last) = self.row(newest("")).await? else { return Ok(start) };
        let chain = self.row(newest("AND routine = 0")).await?.map_or(Ok(start.chain), |row| row.hex(1))?;
        Ok(Cursor { seq: last.get(0)?, hash: last.hex(1)?, chain })
    }

    /// Whether the server's log has ever been at `cursor`.
    pub async fn log_holds(&mut self, cursor: &Cursor) -> Result<bool> {
        if let Some(row) = self.row(sql("SELECT hash FROM log WHERE seq = ?").bind(cursor.seq)).await? {
            return Ok(row.hex(0)? == cursor.hash);
        }
        let may_be_folded = cursor.seq <= self.folded_through().await? && cursor.hash != cursor.chain;
        Ok(*cursor == Cursor::default()
            || (may_be_folded && self.cursor_through(cursor.seq).await?.chain == cursor.chain))
    }

    /// Oldest first.
    pub async fn commits_after(&mut self, journal: Journal, seq: i64, limit: usize) -> Result<Vec<Commit>> {
        self.commits(select(journal).push("seq > ? ORDER BY seq LIMIT ?").bind(seq).bind(limit)).await
    }

    /// Newest first.
    pub async fn commits_before(
        &mut self,
        journal: Journal,
        seq: i64,
        filter: &LogFilter,
        limit: usize,
    ) -> Result<Vec<Commit>> {
        let query =
            select(journal).push("seq < ?").bind(seq).append(conditions(self.dialect, journal, filter));
        self.commits(query.push(" ORDER BY seq DESC LIMIT ?").bind(limit)).await
    }

    pub async fn count_commits(&mut self, journal: Journal, filter: &LogFilter) -> Result<i64> {
        self.number(sql(format!("SELECT count(*) FROM {} WHERE 1 = 1", journal.table())).append(conditions(
            self.dialect,
            journal,
            filter,
        )))
        .await
    }

    /// How many licenses each of these bulk changes is about.
    pub async fn bulk_sizes(&mut self, journal: Journal, batches: &[BatchId]) -> Result<Vec<i64>> {
        let mut sizes = Vec::new();
        for batch in batches {
            let count =
                format!("SELECT count(DISTINCT license_id) FROM {} WHERE batch_id = ?", journal.table());
            sizes.push(self.number(sql(count).bind(batch.0)).await?);
        }
        Ok(sizes)
    }

    /// The latest time, in Unix seconds; 0 where the log knows of none.
    pub async fn key_replaced_at(&mut self, license: LicenseId) -> Result<i64> {
        let query =
            sql("SELECT max(decided_at) FROM log WHERE license_id = ? AND search LIKE 'replaced the key%'");
        self.number(query.bind(license)).await
    }

    pub(super) async fn commits(&mut self, query: Sql) -> Result<Vec<Commit>> {
        let commit = |row: &Row| {
            Ok(Commit {
                seq: row.get(0)?,
                hash: row.hex(1)?,
                proof: row.hex(2)?,
                routine: row.get::<i64>(3)? == 1,
                body: row.body(4)?,
            })
        };
        self.rows(query).await?.iter().map(commit).collect()
    }
}
