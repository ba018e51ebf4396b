//! What a server does to its history between requests.

use chrono::TimeDelta;
use keydesk_core::{
    Result,
    command::{Command, ServerCommand},
    history::SignedHead,
    records::RecordQuery,
};
use keydesk_store::{Journal, Tx, central::Central};

use crate::state::{App, StoredKey};

/// Whether the log has the head that one of this server's keys last signed.
pub(crate) async fn head_is_ours(tx: &mut Tx<Central>) -> Result<bool> {
    for key in StoredKey::load(tx).await? {
        if tx.signature_holds(&key.public_key()?.to_hex()).await? {
            return Ok(true);
        }
    }
    Ok(false)
}

impl App {
    /// A log that no longer has the head that was last signed is not signed again, so that `verify` goes on saying so.
    pub(crate) async fn sign_head(&self) -> Result<()> {
        let mut tx = self.db.read().await?;
        let (signed, head) = (tx.signed_head().await?, tx.head(Journal::Commits).await?);
        drop(tx);
        let key = self.identity.public_key()?.to_hex();
        if signed.map_or(head.seq == 0, |signed| signed.head == head && signed.is_signed_by(&key)) {
            return Ok(());
        }
        let mut tx = self.db.write().await?;
        self.identity.take_up(&StoredKey::load(&mut tx).await?);
        if head_is_ours(&mut tx).await? {
            let head = tx.head(Journal::Commits).await?;
            let signature = hex::encode(self.identity.sign(&head.message()));
            tx.set_signed_head(Some(&SignedHead { head, signature })).await?;
        }
        tx.commit().await
    }

    /// Folds away the routine entries that have had their time. It waits until the oldest is a day over, since each
    /// fold is an entry that stays.
    pub(crate) async fn fold_routine(&self) -> Result<()> {
        let before = self.now() - TimeDelta::days(self.options.routine_days.into());
        if self.db.read().await?.routine_before(before - TimeDelta::days(1)).await?.is_none() {
            return Ok(());
        }
        let mut transaction = self.transaction(Self::operator(), RecordQuery::default()).await?;
        if let Some((through, count)) = transaction.tx.routine_before(before).await? {
            let fold = Command::Server(ServerCommand::Fold { through, count: count.unsigned_abs() });
            let removal = transaction.execute(fold, None)?.map(|entry| entry.removes.clone());
            transaction.tx.remove_entries(Journal::Commits, &removal.unwrap_or_default()).await?;
        }
        self.commit(transaction).await
    }
}
