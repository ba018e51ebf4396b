//! The desks that have synced.

use keydesk_core::{Result, protocol::DeskInfo};

use super::side::Central;
use crate::sql::{Tx, json, sql};

impl Tx<Central> {
    pub async fn desks(&mut self) -> Result<Vec<DeskInfo>> {
        self.rows(sql("SELECT body FROM desks ORDER BY id")).await?.iter().map(|row| row.json(0)).collect()
    }

    pub async fn desk(&mut self, id: &str) -> Result<Option<DeskInfo>> {
        self.row(sql("SELECT body FROM desks WHERE id = ?").bind(id))
            .await?
            .map(|row| row.json(0))
            .transpose()
    }

    pub async fn save_desk(&mut self, desk: &DeskInfo) -> Result<()> {
        let upsert =
            sql("INSERT INTO desks VALUES (?, ?) ON CONFLICT (id) DO UPDATE SET body = excluded.body");
        self.run(upsert.bind(desk.id.as_str()).bind(json(desk))).await.map(drop)
    }

    pub async fn remove_desk(&mut self, id: &str) -> Result<()> {
        self.run(sql("DELETE FROM desks WHERE id = ?").bind(id)).await.map(drop)
    }
}
