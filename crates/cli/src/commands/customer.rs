use std::path::PathBuf;

use clap::Subcommand;
use keydesk_core::{
    Result,
    customer::{CustomerEdit, Erasure},
    text,
};
use keydesk_desk::{CustomerView, Merged};
use serde_json::json;

use crate::{
    context::{self, Context},
    output::{Output, facts, paragraphs, printable, short_id},
};

#[derive(Subcommand)]
pub enum Customer {
    /// Show a customer, by email or id
    Show { customer: String },
    /// Change a customer's name, email or organisation id; "" removes a name or id
    Edit {
        customer: String,
        #[arg(long)]
        name: Option<String>,
        #[arg(long)]
        email: Option<String>,
        #[arg(long, value_name = "ID")]
        org: Option<String>,
    },
    /// Make two customers one. The first address still finds them, for staff and for the shop
    Merge {
        #[arg(value_name = "FROM_EMAIL")]
        from: String,
        #[arg(value_name = "INTO_EMAIL")]
        into: String,
        /// Show what would move, and change nothing
        #[arg(long)]
        dry_run: bool,
    },
    /// Remove a customer's personal data for good, here, on the server and on every desk. Their keys go on working
    Erase {
        customer: String,
        /// Show what would go and what is out of reach, and change nothing
        #[arg(long)]
        dry_run: bool,
        /// Do not ask; needed where there is no terminal
        #[arg(long)]
        yes: bool,
    },
    /// Save all that is held on a customer
    Export {
        customer: String,
        #[arg(value_name = "FILE.json")]
        file: PathBuf,
    },
}

impl Customer {
    pub async fn run(self, context: &Context) -> Result<Output> {
        let customer = match &self {
            Self::Show { customer } | Self::Edit { customer, .. } => customer,
            Self::Erase { customer, dry_run, yes } => return erase(context, customer, *dry_run, *yes).await,
            Self::Merge { from, into, dry_run } => return merge(context, from, into, *dry_run).await,
            Self::Export { customer, file } => {
                crate::context::confirm_replacing(file)?;
                context.unlocked_desk().await?.export_customer(customer, file).await?;
                let file = file.display().to_string();
                return Ok(Output::new(
                    &json!({ "file": file }),
                    format!(
                        "Saved all that is held on them to {file}. It has their license keys, and staff's notes."
                    ),
                ));
            }
        };
        let desk = context.desk().await?;
        let id = desk.customer(customer).await?.customer.id.to_string();
        if let Self::Edit { name, email, org, .. } = self {
            desk.edit_customer(&id, &CustomerEdit { name, email, org }).await?;
        }
        let view = desk.customer(&id).await?;
        Ok(Output::new(&view, shown(&view)))
    }
}

fn shown(view: &CustomerView) -> String {
    let details = facts([
        ("Name", view.customer.name.clone().unwrap_or_default()),
        ("Email", view.customer.email.as_ref().map(ToString::to_string).unwrap_or_default()),
        ("Former emails", Vec::from_iter(view.former_emails.iter().map(ToString::to_string)).join(", ")),
        ("Organisation id", view.customer.org.clone().unwrap_or_default()),
        ("Licenses", view.licenses.to_string()),
        ("Id", view.customer.id.to_string()),
    ]);
    let notes = view
        .notes
        .iter()
        .map(|one| format!("{}, {}:\n{}", one.note.by, one.note.at.date_naive(), one.note.text));
    paragraphs([details, Vec::from_iter(notes).join("\n\n")])
}

async fn merge(context: &Context, from: &str, into: &str, dry_run: bool) -> Result<Output> {
    let Merged { customer, moved, dropped, done } =
        context.desk().await?.merge_customers(from, into, dry_run).await?;
    let lead = format!(
        "{} {} to {}.",
        if dry_run { "This would move" } else { "Moved" },
        text::counted(moved, "license"),
        customer.label
    );
    let undo = done.undo.as_ref().map(|id| format!("To take it back: keydesk undo {}", short_id(id)));
    let text = paragraphs([lead, shown(&customer), dropped.join("\n"), undo.unwrap_or_default()]);
    let mut json = json!(customer);
    (json["moved"], json["change_id"]) = (moved.into(), done.undo.into());
    Ok(Output::new(&json, text))
}

async fn erase(context: &Context, customer: &str, dry_run: bool, yes: bool) -> Result<Output> {
    let desk = context.unlocked_desk().await?;
    if dry_run || !yes {
        let preview = desk.erase_customer(customer, true, &context.progress("Syncing")).await?;
        if dry_run {
            return Ok(Output::new(
                &preview,
                paragraphs([described(&preview), "This was a dry run: nothing was changed.".to_owned()]),
            ));
        }
        context::confirm(yes, &printable(&described(&preview)), "erase")?;
    }
    let erasure = desk.erase_customer(customer, false, &context.progress("Syncing")).await?;
    Ok(Output::new(&erasure, described(&erasure)))
}

fn described(erasure: &Erasure) -> String {
    let Erasure { erased, licenses, activations, offline_keys, history_entries, out_of_reach } = erasure;
    let erase = if *erased { "Erased" } else { "This erases" };
    let counts = [
        ("names", activations, "site"),
        ("text", offline_keys, "offline key"),
        ("details", history_entries, "change"),
    ];
    let also = counts
        .iter()
        .filter(|(_, count, _)| **count > 0)
        .map(|(part, count, noun)| format!("\n  the {part} of {}", text::counted(count, noun)));
    let lead = format!(
        "{erase}:\n  the customer's name, email, organisation and notes\n  any list of allowed domains or addresses, which lifts that limit{}\n  Keydesk's automatic copies",
        String::from_iter(also)
    );
    let kept = format!("Kept, and still working: {}.", text::counted(licenses, "license"));
    paragraphs([lead, kept, format!("Out of reach:\n  {}", out_of_reach.join("\n  "))])
}
