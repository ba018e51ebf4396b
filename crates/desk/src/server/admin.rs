//! Activity, API tokens, webhooks and notices.

use keydesk_core::{
    LicenseId, Result,
    access::{ApiToken, NewApiToken, Role},
    check::Activity,
    delivery::{Delivery, NewWebhook, NoticeKind, Notices, Template, Webhook},
    protocol::DeskInfo,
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

    pub async fn create_api_token(&self, name: &str, role: Role) -> Result<NewApiToken> {
        self.ask(Method::POST, &["tokens"], Some(json!({ "name": name, "role": role }))).await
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
        self.require_server("desks").await?;
        self.ask(Method::GET, &["desks"], None).await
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
}
