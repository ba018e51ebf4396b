//! What makes a request with an idempotency key harmless to repeat.

use keydesk_core::{Result, Time};

use super::side::Central;
use crate::sql::{Tx, sql};

/// The reply to a write that came with an idempotency key.
pub struct StoredReply {
    pub request_digest: String,
    pub status: i64,
    pub body: String,
}

impl Tx<Central> {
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
}
