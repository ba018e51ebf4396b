//! Activity, API tokens and webhooks.

use keydesk_core::{
    LicenseId, Result,
    access::{ApiToken, NewApiToken, Role},
    check::Activity,
    delivery::{NewWebhook, Webhook},
    protocol::{DeskInfo, Health},
    text,
};
use reqwest::Method;
use serde_json::json;

use super::ask::url_path;
use crate::workspace::Workspace;

impl Workspace {
    /// A license's latest attempts and its usage. A license that has not synced yet is not found.
    pub async fn activity(&self, license: LicenseId) -> Result<Activity> {
        self.ask(Method::GET, &["licenses", &license.to_string(), "activity"], None).await
    }

    pub async fn api_tokens(&self) -> Result<Vec<ApiToken>> {
        self.ask(Method::GET, &["tokens"], None).await
    }

    pub async fn create_api_token(
        &self,
        name: &str,
        role: Role,
        expires: Option<&str>,
    ) -> Result<NewApiToken> {
        let mut token = json!({ "name": name, "role": role });
        if let Some(expires) = text::given(expires) {
            self.require_server("operations").await?;
            token["expires"] = expires.into();
        }
        self.ask(Method::POST, &["tokens"], Some(token)).await
    }

    pub async fn server_health(&self) -> Result<Health> {
        self.ask_for("operations", Method::GET, &["health"], None).await
    }

    pub async fn roll_webhook_secret(&self, id: &str) -> Result<NewWebhook> {
        self.ask_for("operations", Method::POST, &["webhooks", id, "secret"], None).await
    }

    /// With `remove_copy`, the token's desks are also asked to remove their copies.
    pub async fn revoke_api_token(&self, id: &str, remove_copy: bool) -> Result<()> {
        if remove_copy {
            self.require_server("desks").await?;
        }
        let client = self.client().await?;
        client
            .send(
                client
                    .request(Method::DELETE, &url_path(&["tokens", id]))
                    .query(&[("remove_copy", remove_copy)]),
            )
            .await
    }

    pub async fn desks(&self) -> Result<Vec<DeskInfo>> {
        self.ask_for("desks", Method::GET, &["desks"], None).await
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
}
