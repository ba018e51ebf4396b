use std::path::PathBuf;

use clap::Subcommand;
use keydesk_core::{Result, release, text};
use keydesk_desk::{PulledRelease, ReleaseOptions};
use serde_json::json;

use crate::{
    context::{self, Context},
    output::{Output, table},
};

#[derive(Subcommand)]
pub enum Release {
    /// Upload a Joomla package; its manifest gives the version
    Add {
        product: String,
        #[arg(value_name = "FILE.zip")]
        file: PathBuf,
        /// When it was released [default: now]
        #[arg(long)]
        date: Option<String>,
        /// Offer it as a beta although its version does not say so
        #[arg(long)]
        prerelease: bool,
        /// The oldest PHP that it runs on
        #[arg(long, value_name = "VERSION")]
        php_minimum: Option<String>,
    },
    /// Take the releases of the product's repository. A private one needs KEYDESK_GITEA_TOKEN
    Pull {
        product: String,
        #[arg(long, value_name = "URL")]
        gitea: String,
    },
    /// List the releases
    List,
    /// Take a release out of feeds and downloads; its version stays taken
    Withdraw { product: String, version: String },
}

#[derive(Subcommand)]
pub enum Plugin {
    /// Save the Joomla system plugin, with your name, server and public key in it
    Export {
        #[arg(value_name = "FILE.zip")]
        file: PathBuf,
        /// Where customers reach the server [default: its public URL, else the one that this desk uses]
        #[arg(long)]
        url: Option<String>,
    },
}

impl Release {
    pub async fn run(self, context: &Context) -> Result<Output> {
        let desk = context.unlocked_desk().await?;
        let one = |release: release::Release| Output::new(&release, listed(std::slice::from_ref(&release)));
        match self {
            Self::Add { product, file, date, prerelease, php_minimum } => desk
                .add_release(&product, &file, &ReleaseOptions { date, prerelease, php_minimum })
                .await
                .map(one),
            Self::Withdraw { product, version } => desk.withdraw_release(&product, &version).await.map(one),
            Self::List => {
                let releases = desk.releases().await?;
                Ok(Output::new(&json!({ "releases": releases }), listed(&releases)))
            }
            Self::Pull { product, gitea } => {
                let token = context::from_environment("KEYDESK_GITEA_TOKEN");
                let pulled =
                    desk.pull_releases(&product, &gitea, token, &context.progress("Pulling")).await?;
                let line = |one: &PulledRelease| {
                    format!(
                        "{}: {}\n",
                        one.tag,
                        one.problem.as_deref().unwrap_or(if one.added { "added" } else { "already there" })
                    )
                };
                let added = pulled.iter().filter(|one| one.added).count();
                let text = pulled.iter().map(line).collect::<String>()
                    + &format!("Added {}.", text::counted(added, "release"));
                Ok(Output::new(&json!({ "added": added, "releases": pulled }), text))
            }
        }
    }
}

fn listed(releases: &[release::Release]) -> String {
    let row = |release: &release::Release| {
        let standing = if release.withdrawn { "withdrawn" } else { &release.stability }.to_owned();
        [
            release.product.to_string(),
            release.version.clone(),
            standing,
            release.released_at.date_naive().to_string(),
            release.extension.element.clone(),
        ]
    };
    table(["product", "version", "stability", "released", "element"], releases.iter().map(row))
}

impl Plugin {
    pub async fn run(self, context: &Context) -> Result<Output> {
        let Self::Export { file, url } = self;
        let server = context.unlocked_desk().await?.export_plugin(&file, url.as_deref()).await?;
        let file = file.display().to_string();
        Ok(Output::new(
            &json!({ "file": file, "server": server }),
            format!("Saved the plugin to {file}. It talks to {server}."),
        ))
    }
}
