//! API tokens. Only their digests are stored, so a copy of the database opens no door.

use keydesk_core::{
    AtField, Result, Source,
    access::{Actor, ApiToken, NewApiToken, Role},
    command::ServerCommand,
    records::RecordQuery,
    text,
};
use keydesk_store::OsSource;
use sha2::{Digest, Sha256};

use crate::{state::App, transaction::note};

/// A token is 256 random bits, so a fast hash is enough.
pub(crate) fn digest(token: &str) -> String {
    hex::encode(Sha256::digest(token))
}

impl App {
    pub(crate) async fn create_token(&self, actor: Actor, name: &str, role: Role) -> Result<NewApiToken> {
        let name = text::required_line(name, "token's name").at("name")?;
        let token = format!("kd_{}", hex::encode(OsSource.random()?));
        let about =
            ApiToken { id: OsSource.id().to_string(), name, role, created_at: self.now(), revoked_at: None };
        let mut transaction = self.transaction(actor, RecordQuery::default()).await?;
        transaction.tx.add_api_token(&about, &digest(&token)).await?;
        note(
            &mut transaction,
            ServerCommand::CreateApiToken { id: about.id.clone(), name: about.name.clone(), role },
        )?;
        self.commit(transaction).await?;
        Ok(NewApiToken { token, about })
    }
}
