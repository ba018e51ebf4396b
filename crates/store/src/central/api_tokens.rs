use keydesk_core::{Actor, Result, Role, Time};
use serde::Serialize;

use crate::{Tx, sql::sql};

/// All that is known of a token, besides its digest.
#[derive(Debug, Clone, Serialize)]
pub struct ApiToken {
    pub id: String,
    pub name: String,
    pub role: Role,
    pub created_at: Time,
}

impl Tx {
    pub async fn add_api_token(&mut self, token: &ApiToken, digest: &str) -> Result<()> {
        let insert =
            sql("INSERT INTO api_tokens (id, digest, name, role, created_at) VALUES (?, ?, ?, ?, ?)");
        let insert = insert.bind(token.id.as_str()).bind(digest).bind(token.name.as_str());
        self.run(insert.bind(token.role.to_string()).bind(token.created_at)).await.map(drop)
    }

    pub async fn actor_for(&mut self, digest: &str) -> Result<Option<Actor>> {
        let query =
            sql("SELECT name, role FROM api_tokens WHERE digest = ? AND revoked_at IS NULL").bind(digest);
        self.row(query).await?.map(|row| Ok(Actor { name: row.get(0)?, role: row.parse(1)? })).transpose()
    }
}
