use clap::Args;
use keydesk_core::Result;
use keydesk_desk::{HistoryEntry, HistoryQuery};

use super::bulk::reported;
use crate::{
    context::Context,
    output::{Output, paragraphs, short_id, table},
};

#[derive(Args)]
pub struct History {
    /// One license's key or id; or the word `verify`
    #[arg(value_name = "KEY|verify")]
    key: Option<String>,
    /// Words in the change, its reason, or the name of who made it or whose license it is
    #[arg(long, value_name = "TEXT")]
    search: Option<String>,
    #[arg(long, default_value_t = 50, value_name = "N")]
    limit: usize,
    /// Go on from the `next` of an earlier page
    #[arg(long, value_name = "NEXT", allow_negative_numbers = true)]
    after: Option<String>,
}

impl History {
    pub async fn run(self, context: &Context) -> Result<Output> {
        let desk = context.desk().await?;
        if self.key.as_deref() == Some("verify") {
            let verification = desk.verify_history().await?;
            return Ok(Output::new(&verification, &verification.message).succeeding(verification.valid));
        }
        let page = desk
            .history(&HistoryQuery {
                license: self.key,
                search: self.search,
                after: self.after,
                limit: self.limit,
                ..HistoryQuery::default()
            })
            .await?;
        let row = |entry: &HistoryEntry| {
            let reason = entry.reason.as_ref().map(|reason| format!(" ({reason})")).unwrap_or_default();
            let pending = if entry.pending { " [pending]" } else { "" };
            let (when, customer) =
                (entry.at.format("%Y-%m-%d %H:%M").to_string(), entry.subject.clone().unwrap_or_default());
            [
                short_id(&entry.id),
                when,
                entry
                    .reapplied_by
                    .as_ref()
                    .filter(|by| **by != entry.actor)
                    .map_or(entry.actor.clone(), |by| format!("{} (put back by {by})", entry.actor)),
                customer,
                format!("{}{reason}{pending}", entry.summary),
            ]
        };
        let text = match page.entries.is_empty() {
            true if page.older_unavailable.is_some() => String::new(),
            true => "No change matches.".to_owned(),
            false => table(["id", "when (UTC)", "who", "customer", "change"], page.entries.iter().map(row)),
        };
        Ok(Output::new(&page, paragraphs([text, page.older_unavailable.clone().unwrap_or_default()])))
    }
}

/// Undoing a change to one license prints that license, as every command that changes one does.
pub async fn undo(context: &Context, id: &str) -> Result<Output> {
    let desk = context.desk().await?;
    let report = desk.undo(id, &context.progress("Undoing")).await?;
    if let Some(id) = report.license
        && let Ok(detail) = desk.license(&id.to_string()).await
    {
        return Ok(super::license_text::changed(&keydesk_desk::Changed {
            license: detail.license,
            done: report.done,
        }));
    }
    Ok(reported(&report, "Reversed"))
}
