//! Where format-1 desks are in the log, and what a new one starts with.

use keydesk_core::{Result, format1::Cursor};

use super::side::Central;
use crate::sql::{Row, Tx, Value, sql};

/// How far a format-1 desk has got.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct Position {
    /// In today's log.
    pub seq: i64,
    /// It is not yet through the entries that stand for the log up to `seq`.
    pub starting: bool,
}

const START: &str = "format1-start";

impl Tx<Central> {
    /// The cursors that a desk may have at its entry `seq`, or else at the last one before it that any desk has pulled.
    pub async fn format1_positions(&mut self, seq: i64) -> Result<Vec<(Cursor, Position)>> {
        let query = "SELECT seq, hash, position, starting FROM format1_cursors WHERE seq = (SELECT max(seq) FROM format1_cursors WHERE seq <= ?)";
        let known = |row: &Row| {
            let position = Position { seq: row.get(2)?, starting: row.get::<i64>(3)? == 1 };
            Ok((Cursor { seq: row.get(0)?, hash: row.get(1)? }, position))
        };
        self.rows(sql(query).bind(seq)).await?.iter().map(known).collect()
    }

    pub async fn save_format1_positions(&mut self, positions: Vec<(Cursor, Position)>) -> Result<()> {
        let row = |(cursor, position): (Cursor, Position)| -> [Value; 4] {
            [cursor.seq.into(), cursor.hash.into(), position.seq.into(), position.starting.into()]
        };
        self.insert(
            "INSERT INTO format1_cursors VALUES",
            positions.into_iter().map(row).collect(),
            "ON CONFLICT DO NOTHING",
        )
        .await
    }

    /// The entry of today's log that the start stands for, and how many entries it has.
    pub async fn format1_start(&mut self) -> Result<Option<(i64, i64)>> {
        self.meta(START).await
    }

    pub async fn format1_start_after(&mut self, seq: i64, limit: usize) -> Result<Vec<String>> {
        let query = sql("SELECT body FROM format1_start WHERE seq > ? ORDER BY seq LIMIT ?");
        self.rows(query.bind(seq).bind(limit)).await?.iter().map(|row| row.get(0)).collect()
    }

    pub async fn add_to_format1_start(&mut self, position: i64, bodies: Vec<String>) -> Result<()> {
        let count = self.format1_start().await?.map_or(0, |(_, count)| count);
        let rows: Vec<[Value; 2]> =
            bodies.into_iter().zip(count + 1..).map(|(body, seq)| [seq.into(), body.into()]).collect();
        self.set_meta(START, &(position, count + rows.len() as i64)).await?;
        self.insert("INSERT INTO format1_start VALUES", rows, "").await
    }

    pub async fn clear_format1_start(&mut self) -> Result<()> {
        self.run(sql("DELETE FROM format1_start")).await?;
        self.remove_meta(START).await
    }
}
