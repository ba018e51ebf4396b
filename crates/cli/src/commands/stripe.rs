//! Stripe's webhook on the server.

use clap::Subcommand;
use keydesk_core::{
    Result,
    order::{Assignment, UnmatchedSale},
    time,
};
use secrecy::ExposeSecret;
use serde_json::json;

use super::order::amount;
use crate::{
    context::{self, Context},
    output::{Output, facts, paragraphs, table, word},
};

#[derive(Subcommand)]
pub enum Stripe {
    /// Show the address and the events to give Stripe, and the sales that need attention
    Show,
    /// Set the endpoint's signing secret, from KEYDESK_STRIPE_SECRET or a prompt
    Secret,
    /// Give a sale that needs attention its tier, or the license that it pays for
    Assign {
        id: String,
        #[arg(long, required_unless_present = "license")]
        tier: Option<String>,
        #[arg(long, value_name = "KEY", conflicts_with = "tier")]
        license: Option<String>,
    },
    /// Drop a sale that is no license
    Dismiss { id: String },
}

impl Stripe {
    pub async fn run(self, context: &Context) -> Result<Output> {
        let desk = context.unlocked_desk().await?;
        let outcome = match self {
            Self::Assign { .. } => Some("The sale is settled."),
            Self::Dismiss { .. } => Some("The sale is dismissed."),
            Self::Show | Self::Secret => None,
        };
        let setup = match self {
            Self::Show => desk.stripe().await?,
            Self::Secret => {
                let secret = context::secret(&["KEYDESK_STRIPE_SECRET"], "The signing secret")?;
                desk.set_stripe_secret(Some(secret.expose_secret())).await?
            }
            Self::Assign { id, tier, license } => {
                desk.assign_sale(&id, &Assignment { tier, license }).await?
            }
            Self::Dismiss { id } => {
                desk.dismiss_sale(&id).await?;
                desk.stripe().await?
            }
        };
        let (url, mut json) = (desk.public_url().await? + &setup.path, json!(setup));
        let secret = match (setup.from_environment, setup.has_secret) {
            (true, _) => "from the server's environment",
            (_, true) => "set",
            _ => "none yet (keydesk stripe secret)",
        };
        let last = setup.last_event.map(|last| format!("{}, {}", last.kind, time::words(last.received_at)));
        json["url"] = url.clone().into();
        let about = facts([
            ("Address", url),
            ("Events", setup.events.join("\n")),
            ("Secret", secret.to_owned()),
            ("Last event", last.unwrap_or("none yet".to_owned())),
        ]);
        let row = |one: &UnmatchedSale| {
            let [buyer, item] = [&one.email, &one.item].map(|text| text.clone().unwrap_or_default());
            [
                one.id.clone(),
                word(&one.event),
                buyer,
                amount(one.amount, &one.currency),
                item,
                one.problem.clone(),
            ]
        };
        let unmatched = table(
            ["needs attention", "event", "buyer", "amount", "item", "problem"],
            setup.unmatched.iter().map(row),
        );
        Ok(Output::new(
            &json,
            paragraphs(
                [outcome.map_or(about, str::to_owned)]
                    .into_iter()
                    .chain((!setup.unmatched.is_empty()).then_some(unmatched)),
            ),
        ))
    }
}
