use std::sync::Arc;

use axum::{extract::FromRequestParts, http::request::Parts};
use keydesk_core::{Code, Error, Query, Result, StepName, lookup_form};

use super::Refusal;
use crate::{
    app::App,
    cache::Licensed,
    http::{Caller, Staff},
};

/// The holder of a key whose license is not stopped. It reaches that license and its machines only.
pub(super) struct Holder {
    pub licensed: Licensed,
    pub query: Query,
}

impl Holder {
    pub fn key(&self) -> &str {
        self.licensed.held.license.key.reveal()
    }

    /// Another license is as good as none.
    pub fn must_be(&self, id_or_key: &str) -> Result<()> {
        let license = &self.licensed.held.license;
        if [license.id.to_string(), license.key.lookup_form()].contains(&lookup_form(id_or_key)) {
            return Ok(());
        }
        Err(Error::new(Code::NotFound, "This key has no such license."))
    }
}

impl FromRequestParts<Arc<App>> for Holder {
    type Rejection = Refusal;

    async fn from_request_parts(parts: &mut Parts, app: &Arc<App>) -> Result<Self, Refusal> {
        let missing = || {
            Error::new(
                Code::Unauthorized,
                "This route needs a license key. Send `Authorization: License KEY`.",
            )
        };
        let key = Staff::credential(&parts.headers, &["license"]).ok_or_else(missing)?;
        let mut query = Caller::find(app, &parts.headers, &parts.extensions).query(None, None)?;
        // These routes read back what was just written, maybe through another replica.
        app.refresh().await?;
        let mut licensed = app.known("validate", key, &query).await?;
        app.check(&mut licensed, &mut query).await?.through(StepName::State)?;
        Ok(Self { licensed, query })
    }
}
