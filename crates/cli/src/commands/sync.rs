use clap::{Args, Subcommand};
use keydesk_core::{Code, Error, Result, text};
use keydesk_desk::{KeyStoreKind, ReviewItem};
use serde_json::json;

use super::{bulk::reported, license_text::done_line, workspace::new_home};
use crate::{
    context::{self, Context},
    flags::one_of,
    output::{Output, facts, paragraphs, short_id},
};

#[derive(Args)]
pub struct Connect {
    /// https, or http on this computer
    url: String,
    /// Where the token is kept, if this also creates the workspace
    #[arg(long, default_value = "os", value_parser = one_of::<KeyStoreKind>(&["os", "file"]))]
    keystore: KeyStoreKind,
}

#[derive(Subcommand)]
pub enum Review {
    /// Show each change, with mine and theirs where two edits met
    List {
        #[arg(long, default_value_t = 1000, value_name = "N")]
        limit: usize,
    },
    /// Make the change again, over what is there now
    Retry {
        #[arg(required_unless_present = "lost")]
        id: Option<String>,
        /// Everything that a restored server lost, in its first order
        #[arg(long, conflicts_with = "id")]
        lost: bool,
    },
    /// Drop the change, and keep what the server has
    Discard { id: String },
}

impl Connect {
    pub async fn run(self, context: &Context) -> Result<Output> {
        let token = context::secret(&["KEYDESK_TOKEN"], "The server's token")?;
        match context.home()?.find().await? {
            Some(desk) => {
                context.keep(desk);
                context.unlocked_desk().await?.connect(&self.url, token).await?;
            }
            None => {
                _ = context
                    .keep(new_home(context, self.keystore)?.connect(&self.url, token, self.keystore).await?)
            }
        }
        let desk = context.desk().await?;
        let (actor, status) = (desk.info().await?.actor, desk.sync_status().await?);
        let url = status.server.unwrap_or_default();
        let text = format!("Connected to {url} as {} ({}). Next: keydesk sync", actor.name, actor.role);
        Ok(Output::new(
            &json!({ "url": url, "name": actor.name, "role": actor.role, "pending": status.pending }),
            text,
        ))
    }
}

pub async fn sync(context: &Context) -> Result<Output> {
    let desk = context.unlocked_desk().await?;
    let report = match (desk.sync(&context.progress("Syncing")).await, desk.sync_status().await?.revocation) {
        (Err(error), Some(revocation)) if error.code == Code::Unauthorized => {
            let next = match (revocation.removed_copy, revocation.asked_to_remove_copy) {
                (true, _) => "This desk's copy of the records is removed.",
                (false, true) => {
                    "The admin asks you to remove this desk's copy, which has unsent changes: keydesk desk remove-copy"
                }
                (false, false) => "To remove this desk's copy of the records: keydesk desk remove-copy",
            };
            return Err(Error { message: format!("{error} {next}"), ..error });
        }
        (report, _) => report?,
    };
    let mut text = format!(
        "Pushed {}, pulled {}, refused {}, pending {}.",
        report.pushed, report.pulled, report.refused, report.pending
    );
    if report.lost > 0 {
        let lost = text::counted(report.lost, "change");
        text += &format!(
            "\nThe server was restored from a backup and has lost {lost}. Put them back: keydesk review retry --lost"
        );
    }
    if report.refused > 0 {
        text += "\nSee what was refused: keydesk review list";
    }
    Ok(Output::new(&report, text))
}

impl Review {
    pub async fn run(self, context: &Context) -> Result<Output> {
        let desk = context.desk().await?;
        match self {
            Self::List { limit } => {
                let (items, total) = (desk.review_list(limit).await?, desk.sync_status().await?.review);
                let text = if items.is_empty() {
                    "Nothing waits for review.".to_owned()
                } else {
                    paragraphs(items.iter().map(described))
                };
                Ok(Output::new(&json!({ "total": total, "items": items }), text))
            }
            Self::Retry { id: Some(id), .. } => {
                let done = desk.retry(&id).await?;
                Ok(Output::new(&json!({ "change_id": done.undo }), done_line(&done)))
            }
            Self::Retry { id: None, .. } => {
                Ok(reported(&desk.reapply_lost(&context.progress("Re-applying")).await?, "Re-applied"))
            }
            Self::Discard { id } => {
                desk.discard(&id).await?;
                Ok(Output::new(&json!({ "discarded": id }), "Discarded."))
            }
        }
    }
}

fn described(item: &ReviewItem) -> String {
    let conflict = item.error.conflict.as_deref();
    facts([
        ("Id", short_id(&item.change.id)),
        ("Customer", item.change.subject.clone().unwrap_or_default()),
        ("Change", format!("{}, by {}", item.change.summary, item.change.actor)),
        ("Why", item.error.message.clone()),
        ("Mine", conflict.map(|conflict| conflict.mine.clone()).unwrap_or_default()),
        ("Theirs", conflict.map(|conflict| conflict.theirs.clone()).unwrap_or_default()),
    ])
}
