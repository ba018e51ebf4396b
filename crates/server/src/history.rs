//! What a server does to its history between requests.

use chrono::TimeDelta;
use keydesk_core::{
    Result,
    command::{Command, ServerCommand},
    history::SignedHead,
    records::RecordQuery,
};
use keydesk_store::Journal;

use crate::state::App;

impl App {
    /// A log that no longer has the head that was last signed is not signed again, so that `verify` goes on saying so.
    pub(crate) async fn sign_head(&self) -> Result<()> {
        let is_signed = async {
            let mut tx = self.db.read().await?;
            Ok::<_, keydesk_core::Error>(
                tx.signed_head().await?.map(|signed| signed.head).unwrap_or_default()
                    == tx.head(Journal::Commits).await?,
            )
        };
        if is_signed.await? {
            return Ok(());
        }
        let mut tx = self.db.write().await?;
        if tx.signature_holds(&self.identity.public_key()?.to_hex()).await? {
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
