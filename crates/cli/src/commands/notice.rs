//! The mails that the server sends, and its log of deliveries.

use std::path::PathBuf;

use clap::Subcommand;
use keydesk_core::{
    Result,
    delivery::{Delivery, DeliveryQuery, DeliveryState, MailSetup, NoticeKind, Notices, Template},
    time,
};
use keydesk_desk::files;
use serde_json::json;

use crate::{
    context::Context,
    flags::one_of,
    output::{Output, paragraphs, printable, table, word},
};

const KINDS: &[&str] = &[
    "reminder",
    "grace",
    "expired",
    "usage",
    "key",
    "renewed",
    "tier_changed",
    "payment_failed",
    "offline_key",
    "sign_in",
];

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
    /// Send a notice for a made-up customer to an address, at once
    Test {
        to: String,
        #[arg(long, default_value = "key", value_parser = one_of::<NoticeKind>(KINDS))]
        kind: NoticeKind,
    },
    /// List the latest mails and webhook calls
    Log {
        #[arg(long, value_parser = one_of::<DeliveryState>(&["pending", "sent", "failed", "dropped"]))]
        state: Option<DeliveryState>,
        /// Go on after this one
        #[arg(long, value_name = "ID")]
        before: Option<String>,
        /// 1,000 at most [default: 200]
        #[arg(long, value_name = "N")]
        limit: Option<u32>,
    },
    /// Send one of them again, or all whose last try failed
    Retry {
        #[arg(required_unless_present = "failed")]
        id: Option<String>,
        #[arg(long, conflicts_with = "id")]
        failed: bool,
    },
}

impl Notice {
    pub async fn run(self, context: &Context) -> Result<Output> {
        let desk = context.unlocked_desk().await?;
        match self {
            Self::Show => {
                let trouble =
                    desk.mail_setup().await.ok().filter(|mail| mail.failed > 0 || mail.problem.is_some());
                if let Some(MailSetup { waiting, failed, problem, .. }) = trouble {
                    let problem = printable(&problem.unwrap_or_default());
                    eprintln!(
                        "warning: {waiting} mails wait, and {failed} were given up (keydesk notice log). {problem}"
                    );
                }
                desk.notices().await.map(templates)
            }
            Self::Edit { kind, subject, body } => {
                let template = Template { subject, body: files::read_text(&body, 64 << 10, "a template")? };
                desk.edit_notice(kind, Some(&template)).await.map(templates)
            }
            Self::Reset { kind } => desk.edit_notice(kind, None).await.map(templates),
            Self::Test { to, kind } => {
                desk.send_test_mail(&to, kind).await?;
                Ok(Output::new(&json!({ "sent": to }), format!("The mail server took a test for {to}.")))
            }
            Self::Retry { id: None, .. } => {
                let retried = desk.retry_deliveries().await?;
                Ok(Output::new(&json!({ "retried": retried }), format!("Queued {retried} again.")))
            }
            Self::Log { state, before, limit } => {
                desk.deliveries(&DeliveryQuery { state, before, limit }).await.map(deliveries)
            }
            Self::Retry { id: Some(id), .. } => {
                desk.deliver_again(&id).await.map(|delivery| deliveries(vec![delivery]))
            }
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
