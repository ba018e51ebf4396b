//! API tokens. Only their digests are stored, so a copy of the database opens no door.

use keydesk_core::{
    AtField, Result, Source,
    access::{ApiToken, NewApiToken, Role},
    text,
};
use keydesk_store::OsSource;
use sha2::{Digest, Sha256};

use crate::state::App;

/// A token is 256 random bits, so a fast hash is enough.
pub(crate) fn digest(token: &str) -> String {
    hex::encode(Sha256::digest(token))
}

impl App {
    pub(crate) async fn create_token(&self, name: &str, role: Role) -> Result<NewApiToken> {
        let name = text::required_line(name, "token's name").at("name")?;
        let token = format!("kd_{}", hex::encode(OsSource.random()?));
        let about =
            ApiToken { id: OsSource.id().to_string(), name, role, created_at: self.now(), revoked_at: None };
        let mut tx = self.db.write().await?;
        tx.add_api_token(&about, &digest(&token)).await?;
        tx.commit().await?;
        Ok(NewApiToken { token, about })
    }
}
