use clap::{Args, Subcommand};
use keydesk_core::{
    Result,
    license::{IssueRequest, LicenseAction, Proration, Terms},
};

use super::{
    license_text::{changed, described, tier_change},
    list::List,
};
use crate::{
    context::Context,
    flags::one_of,
    output::{Output, paragraphs},
};

#[derive(Subcommand)]
pub enum License {
    /// Issue a new license
    Issue(Issue),
    /// Show one license
    Show { key: String },
    /// Show a license's latest attempts and its usage, from the server
    Activity { key: String },
    /// Find licenses
    List(List),
    /// Upgrade or downgrade under the same key
    ChangeTier {
        key: String,
        tier: String,
        #[command(flatten)]
        proration: ProrationFlag,
        /// Show what would be gained, lost and due, and change nothing
        #[arg(long)]
        dry_run: bool,
        #[arg(long, value_name = "TEXT")]
        reason: Option<String>,
    },
    /// Add one term, from today or the expiry, whichever is later. This also lifts a cancellation
    Renew(Target),
    /// Add days, from today or the expiry, whichever is later
    Extend {
        #[command(flatten)]
        target: Target,
        days: u32,
    },
    /// Stop the license until it is resumed
    Suspend(Target),
    /// Lift one suspension: staff's, if there is one
    Resume {
        #[command(flatten)]
        target: Target,
        /// Lift the one over this failed or disputed payment
        #[arg(long, value_name = "ID")]
        order: Option<String>,
    },
    /// Stop the license until it is reinstated or renewed
    Cancel(Target),
    /// Lift a cancellation, and add no time
    Reinstate(Target),
    /// Give the license a new owner, with the same key, seats and expiry
    Transfer {
        #[command(flatten)]
        target: Target,
        #[arg(long)]
        email: String,
        /// For an owner who is not a customer yet
        #[arg(long)]
        name: Option<String>,
    },
    /// Stop the license for good. This cannot be undone
    Revoke(Target),
    /// Have the server mail the key to its owner
    Send { key: String },
    /// Replace a leaked key, and keep all else
    Rekey(Target),
    /// Set the expiry, seats, grace days, allowed domains and IPs, or notes
    Edit(Edit),
}

#[derive(Args)]
pub struct Target {
    /// The license's key or id
    key: String,
    /// Why, for the history
    #[arg(long, value_name = "TEXT")]
    reason: Option<String>,
}

#[derive(Args)]
pub struct ProrationFlag {
    /// keep: the expiry stays. restart: a full term from today. convert: the credit buys days
    #[arg(long, default_value = "keep", value_parser = one_of::<Proration>(&["keep", "restart", "convert"]))]
    pub proration: Proration,
}

#[derive(Args)]
pub struct Issue {
    #[arg(long)]
    tier: String,
    #[arg(long)]
    email: String,
    #[arg(long)]
    name: Option<String>,
    /// The organisation id that offline keys carry
    #[arg(long, value_name = "ID")]
    org: Option<String>,
    /// [default: one term from today]
    #[arg(long, value_name = "DATE|never")]
    expires: Option<String>,
    /// A key that the customer already has [default: a new one]
    #[arg(long)]
    key: Option<String>,
    /// Seats, or -1 for unlimited [default: the tier's]
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    max_activations: Option<i32>,
    /// example.com or *.example.com; may be repeated
    #[arg(long, value_name = "PATTERN")]
    allow_domain: Vec<String>,
    /// An address or a range; may be repeated
    #[arg(long, value_name = "CIDR")]
    allow_ip: Vec<String>,
    #[arg(long, value_name = "TEXT")]
    notes: Option<String>,
}

#[derive(Args)]
pub struct Edit {
    #[command(flatten)]
    target: Target,
    #[arg(long, value_name = "DATE|never")]
    expires: Option<String>,
    #[arg(long, value_name = "N|unlimited|tier", allow_negative_numbers = true)]
    max_activations: Option<String>,
    #[arg(long, value_name = "N|tier")]
    grace_days: Option<String>,
    /// Replaces the list; may be repeated; "" allows any domain again
    #[arg(long, value_name = "PATTERN")]
    allow_domain: Option<Vec<String>>,
    /// Replaces the list; may be repeated; "" allows any address again
    #[arg(long, value_name = "CIDR")]
    allow_ip: Option<Vec<String>>,
    #[arg(long, value_name = "TEXT")]
    notes: Option<String>,
}

