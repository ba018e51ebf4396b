//! The server's tokens, webhooks and notices, from an admin's desk.

use std::path::PathBuf;

use clap::Subcommand;
use keydesk_core::{
    Result, Role,
    notice::{NoticeKind, Template},
    remote::{ApiToken, Attempt, Delivery, Notices},
    time,
};
use keydesk_desk::files;
use serde_json::json;

use super::one_of;
use crate::{
    context::Context,
    output::{Output, paragraphs, table, word},
};

const KINDS: &[&str] = &["reminder", "grace", "expired", "usage"];

#[derive(Subcommand)]
pub enum Token {
    /// List the tokens
    List,
    /// Make a token. It is shown this once
    Create {
        #[arg(long, value_parser = one_of::<Role>(&["viewer", "support", "admin", "shop"]))]
        role: Role,
        #[arg(long)]
        name: String,
    },
    /// End a token at once
    Revoke { id: String },
}

#[derive(Subcommand)]
pub enum Webhook {
    /// List the webhooks
    List,
    /// Call a URL for every change. Its signing secret is shown this once
    Add { url: String },
    /// Stop calling a URL
    Remove { id: String },
}

#[derive(Subcommand)]
pub enum Notice {
    /// Say whether mail is on, and show the templates
    Show,
    /// Change a notice's wording
    Edit {
        #[arg(value_parser = one_of::<NoticeKind>(KINDS))]
        kind: NoticeKind,
        #[arg(long)]
        subject: String,
        /// A text file with the body
        #[arg(long, value_name = "FILE")]
        body: PathBuf,
    },
    /// Give a notice its standard wording again
    Reset {
        #[arg(value_parser = one_of::<NoticeKind>(KINDS))]
        kind: NoticeKind,
    },
    /// List the latest mails and webhook calls
    Log,
    /// Send one of them again
    Retry { id: String },
}

impl Token {
    pub async fn run(self, context: &Context) -> Result<Output> {
        let desk = context.unlocked_desk().await?;
        match self {
            Self::Create { role, name } => {
                return desk
                    .create_api_token(&name, role)
                    .await
                    .map(|token| Output::new(&token, &token.token));
            }
            Self::Revoke { id } => desk.revoke_api_token(&id).await?,
            Self::List => {}
        }
        let tokens = desk.api_tokens().await?;
        let row = |token: &ApiToken| {
            [
                token.id.clone(),
                token.name.clone(),
                token.role.to_string(),
                token.revoked_at.map(time::words).unwrap_or_default(),
            ]
        };
        Ok(Output::new(
            &json!({ "tokens": tokens }),
            table(["id", "name", "role", "revoked"], tokens.iter().map(row)),
        ))
    }
}

impl Webhook {
    pub async fn run(self, context: &Context) -> Result<Output> {
        let desk = context.unlocked_desk().await?;
        match self {
            Self::Add { url } => {
                return desk.add_webhook(&url).await.map(|webhook| Output::new(&webhook, &webhook.secret));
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

impl Notice {
    pub async fn run(self, context: &Context) -> Result<Output> {
        let desk = context.unlocked_desk().await?;
        match self {
            Self::Show => desk.notices().await.map(templates),
            Self::Edit { kind, subject, body } => {
                let template = Template { subject, body: files::read_text(&body, 64 << 10, "a template")? };
                desk.edit_notice(kind, Some(&template)).await.map(templates)
            }
            Self::Reset { kind } => desk.edit_notice(kind, None).await.map(templates),
            Self::Log => desk.deliveries().await.map(deliveries),
            Self::Retry { id } => desk.deliver_again(&id).await.map(|delivery| deliveries(vec![delivery])),
        }
    }
}

fn templates(notices: Notices) -> Output {
    let state =
        notices.from.as_ref().map_or("Mail is off: the server has no SMTP set up.".to_owned(), |from| {
            format!("Mail goes out from {from}.")
        });
    let each = notices.templates.iter().map(|one| {
        format!(
            "── {} (takes {})\nSubject: {}\n{}",
            one.kind,
            one.placeholders.join(", "),
            one.subject,
            one.body.trim_end()
        )
    });
    Output::new(&notices, paragraphs([state].into_iter().chain(each)))
}

fn deliveries(deliveries: Vec<Delivery>) -> Output {
    let row = |one: &Delivery| {
        [
            one.id.clone(),
            time::words(one.created_at),
            one.to.clone(),
            one.about.clone(),
            word(&one.state),
            one.last_error.clone().unwrap_or_default(),
        ]
    };
    Output::new(
        &json!({ "deliveries": deliveries }),
        table(["id", "queued", "to", "about", "state", "problem"], deliveries.iter().map(row)),
    )
}

pub async fn activity(context: &Context, key: &str) -> Result<Output> {
    let desk = context.unlocked_desk().await?;
    let activity = desk.activity(desk.license(key).await?.license.id).await?;
    let usage = activity.usage.iter().map(|(meter, one)| {
        format!("{meter}: {} of {} per {}", one.used, keydesk_core::limit_words(one.limit), word(&one.per))
    });
    let row = |one: &Attempt| {
        let result = one.reason.map_or("valid".to_owned(), |code| code.to_string());
        [
            time::words(one.at),
            one.action.clone(),
            result,
            one.product.clone().unwrap_or_default(),
            one.site.clone().unwrap_or_default(),
            one.ip.to_string(),
        ]
    };
    let attempts =
        table(["when", "action", "result", "product", "site", "address"], activity.attempts.iter().map(row));
    Ok(Output::new(&activity, paragraphs([usage.collect::<Vec<_>>().join("\n"), attempts])))
}
