//! What lives on the server alone. These need it to be reachable, and say so where it is not.

mod gitea;
mod plugin;
mod releases;

use keydesk_core::{
    LicenseId, Result, Role,
    notice::{NoticeKind, Template},
    remote::{Activity, ApiToken, Delivery, NewToken, NewWebhook, Notices, Webhook},
};
use reqwest::Method;
use serde::de::DeserializeOwned;
use serde_json::{Value, json};

pub use gitea::PulledRelease;
pub use releases::ReleaseOptions;

use crate::Workspace;

impl Workspace {
    /// A license's latest attempts and its usage. A license that has not synced yet is not found.
    pub async fn activity(&self, license: LicenseId) -> Result<Activity> {
        self.ask(Method::GET, &["licenses", &license.to_string(), "activity"], None).await
    }

    pub async fn api_tokens(&self) -> Result<Vec<ApiToken>> {
        self.ask(Method::GET, &["tokens"], None).await
    }

    pub async fn create_api_token(&self, name: &str, role: Role) -> Result<NewToken> {
        self.ask(Method::POST, &["tokens"], Some(json!({ "name": name, "role": role }))).await
    }

    pub async fn revoke_api_token(&self, id: &str) -> Result<()> {
        self.ask(Method::DELETE, &["tokens", id], None).await
    }

    pub async fn webhooks(&self) -> Result<Vec<Webhook>> {
        self.ask(Method::GET, &["webhooks"], None).await
    }

    pub async fn add_webhook(&self, url: &str) -> Result<NewWebhook> {
        self.ask(Method::POST, &["webhooks"], Some(json!({ "url": url }))).await
    }

    pub async fn remove_webhook(&self, id: &str) -> Result<()> {
        self.ask(Method::DELETE, &["webhooks", id], None).await
    }

    pub async fn deliveries(&self) -> Result<Vec<Delivery>> {
        self.ask(Method::GET, &["deliveries"], None).await
    }

    pub async fn deliver_again(&self, id: &str) -> Result<Delivery> {
        self.ask(Method::POST, &["deliveries", id, "retry"], None).await
    }

    pub async fn notices(&self) -> Result<Notices> {
        self.ask(Method::GET, &["notices"], None).await
    }

    /// Without a template, the notice gets its standard wording again.
    pub async fn edit_notice(&self, kind: NoticeKind, template: Option<&Template>) -> Result<Notices> {
        let method = if template.is_some() { Method::PUT } else { Method::DELETE };
        self.ask(method, &["notices", &kind.to_string()], template.map(|template| json!(template))).await
    }

    async fn ask<T: DeserializeOwned>(
        &self,
        method: Method,
        path: &[&str],
        body: Option<Value>,
    ) -> Result<T> {
        let client = self.client().await?;
        let request = client.request(method, &joined(path));
        client
            .send(match &body {
                Some(body) => request.json(body),
                None => request,
            })
            .await
    }
}

/// An id that someone typed stays one segment, whatever is in it.
fn joined(segments: &[&str]) -> String {
    let escaped = |segment: &&str| {
        url::form_urlencoded::byte_serialize(segment.trim().as_bytes())
            .collect::<String>()
            .replace('+', "%20")
    };
    segments.iter().map(escaped).collect::<Vec<_>>().join("/")
}
