//! Which server a desk mirrors, and how far it has come.

use keydesk_core::{
    Code, Error, Result,
    access::{Actor, Permission, Role},
    newer::FEATURES,
    protocol::Hello,
    text,
};
use keydesk_store::{Tx, mirror::Mirror};
use serde::{Deserialize, Serialize};

/// Held for a whole sync, since the window and the command line may both start one.
pub(crate) const SYNC_LOCK: &str = "sync.lock";
pub(super) const LINK: &str = "link";
/// The protocol by which the log came; 1 where it is not set.
pub(super) const PROTOCOL: &str = "protocol";
/// In protocol 1, as the server gave it.
pub(super) const FORMAT1_CURSOR: &str = "cursor";
pub(super) const SEEN: &str = "seen";
pub(super) const APPLIED: &str = "applied";
/// The log has entries that cannot bring the records forward, so those must come from a snapshot.
pub(super) const STALE: &str = "needs-snapshot";
pub(super) const REVOKED: &str = "revoked";

/// The token is in the key store.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct Link {
    pub url: String,
    pub server_id: String,
    pub actor: Actor,
    /// A format-1 server tells none of these three.
    #[serde(default)]
    pub version: String,
    #[serde(default)]
    pub features: Vec<String>,
    #[serde(default)]
    pub public_key: String,
}

impl Link {
    pub(super) fn new(url: &str, hello: &Hello) -> Self {
        let Hello { server_id, actor, version, features, public_key, .. } = hello.clone();
        Self { url: url.to_owned(), server_id, actor, version, features, public_key }
    }

    pub async fn load(tx: &mut Tx<Mirror>) -> Result<Option<Self>> {
        tx.meta(LINK).await
    }

    pub fn is_masked(&self) -> bool {
        !self.actor.role.may(Permission::SeeKeys)
    }

    pub(super) fn is_format1(&self) -> bool {
        self.version.is_empty()
    }

    /// What this desk can do and its server cannot, by name and in words.
    pub fn missing_features(&self) -> impl Iterator<Item = (&'static str, &'static str)> {
        FEATURES.into_iter().filter(|(name, _)| !self.features.iter().any(|has| has == name))
    }

    pub fn require_feature(&self, feature: &str) -> Result<()> {
        match self.missing_features().find(|(name, _)| *name == feature) {
            Some((_, words)) => Err(Error::new(
                Code::UnsupportedProtocol,
                format!("The server is too old for {words}. Update Keydesk there, then sync."),
            )),
            None => Ok(()),
        }
    }
}

pub(crate) fn not_connected() -> Error {
    Error::new(Code::NotConnected, "This desk works alone. Connect it to a server first.")
}

/// A connected desk acts as its token's holder; one that works alone, as its user, who may do everything.
pub(crate) async fn actor(tx: &mut Tx<Mirror>) -> Result<Actor> {
    Ok(Link::load(tx).await?.map(|link| link.actor).unwrap_or_else(|| {
        let user = ["USER", "USERNAME"]
            .into_iter()
            .find_map(|name| text::required_line(&std::env::var(name).ok()?, "user").ok());
        Actor { name: user.unwrap_or_else(|| "admin".to_owned()), role: Role::Admin }
    }))
}

/// How much of the server's log the records reflect.
pub(crate) async fn applied(tx: &mut Tx<Mirror>) -> Result<i64> {
    Ok(tx.meta(APPLIED).await?.unwrap_or(0))
}

pub(crate) async fn is_stale(tx: &mut Tx<Mirror>) -> Result<bool> {
    Ok(tx.meta(STALE).await? == Some(true))
}
