//! A desk whose API token is revoked still holds every license key.

use keydesk_core::{Error, Result, protocol::Revoked};
use keydesk_store::{FileLock, Journal};

use super::{
    link::{REVOKED, SYNC_LOCK},
    recover::start_over,
    report::Revocation,
};
use crate::workspace::Workspace;

impl Workspace {
    /// Removes the records, the history, unsent changes and the automatic copies. Signing keys stay in the key store.
    pub async fn remove_copy(&self) -> Result<()> {
        let _alone = FileLock::wait(self.path().join(SYNC_LOCK)).await?;
        self.remove_copy_and_tell().await
    }

    /// Does as an admin asks, unless that would lose a change that exists nowhere else.
    pub(super) async fn note_revocation(&self, Revoked { remove_copy }: Revoked) -> Result<()> {
        let mut tx = self.db.write().await?;
        let removed_copy = tx.meta::<Revocation>(REVOKED).await?.unwrap_or_default().removed_copy;
        tx.set_meta(REVOKED, &Revocation { asked_to_remove_copy: remove_copy, removed_copy }).await?;
        let has_unsent = tx.head(Journal::Outbox).await?.seq + tx.review_count().await? > 0;
        tx.commit().await?;
        if remove_copy && !removed_copy && !has_unsent {
            self.remove_copy_and_tell().await
        } else {
            self.purge().await
        }
    }

    async fn remove_copy_and_tell(&self) -> Result<()> {
        let mut tx = self.db.write().await?;
        let in_use = || {
            Error::not_allowed(
                "The server has not said that this desk's token is revoked, so its copy stays. Sync first.",
            )
        };
        let revocation: Revocation = tx.meta(REVOKED).await?.ok_or_else(in_use)?;
        tx.clear_outbox().await?;
        start_over(&mut tx).await?;
        tx.set_purge_due(true).await?;
        tx.set_meta(REVOKED, &Revocation { removed_copy: true, ..revocation }).await?;
        tx.commit().await?;
        self.live.edited();
        self.purge().await?;
        // Where the server cannot be told now, the next try to sync tells it.
        if let Ok(client) = self.client().await {
            self.greet(&client).await.ok();
        }
        Ok(())
    }
}
