//! What each order did, so that it is not done twice.

use keydesk_core::{Result, order::Order};

use super::side::Central;
use crate::sql::{Tx, json, sql};

impl Tx<Central> {
    pub async fn order(&mut self, id: &str) -> Result<Option<Order>> {
        self.row(sql("SELECT body FROM orders WHERE id = ?").bind(id))
            .await?
            .map(|row| row.json(0))
            .transpose()
    }

    pub async fn save_order(&mut self, id: &str, booked: &Order) -> Result<()> {
        let upsert =
            sql("INSERT INTO orders VALUES (?, ?) ON CONFLICT (id) DO UPDATE SET body = excluded.body");
        self.run(upsert.bind(id).bind(json(booked))).await.map(drop)
    }
}
