use keydesk_core::{Result, Time, access::ApiToken};

use super::side::Central;
use crate::sql::{Row, Tx, Value, sql};

const SELECT: &str =
    "SELECT id, name, role, created_at, revoked_at, remove_copy, expires_at, last_used_at FROM api_tokens ";

fn token(row: &Row) -> Result<ApiToken> {
    Ok(ApiToken {
        id: row.get(0)?,
        name: row.get(1)?,
        role: row.parse(2)?,
        created_at: row.time(3)?,
        revoked_at: row.optional_time(4)?,
        expires_at: row.optional_time(6)?,
        last_used_at: row.optional_time(7)?,
    })
}

impl Tx<Central> {
    pub async fn add_api_token(&mut self, token: &ApiToken, digest: &str) -> Result<()> {
        let insert = sql(
            "INSERT INTO api_tokens (id, digest, name, role, created_at, expires_at) VALUES (?, ?, ?, ?, ?, ?)",
        );
        let insert = insert.bind(token.id.as_str()).bind(digest).bind(token.name.as_str());
        self.run(
            insert
                .bind(token.role.to_string())
                .bind(token.created_at)
                .bind(Value::Int(token.expires_at.map(|at| at.timestamp()))),
        )
        .await
        .map(drop)
    }

    pub async fn note_api_token_use(&mut self, id: &str, now: Time) -> Result<()> {
        self.run(sql("UPDATE api_tokens SET last_used_at = ? WHERE id = ?").bind(now).bind(id))
            .await
            .map(drop)
    }

    /// Unless it is revoked.
    pub async fn api_token(&mut self, digest: &str) -> Result<Option<ApiToken>> {
        self.row(sql(SELECT).push("WHERE digest = ? AND revoked_at IS NULL").bind(digest))
            .await?
            .as_ref()
            .map(token)
            .transpose()
    }

    pub async fn api_tokens(&mut self) -> Result<Vec<ApiToken>> {
        self.rows(sql(SELECT).push("ORDER BY id")).await?.iter().map(token).collect()
    }

    /// A revoked token, and whether its desks are asked to remove their copies.
    pub async fn revoked_api_token(&mut self, digest: &str) -> Result<Option<(ApiToken, bool)>> {
        let row =
            self.row(sql(SELECT).push("WHERE digest = ? AND revoked_at IS NOT NULL").bind(digest)).await?;
        row.map(|row| Ok((token(&row)?, row.get::<i64>(5)? == 1))).transpose()
    }

    /// The ids of the tokens whose desks are asked to remove their copies.
    pub async fn asked_to_remove_copy(&mut self) -> Result<Vec<String>> {
        self.rows(sql("SELECT id FROM api_tokens WHERE remove_copy = 1"))
            .await?
            .iter()
            .map(|row| row.get(0))
            .collect()
    }

    /// Gives whether that changed anything.
    pub async fn revoke_api_token(&mut self, id: &str, now: Time, remove_copy: bool) -> Result<bool> {
        Ok(self
            .run(
                sql("UPDATE api_tokens SET revoked_at = coalesce(revoked_at, ?), remove_copy = ? WHERE id = ? AND (revoked_at IS NULL OR remove_copy < ?)").bind(now).bind(remove_copy).bind(id).bind(remove_copy),
            )
            .await?
            > 0)
    }
}
