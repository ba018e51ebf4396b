//! What makes a database a workspace.

use keydesk_core::Result;
use keydesk_store::{Tx, mirror::Mirror};
use serde::{Deserialize, Serialize};
use specta::Type;

const IDENTITY: &str = "workspace";

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize, Type)]
#[serde(rename_all = "snake_case")]
pub enum KeyStoreKind {
    #[default]
    Os,
    /// A passphrase-encrypted file in the workspace. Only ever by the user's choice.
    File,
}

#[derive(Debug, Clone, Serialize, Deserialize)]
pub(crate) struct Identity {
    /// Keeps this workspace's keyring entries apart from another's.
    pub id: String,
    pub keystore: KeyStoreKind,
    pub sample: bool,
}

impl Identity {
    pub async fn load(tx: &mut Tx<Mirror>) -> Result<Option<Self>> {
        tx.meta(IDENTITY).await
    }

    pub async fn save(&self, tx: &mut Tx<Mirror>) -> Result<()> {
        tx.set_meta(IDENTITY, self).await
    }
}
