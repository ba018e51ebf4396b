//! Replacing the key that signs replies, in stages.

use keydesk_core::{
    Code, Error, Result, Source, Time, command::ServerCommand, records::RecordQuery, signing::KeyStage, text,
};
use keydesk_store::OsSource;
use serde::Serialize;

use crate::{
    backup::make_due,
    server::Server,
    state::{App, StoredKey},
    transaction::note,
};

#[derive(Debug, Clone, Serialize)]
pub struct ReplyKey {
    pub kid: String,
    pub hex: String,
    pub stage: KeyStage,
    /// Null for the server's first.
    pub created_at: Option<Time>,
}

fn described(keys: &[StoredKey]) -> Result<Vec<ReplyKey>> {
    let latest = keys.iter().map(|key| key.turn).max();
    let describe = |key: &StoredKey| {
        let stage = match key.turn {
            0 => KeyStage::Staged,
            turn if Some(turn) == latest => KeyStage::Active,
            _ => KeyStage::Retired,
        };
        key.public_key().map(|public| ReplyKey {
            kid: public.kid(),
            hex: public.to_hex(),
            stage,
            created_at: key.created_at,
        })
    };
    keys.iter().map(describe).collect()
}

impl Server {
    /// Oldest first.
    pub async fn keys(&self) -> Result<Vec<ReplyKey>> {
        described(&StoredKey::load(&mut self.0.db.read().await?).await?)
    }

    /// It signs nothing until it is put to use.
    pub async fn new_key(&self) -> Result<ReplyKey> {
        let mut tx = self.0.db.write().await?;
        let mut keys = StoredKey::load(&mut tx).await?;
        keys.push(StoredKey { seed: OsSource.random()?, created_at: Some(self.0.now()), turn: 0 });
        StoredKey::save(&mut tx, &keys).await?;
        // Products will embed it, so it must not be lost with the database.
        make_due(&mut tx).await?;
        tx.commit().await?;
        self.0.identity.take_up(&keys);
        Ok(described(&keys)?.swap_remove(keys.len() - 1))
    }

    /// The key that signed so far retires. It can be put to use again.
    pub async fn use_key(&self, kid: &str) -> Result<ReplyKey> {
        let mut transaction = self.0.transaction(App::operator(), RecordQuery::default()).await?;
        let mut keys = StoredKey::load(&mut transaction.tx).await?;
        let listed = described(&keys)?;
        let place = listed.iter().position(|key| key.kid == kid.trim()).ok_or_else(|| {
            let known = text::listed(listed.iter().map(|key| &key.kid));
            Error::new(
                Code::NotFound,
                format!("The server has no key {}. It has: {known}.", text::quoted(kid)),
            )
        })?;
        if listed[place].stage != KeyStage::Active {
            keys[place].turn = keys.iter().map(|key| key.turn).max().unwrap_or(0) + 1;
            StoredKey::save(&mut transaction.tx, &keys).await?;
            make_due(&mut transaction.tx).await?;
            note(&mut transaction, ServerCommand::UseServerKey { kid: listed[place].kid.clone() })?;
        }
        self.0.commit(transaction).await?;
        self.0.identity.take_up(&keys);
        self.0.sign_head().await?;
        Ok(described(&keys)?.swap_remove(place))
    }
}

impl App {
    /// Another program may have changed them.
    pub(crate) async fn follow_keys(&self) -> Result<()> {
        self.identity.take_up(&StoredKey::load(&mut self.db.read().await?).await?);
        Ok(())
    }
}
