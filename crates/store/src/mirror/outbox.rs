//! The queue of changes that wait for the server.

use std::collections::HashSet;

use keydesk_core::{
    LicenseId, Result,
    history::{Cursor, Entry},
    protocol::{Outcome, Receipt},
};

use super::side::Mirror;
use crate::{
    side::Journal,
    sql::{Row, Tx, ids, json, sql},
};

impl Tx<Mirror> {
    /// Stores the server's answers, so that these commands are not pushed again.
    pub async fn mark_answered(&mut self, receipts: &[Receipt]) -> Result<()> {
        let (committed, others): (Vec<_>, Vec<_>) =
            receipts.iter().partition(|one| one.outcome == Outcome::Committed);
        let mark = format!("UPDATE queue SET outcome = '{}' WHERE command_id IN ", json(&Outcome::Committed));
        self.rows_in(&mark, ids(committed.iter().map(|receipt| receipt.id))).await?;
        for Receipt { id, outcome } in others {
            self.run(sql("UPDATE queue SET outcome = ? WHERE command_id = ?").bind(json(outcome)).bind(id.0))
                .await?;
        }
        Ok(())
    }

    /// The oldest entries after `seq` that have no answer yet, each with its place.
    pub async fn unanswered(&mut self, seq: i64, limit: usize) -> Result<Vec<(i64, Entry)>> {
        let query = sql("SELECT seq, body FROM queue WHERE seq > ? AND outcome IS NULL ORDER BY seq LIMIT ?");
        self.rows(query.bind(seq).bind(limit))
            .await?
            .iter()
            .map(|row| Ok((row.get(0)?, row.json(1)?)))
            .collect()
    }

    pub async fn has_answers(&mut self) -> Result<bool> {
        // Commands are pushed in order, so if any has an answer the first one has.
        Ok(self.number(sql("SELECT outcome IS NOT NULL FROM queue ORDER BY seq LIMIT 1")).await? == 1)
    }

    /// Empties the outbox into a table that lasts for this transaction, to be read back by `take_set_aside`.
    pub async fn set_outbox_aside(&mut self) -> Result<()> {
        self.run(sql(
            "CREATE TEMP TABLE IF NOT EXISTS set_aside (seq INTEGER PRIMARY KEY, outcome TEXT, body TEXT)",
        ))
        .await?;
        let unconfirmed = "INSERT INTO set_aside SELECT seq, outcome, body FROM queue \
                           WHERE command_id NOT IN (SELECT command_id FROM log)";
        self.run(sql(unconfirmed)).await?;
        self.run(sql("DELETE FROM queue")).await?;
        self.set_head(Journal::Outbox, &Cursor::default()).await
    }

    /// The oldest entries that were set aside and are not in the server's log, with the server's answer.
    pub async fn take_set_aside(&mut self, limit: usize) -> Result<Vec<(Entry, Option<Outcome>)>> {
        let rows = self
            .rows(sql("SELECT seq, outcome, body FROM set_aside ORDER BY seq LIMIT ?").bind(limit))
            .await?;
        let last = rows.last().map_or(Ok(0), |row| row.get::<i64>(0))?;
        self.run(sql("DELETE FROM set_aside WHERE seq <= ?").bind(last)).await?;
        let answered = |row: &Row| row.get::<Option<String>>(1)?.map(|_| row.json(1)).transpose();
        rows.iter().map(|row| Ok((row.json(2)?, answered(row)?))).collect()
    }

    /// Which of these licenses have changes in the outbox.
    pub async fn pending_licenses(&mut self, licenses: &[LicenseId]) -> Result<HashSet<LicenseId>> {
        let rows = self
            .rows_in("SELECT DISTINCT license_id FROM queue WHERE license_id IN ", Vec::from_iter(licenses))
            .await?;
        rows.iter().map(|row| row.parse(0)).collect()
    }

    /// The changes in the outbox that are about no one license: catalog, settings, signing keys and customers.
    pub async fn pending_setup(&mut self) -> Result<Vec<Entry>> {
        self.rows(sql("SELECT body FROM queue WHERE license_id IS NULL"))
            .await?
            .iter()
            .map(|row| row.json(0))
            .collect()
    }

    /// Leaves nothing queued, and nothing to review.
    pub async fn clear_outbox(&mut self) -> Result<()> {
        self.write(vec![sql("DELETE FROM queue"), sql("DELETE FROM review")]).await?;
        self.set_head(Journal::Outbox, &Cursor::default()).await
    }
}
