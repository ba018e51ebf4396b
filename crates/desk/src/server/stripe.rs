//! Setting Stripe up, and settling the sales that matched nothing.

use keydesk_core::{
    Result,
    order::{Assignment, StripeSetup},
};
use reqwest::Method;
use serde_json::json;

use crate::{progress::Progress, workspace::Workspace};

impl Workspace {
    pub async fn stripe(&self) -> Result<StripeSetup> {
        self.ask_for("sales", Method::GET, &["stripe"], None).await
    }

    /// `None` removes it.
    pub async fn set_stripe_secret(&self, secret: Option<&str>) -> Result<StripeSetup> {
        self.ask_for("sales", Method::PUT, &["stripe"], Some(json!({ "secret": secret }))).await
    }

    /// It syncs before, so that the server has the tier, and after, so that this desk has the license.
    pub async fn assign_sale(&self, id: &str, assigned: &Assignment) -> Result<StripeSetup> {
        self.sync(&Progress::default()).await?;
        let setup =
            self.ask_for("sales", Method::POST, &["stripe", "unmatched", id], Some(json!(assigned))).await?;
        self.sync(&Progress::default()).await.ok();
        Ok(setup)
    }

    pub async fn dismiss_sale(&self, id: &str) -> Result<()> {
        self.ask_for("sales", Method::DELETE, &["stripe", "unmatched", id], None).await
    }
}
