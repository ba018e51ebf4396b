//! One request to the server.

use keydesk_core::Result;
use reqwest::Method;
use serde::de::DeserializeOwned;
use serde_json::Value;

use crate::{
    sync::{Link, not_connected},
    workspace::Workspace,
};

impl Workspace {
    pub(crate) async fn require_server(&self, feature: &str) -> Result<()> {
        Link::load(&mut self.db.read().await?).await?.ok_or_else(not_connected)?.require_feature(feature)
    }

    /// Like `ask`, for what an older server may lack.
    pub(crate) async fn ask_for<T: DeserializeOwned>(
        &self,
        feature: &str,
        method: Method,
        path: &[&str],
        body: Option<Value>,
    ) -> Result<T> {
        self.require_server(feature).await?;
        self.ask(method, path, body).await
    }

    pub(crate) async fn ask<T: DeserializeOwned>(
        &self,
        method: Method,
        path: &[&str],
        body: Option<Value>,
    ) -> Result<T> {
        let client = self.client().await?;
        let request = client.request(method, &url_path(path));
        client
            .send(match &body {
                Some(body) => request.json(body),
                None => request,
            })
            .await
    }
}

/// An id that someone typed stays one segment, whatever is in it.
pub(super) fn url_path(segments: &[&str]) -> String {
    let escaped = |segment: &&str| {
        url::form_urlencoded::byte_serialize(segment.trim().as_bytes())
            .collect::<String>()
            .replace('+', "%20")
    };
    segments.iter().map(escaped).collect::<Vec<_>>().join("/")
}
