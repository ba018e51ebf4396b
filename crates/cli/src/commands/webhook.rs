//! The server's webhooks.

use clap::Subcommand;
use keydesk_core::Result;
use serde_json::json;

use crate::{
    context::Context,
    output::{Output, table},
};

#[derive(Subcommand)]
pub enum Webhook {
    /// List the webhooks
    List,
    /// Call a URL for every change. Its signing secret is shown this once
    Add { url: String },
    /// Give it a new secret, shown this once. For a day, calls are signed with the former one too
    Roll { id: String },
    /// Stop calling a URL
    Remove { id: String },
}

impl Webhook {
    pub async fn run(self, context: &Context) -> Result<Output> {
        let desk = context.unlocked_desk().await?;
        match self {
            Self::Add { url } => {
                return desk.add_webhook(&url).await.map(|webhook| Output::new(&webhook, &webhook.secret));
            }
            Self::Roll { id } => {
                return desk
                    .roll_webhook_secret(&id)
                    .await
                    .map(|webhook| Output::new(&webhook, &webhook.secret));
            }
            Self::Remove { id } => desk.remove_webhook(&id).await?,
            Self::List => {}
        }
        let webhooks = desk.webhooks().await?;
        Ok(Output::new(
            &json!({ "webhooks": webhooks }),
            table(["id", "url"], webhooks.iter().map(|one| [one.id.clone(), one.url.clone()])),
        ))
    }
}
