//! What the window shows of the workspace itself.

use keydesk_core::{
    Result,
    access::{Actor, Permission},
};
use serde::Serialize;
use specta::Type;

use super::{
    handle::Workspace,
    identity::{Identity, KeyStoreKind},
};
use crate::{custody::Ledger, sync::actor};

#[derive(Debug, Clone, Serialize, Type)]
pub struct WorkspaceInfo {
    pub home: String,
    pub issuer: String,
    pub keystore: KeyStoreKind,
    /// The key file waits for its passphrase; signing and syncing need it.
    pub locked: bool,
    pub actor: Actor,
    pub permissions: Vec<Permission>,
    /// It holds made-up data.
    pub sample: bool,
    /// This desk holds a signing key that has never been backed up.
    pub backup_needed: bool,
}

impl Workspace {
    pub async fn info(&self) -> Result<WorkspaceInfo> {
        let mut tx = self.db.read().await?;
        let (records, actor) = (tx.setup().await?, actor(&mut tx).await?);
        Ok(WorkspaceInfo {
            home: self.path().display().to_string(),
            keystore: self.keys.kind(),
            locked: self.keys.needs_passphrase(),
            permissions: actor.role.permissions().to_vec(),
            sample: Identity::load(&mut tx).await?.is_some_and(|identity| identity.sample),
            backup_needed: Ledger::load(&mut tx).await?.backup_needed(&records),
            issuer: records.settings.issuer,
            actor,
        })
    }
}
