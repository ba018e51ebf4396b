use std::sync::{Arc, OnceLock};

use axum::{
    extract::FromRequestParts,
    http::{HeaderMap, header, request::Parts},
};
use keydesk_core::{
    Code, Error, Result,
    access::{Actor, ApiToken, Permission},
    time,
};

use super::failure::Failure;
use crate::{api_tokens::digest, state::App};

tokio::task_local! {
    /// The name of the request's token, for its line in the log.
    pub(super) static ASKER: Arc<OnceLock<String>>;
}

/// The holder of a valid token.
pub(crate) struct Staff(ApiToken);

impl Staff {
    pub async fn find(app: &App, headers: &HeaderMap) -> Result<Self> {
        let missing = || {
            Error::new(Code::Unauthorized, "This route needs a token. Send `Authorization: Bearer TOKEN`.")
        };
        let token = Self::credential(headers, &["bearer", "token"]).ok_or_else(missing)?;
        let known = app.db.read().await?.api_token(&digest(token)).await?;
        let unknown = "The server does not know this token, or it was revoked. Ask an admin for a new one.";
        let known = known.ok_or_else(|| Error::new(Code::Unauthorized, unknown))?;
        ASKER.try_with(|asker| drop(asker.set(known.name.clone()))).ok();
        if let Some(end) = known.expires_at.filter(|end| *end < app.now()) {
            let message = format!("This token expired on {}. Ask an admin for a new one.", time::words(end));
            return Err(Error::new(Code::Unauthorized, message));
        }
        app.note_use(&known).await;
        Ok(Self(known))
    }

    /// What follows one of `schemes` in the Authorization header.
    pub fn credential<'a>(headers: &'a HeaderMap, schemes: &[&str]) -> Option<&'a str> {
        let (scheme, credential) =
            std::str::from_utf8(headers.get(header::AUTHORIZATION)?.as_bytes()).ok()?.split_once(' ')?;
        schemes.iter().any(|known| scheme.eq_ignore_ascii_case(known)).then_some(credential.trim())
    }

    /// This and `any_role` are the only ways to the actor, so that no route can forget to say who may use it.
    pub fn allowed(&self, permission: Permission) -> Result<Actor> {
        self.0.role.require(permission).map(|()| self.any_role())
    }

    pub fn any_role(&self) -> Actor {
        Actor { name: self.0.name.clone(), role: self.0.role }
    }

    pub fn token(&self) -> &ApiToken {
        &self.0
    }

    pub fn token_id(&self) -> &str {
        &self.0.id
    }
}

impl FromRequestParts<Arc<App>> for Staff {
    type Rejection = Failure;

    async fn from_request_parts(parts: &mut Parts, app: &Arc<App>) -> Result<Self, Failure> {
        Ok(Self::find(app, &parts.headers).await?)
    }
}
