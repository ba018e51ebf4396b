//! Add-ons and activations.

use clap::{Args, Subcommand};
use keydesk_core::{Result, license::LicenseAction};

use super::license_text::changed;
use crate::{
    context::Context,
    output::{Output, printable},
};

#[derive(Subcommand)]
pub enum AddOn {
    /// Grant a product, switch a feature or set a limit
    Add {
        key: String,
        #[command(flatten)]
        grant: Grant,
    },
    /// Take an add-on away
    Remove { key: String, code: String },
}

#[derive(Args)]
pub struct Grant {
    /// A product's code; a feature with =true or =false; a limit with =NUMBER
    #[arg(value_name = "CODE[=VALUE]")]
    code: String,
    #[arg(long, value_name = "DATE")]
    expires: Option<String>,
}

#[derive(Subcommand)]
pub enum Activation {
    /// Give a domain or machine a seat
    Add(Site),
    /// Free a seat
    Remove(Site),
}

#[derive(Args)]
pub struct Site {
    key: String,
    #[arg(required_unless_present = "machine")]
    domain: Option<String>,
    #[arg(long, value_name = "FINGERPRINT")]
    machine: Option<String>,
}

impl From<Grant> for LicenseAction {
    fn from(Grant { code, expires }: Grant) -> Self {
        let (code, value) = code
            .split_once('=')
            .map_or((code.as_str(), None), |(code, value)| (code, Some(value.to_owned())));
        Self::AddOn { code: code.to_owned(), value, expires }
    }
}

impl AddOn {
    pub async fn run(self, context: &Context) -> Result<Output> {
        match self {
            Self::Add { key, grant } => {
                let action = LicenseAction::from(grant);
                for warning in
                    context.desk().await?.preview(&key, std::slice::from_ref(&action)).await?.warnings
                {
                    eprintln!("{}", printable(&warning));
                }
                act(context, &key, action).await
            }
            Self::Remove { key, code } => act(context, &key, LicenseAction::RemoveAddOn { code }).await,
        }
    }
}

impl Activation {
    pub async fn run(self, context: &Context) -> Result<Output> {
        match self {
            Self::Add(site) => {
                act(
                    context,
                    &site.key,
                    LicenseAction::Activate { domain: site.domain, fingerprint: site.machine },
                )
                .await
            }
            Self::Remove(site) => {
                act(
                    context,
                    &site.key,
                    LicenseAction::Deactivate { domain: site.domain, fingerprint: site.machine },
                )
                .await
            }
        }
    }
}

async fn act(context: &Context, key: &str, action: LicenseAction) -> Result<Output> {
    Ok(changed(&context.desk().await?.act(key, &[action], None).await?))
}
