//! What makes a repeat harmless: of a pushed command, of a request with an idempotency key, and of an order.

use std::collections::HashMap;

use keydesk_core::{
    CommandId, Result, Time,
    plan::Booked,
    protocol::{Outcome, Receipt},
};

use crate::{
    Tx,
    sql::{Value, json, sql, strings},
};

impl Tx {
    /// What became of those commands that the server has seen before.
    pub async fn receipts(&mut self, commands: &[CommandId]) -> Result<HashMap<CommandId, Outcome>> {
        let mut known = HashMap::new();
        for row in self
            .rows_in("SELECT command_id, outcome FROM receipts WHERE command_id IN ", strings(commands))
            .await?
        {
            known.insert(row.parse(0)?, row.json(1)?);
        }
        for row in
            self.rows_in("SELECT command_id FROM commits WHERE command_id IN ", strings(commands)).await?
        {
            known.insert(row.parse(0)?, Outcome::Committed);
        }
        Ok(known)
    }

    pub async fn save_receipts(&mut self, receipts: &[Receipt]) -> Result<()> {
        let uncommitted = receipts.iter().filter(|receipt| receipt.outcome != Outcome::Committed);
        let rows = uncommitted
            .map(|one| -> [Value; 2] { [one.id.to_string().into(), json(&one.outcome).into()] })
            .collect();
        self.insert("INSERT INTO receipts VALUES", rows, "ON CONFLICT DO NOTHING").await
    }
}

/// The reply to a write that came with an idempotency key.
pub struct StoredReply {
    pub request_digest: String,
    pub status: i64,
    pub body: String,
}

impl Tx {
    pub async fn reply(&mut self, token: &str, key: &str) -> Result<Option<StoredReply>> {
        let query = sql(
            "SELECT request_digest, status, body FROM replies WHERE token_id = ? AND idempotency_key = ?",
        );
        let row = self.row(query.bind(token).bind(key)).await?;
        row.map(|row| Ok(StoredReply { request_digest: row.get(0)?, status: row.get(1)?, body: row.get(2)? }))
            .transpose()
    }

    pub async fn save_reply(&mut self, token: &str, key: &str, reply: &StoredReply, now: Time) -> Result<()> {
        let insert = sql("INSERT INTO replies VALUES (?, ?, ?, ?, ?, ?)")
            .bind(token)
            .bind(key)
            .bind(reply.request_digest.as_str());
        self.run(insert.bind(reply.status).bind(reply.body.as_str()).bind(now)).await.map(drop)
    }

    pub async fn prune_replies(&mut self, before: Time) -> Result<()> {
        self.run(sql("DELETE FROM replies WHERE created_at < ?").bind(before)).await.map(drop)
    }

    pub async fn order(&mut self, id: &str) -> Result<Option<Booked>> {
        self.row(sql("SELECT body FROM orders WHERE id = ?").bind(id))
            .await?
            .map(|row| row.json(0))
            .transpose()
    }

    pub async fn save_order(&mut self, id: &str, booked: &Booked) -> Result<()> {
        let upsert =
            sql("INSERT INTO orders VALUES (?, ?) ON CONFLICT (id) DO UPDATE SET body = excluded.body");
        self.run(upsert.bind(id).bind(json(booked))).await.map(drop)
    }
}
