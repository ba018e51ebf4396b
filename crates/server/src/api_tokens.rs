//! API tokens. Only their digests are stored, so a copy of the database opens no door.

use keydesk_core::{
    AtField, Error, Result, Source,
    access::{Actor, ApiToken, NewApiToken, Role},
    command::ServerCommand,
    records::RecordQuery,
    text, typed_date,
};
use keydesk_store::OsSource;
use sha2::{Digest, Sha256};

use crate::{state::App, transaction::note};

/// A token is 256 random bits, so a fast hash is enough.
pub(crate) fn digest(token: &str) -> String {
    hex::encode(Sha256::digest(token))
}

impl App {
    pub(crate) async fn create_token(
        &self,
        actor: Actor,
        name: &str,
        role: Role,
        expires: Option<&str>,
    ) -> Result<NewApiToken> {
        let expires_at = text::given(expires)
            .map(|typed| typed_date::expiry(typed, self.now().date_naive()))
            .transpose()
            .at("expires")?
            .flatten();
        if expires_at.is_some_and(|at| at < self.now()) {
            return Err(
                Error::invalid("That time has passed. Choose a later one, or leave it out.").at("expires")
            );
        }
        let name = text::required_line(name, "token's name").at("name")?;
        let token = format!("kd_{}", hex::encode(OsSource.random()?));
        let about = ApiToken {
            id: OsSource.id().to_string(),
            name,
            role,
            created_at: self.now(),
            revoked_at: None,
            expires_at,
            last_used_at: None,
        };
        let mut transaction = self.transaction(actor, RecordQuery::default()).await?;
        transaction.tx.add_api_token(&about, &digest(&token)).await?;
        note(
            &mut transaction,
            ServerCommand::CreateApiToken { id: about.id.clone(), name: about.name.clone(), role },
        )?;
        self.commit(transaction).await?;
        Ok(NewApiToken { token, about })
    }

    /// Once a minute. A request never fails over this, nor waits long for it.
    pub(crate) async fn note_use(&self, token: &ApiToken) {
        let noting = async {
            let mut tx = self.db.write_aside().await?;
            tx.note_api_token_use(&token.id, self.now()).await?;
            tx.commit().await
        };
        if token.last_used_at.is_none_or(|at| (self.now() - at).num_seconds().abs() >= 60) {
            tokio::time::timeout(std::time::Duration::from_secs(2), noting).await.ok();
        }
    }
}
