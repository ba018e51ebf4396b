use std::sync::Arc;

use axum::{
    extract::{FromRequestParts, OriginalUri},
    http::request::Parts,
};
use keydesk_core::{
    Code, Error, Result,
    check::{Query, StepName},
    lookup_form,
    seat::Activation,
};
use serde_json::Value;

use super::errors::Refusal;
use crate::{
    http::{Caller, Staff},
    state::{App, CachedLicense},
};

/// The holder of a key whose license is not stopped. It reaches that license and its machines only.
pub(super) struct Holder {
    pub cached: CachedLicense,
    pub query: Query,
    /// As it was asked for, with the account.
    pub path: String,
}

impl Holder {
    pub fn key(&self) -> &str {
        self.cached.entry.license.key.reveal()
    }

    /// As a resource, with its heartbeat.
    pub fn machine(&self, app: &App, machine: &Activation) -> Result<Value> {
        let effective = self.cached.effective()?;
        let mut beats = effective.heartbeats(&self.query.heartbeats, app.now());
        Ok(app.keygen_machine(
            effective.tier,
            machine,
            beats.find(|(one, _)| one.site == machine.site).and_then(|(_, beat)| beat),
        ))
    }

    /// Another license is as good as none.
    pub fn must_be(&self, id_or_key: &str) -> Result<()> {
        let license = &self.cached.entry.license;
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
        app.cache.refresh().await?;
        let mut cached = app.known("validate", key, &query).await?;
        app.check(&mut cached, &mut query).await?.through(StepName::State)?;
        let path = parts.extensions.get::<OriginalUri>().map_or("", |uri| uri.path()).to_owned();
        Ok(Self { cached, query, path })
    }
}
