//! Which server a desk mirrors, and how far it has come.

use keydesk_core::{
    Code, Error, Result,
    access::{Actor, Permission, Role},
    text,
};
use keydesk_store::{Tx, mirror::Mirror};
use serde::{Deserialize, Serialize};

/// Held for a whole sync, since the window and the command line may both start one.
pub(crate) const SYNC_LOCK: &str = "sync.lock";

pub(super) const LINK: &str = "link";

pub(super) const CURSOR: &str = "cursor";

pub(super) const SEEN: &str = "seen";

pub(super) const APPLIED: &str = "applied";

/// Which server this desk mirrors. The token is in the key store.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct Link {
    pub url: String,
    pub server_id: String,
    pub actor: Actor,
}

impl Link {
    pub async fn load(tx: &mut Tx<Mirror>) -> Result<Option<Self>> {
        tx.meta(LINK).await
    }

    pub(super) fn is_masked(&self) -> bool {
        !self.actor.role.may(Permission::SeeKeys)
    }
}

pub(super) fn not_connected() -> Error {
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
