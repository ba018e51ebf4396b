//! Checking the history's hashes.

use keydesk_core::{Result, history::Verification};
use keydesk_store::Journal;

use crate::{
    sync::{Link, is_stale},
    workspace::Workspace,
};

impl Workspace {
    pub async fn verify_history(&self) -> Result<Verification> {
        let mut tx = self.db.read().await?;
        let link = Link::load(&mut tx).await?;
        let lenient = link.as_ref().is_some_and(Link::is_masked) || is_stale(&mut tx).await?;
        let (confirmed, local) =
            (tx.verify(Journal::Commits, lenient).await?, tx.verify(Journal::Outbox, false).await?);
        let broken_at = confirmed.broken_at.or(local.broken_at.map(|seq| confirmed.entries + seq));
        let signature_holds =
            tx.signature_holds(&link.map(|link| link.public_key).unwrap_or_default()).await?;
        Ok(Verification::new(confirmed.entries + local.entries, broken_at, signature_holds))
    }
}
