use std::sync::Arc;

use axum::{
    extract::FromRequestParts,
    http::{header, request::Parts},
};
use keydesk_core::{Actor, Code, Error, Permission, Result};

use super::Failure;
use crate::{app::App, tokens};

/// The holder of a valid token.
pub(crate) struct Staff(Actor);

impl Staff {
    /// The only way to the actor, so that no route can forget to say who may use it.
    pub fn allowed(self, permission: Permission) -> Result<Actor> {
        self.0.role.require(permission).map(|()| self.0)
    }
}

impl FromRequestParts<Arc<App>> for Staff {
    type Rejection = Failure;

    async fn from_request_parts(parts: &mut Parts, app: &Arc<App>) -> Result<Self, Failure> {
        let header =
            parts.headers.get(header::AUTHORIZATION).and_then(|value| value.to_str().ok()?.split_once(' '));
        let token = header
            .filter(|(scheme, _)| ["bearer", "token"].iter().any(|known| scheme.eq_ignore_ascii_case(known)));
        let (_, token) = token.ok_or_else(|| {
            Error::new(Code::Unauthorized, "This route needs a token. Send `Authorization: Bearer TOKEN`.")
        })?;
        let actor = app.db.read().await?.actor_for(&tokens::digest(token.trim())).await?;
        let unknown = "The server does not know this token, or it was revoked. Ask an admin for a new one.";
        Ok(Self(actor.ok_or_else(|| Error::new(Code::Unauthorized, unknown))?))
    }
}
