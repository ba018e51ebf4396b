//! All that a vendor's product must embed.

use std::time::Duration;

use keydesk_core::{Result, signing::KeyStage};
use serde::Serialize;
use specta::Type;

use crate::{sync::Link, workspace::Workspace};

/// Without the server's answer, the address at which this desk reaches it will do.
const PATIENCE: Duration = Duration::from_secs(3);

#[derive(Debug, Clone, Serialize, Type)]
pub struct Embedding {
    /// Where customers reach the server; null on a desk that works alone.
    pub address: Option<String>,
    /// In hex: the key that signs the server's replies.
    pub server_key: Option<String>,
    /// In hex: the keys that are staged to replace it.
    pub staged_server_keys: Vec<String>,
    /// In hex: every key that offline keys may be signed with, the active one first.
    pub offline_keys: Vec<String>,
    pub issuer: String,
}

impl Workspace {
    pub async fn embedding(&self) -> Result<Embedding> {
        let mut session = self.read().await?;
        let link = Link::load(&mut session.tx).await?;
        let mut keys = Vec::from_iter(
            session.records.signing_keys.iter().filter(|key| key.stage != KeyStage::Compromised),
        );
        keys.sort_by_key(|key| key.stage != KeyStage::Active);
        let (offline_keys, issuer) =
            (keys.iter().map(|key| key.public.clone()).collect(), session.records.settings.issuer.clone());
        drop(session);
        let asked = tokio::time::timeout(PATIENCE, self.public_face()).await.ok().and_then(Result::ok);
        let staged_server_keys = asked.iter().flat_map(|(.., staged)| staged.clone()).collect();
        let (address, server_key) =
            asked.map(|(url, key, _)| (url, key)).or(link.map(|link| (link.url, link.public_key))).unzip();
        Ok(Embedding {
            address,
            server_key: server_key.filter(|key| !key.is_empty()),
            staged_server_keys,
            offline_keys,
            issuer,
        })
    }
}