impl License {
    pub async fn run(self, context: &Context) -> Result<Output> {
        let desk = context.desk().await?;
        let (target, actions) = match self {
            Self::Issue(issue) => return Ok(changed(&desk.issue(&issue.into()).await?)),
            Self::Show { key } => {
                let detail = desk.license(&key).await?;
                let mut json = serde_json::json!(detail.license);
                json["pending"] = detail.pending.into();
                json["orders"] = serde_json::json!(detail.orders);
                json["needs_update"] = detail.needs_update.clone().into();
                let pending =
                    if detail.pending { "The server has not confirmed its latest changes." } else { "" };
                return Ok(Output::new(
                    &json,
                    paragraphs([
                        described(&detail.license),
                        if detail.orders.is_empty() {
                            String::new()
                        } else {
                            super::order::order_table(&detail.orders)
                        },
                        pending.to_owned(),
                        detail.needs_update.unwrap_or_default(),
                    ]),
                ));
            }
            Self::Activity { key } => return super::activity::activity(context, &key).await,
            Self::List(list) => return list.run(desk).await,
            Self::ChangeTier { key, tier, proration: ProrationFlag { proration }, dry_run, reason } => {
                let change = desk.preview_tier_change(&key, &tier, &[]).await?;
                let action = LicenseAction::ChangeTier { tier, proration };
                let (license, done) = match dry_run {
                    true => (desk.preview(&key, &[action]).await?.license, None),
                    false => desk
                        .act(&key, &[action], reason.as_deref())
                        .await
                        .map(|one| (one.license, Some(one.done)))?,
                };
                return Ok(tier_change(&license, &change, proration, done.as_ref()));
            }
            Self::Renew(target) => (target, vec![LicenseAction::Renew]),
            Self::Extend { target, days } => (target, vec![LicenseAction::Extend { days }]),
            Self::Suspend(target) => (target, vec![LicenseAction::Suspend]),
            Self::Resume { target, order } => {
                (target, vec![order.map_or(LicenseAction::Resume, |order| LicenseAction::Lift { order })])
            }
            Self::Send { key } => {
                let mail = context.unlocked_desk().await?.send_key(&key).await?;
                return Ok(Output::new(&mail, format!("The key is on its way to {}.", mail.to)));
            }
            Self::Cancel(target) => (target, vec![LicenseAction::Cancel]),
            Self::Reinstate(target) => (target, vec![LicenseAction::Reinstate]),
            Self::Transfer { target, email, name } => (target, vec![LicenseAction::Transfer { email, name }]),
            Self::Revoke(target) => (target, vec![LicenseAction::Revoke]),
            Self::Rekey(target) => (target, vec![LicenseAction::Rekey]),
            Self::Edit(Edit {
                target,
                expires,
                max_activations,
                grace_days,
                allow_domain,
                allow_ip,
                notes,
            }) => {
                let terms = Terms {
                    expires,
                    max_activations,
                    grace_days,
                    allowed_domains: allow_domain,
                    allowed_ips: allow_ip,
                };
                let terms = (terms != Terms::default()).then_some(LicenseAction::SetTerms(terms));
                (
                    target,
                    terms
                        .into_iter()
                        .chain(notes.map(|notes| LicenseAction::SetNotes { notes, was: None }))
                        .collect(),
                )
            }
        };
        Ok(changed(&desk.act(&target.key, &actions, target.reason.as_deref()).await?))
    }
}

impl From<Issue> for IssueRequest {
    fn from(
        Issue { tier, email, name, org, expires, key, max_activations, allow_domain, allow_ip, notes }: Issue,
    ) -> Self {
        Self {
            tier,
            email,
            name,
            org,
            expires,
            key,
            max_activations,
            allowed_domains: allow_domain,
            allowed_ips: allow_ip,
            notes,
            reference: None,
        }
    }
}
