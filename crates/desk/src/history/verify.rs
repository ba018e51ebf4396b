//! Checking the history's hashes.

use keydesk_core::Result;
use keydesk_store::Journal;
use serde::Serialize;
use specta::Type;

use crate::workspace::Workspace;

#[derive(Debug, Clone, Serialize, Type)]
pub struct Verification {
    pub valid: bool,
    pub entries: i64,
    pub message: String,
}

impl Workspace {
    pub async fn verify_history(&self) -> Result<Verification> {
        let mut tx = self.db.read().await?;
        let (confirmed, local) = (tx.verify(Journal::Commits).await?, tx.verify(Journal::Outbox).await?);
        let entries = confirmed.entries + local.entries;
        let message = match confirmed.broken_at.or(local.broken_at.map(|seq| confirmed.entries + seq)) {
            None => format!("The history is whole: each of its {entries} entries matches its hash."),
            Some(seq) => format!(
                "Entry {seq} of {entries} was edited or removed outside Keydesk. Restore a backup from before that."
            ),
        };
        Ok(Verification { valid: confirmed.broken_at.or(local.broken_at).is_none(), entries, message })
    }
}
