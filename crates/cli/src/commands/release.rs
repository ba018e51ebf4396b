use std::path::PathBuf;

use clap::{Args, Subcommand};
use keydesk_core::{
    Result,
    release::{self, Arrival, GiteaEdit, GiteaSetup, ReleaseEdit, ReleaseOptions},
    text, time,
};
use keydesk_desk::{PulledRelease, files};
use secrecy::ExposeSecret;
use serde_json::json;

use crate::{
    context::{self, Context},
    output::{Output, facts, paragraphs, table},
};

const TOKEN: &str = "KEYDESK_GITEA_TOKEN";

#[derive(Args)]
pub struct Details {
    /// When it was released
    #[arg(long)]
    date: Option<String>,
    /// Which sites are offered it
    #[arg(long, value_parser = release::STABILITIES, ignore_case = true)]
    stability: Option<String>,
    /// The Joomla versions that it fits, as a regular expression like '[56]\.[0-9]+'
    #[arg(long, value_name = "PATTERN")]
    joomla: Option<String>,
    /// The oldest PHP that it runs on
    #[arg(long, value_name = "VERSION")]
    php_minimum: Option<String>,
    /// A text file that says what is new in it
    #[arg(long, value_name = "FILE")]
    notes: Option<PathBuf>,
}

#[derive(Subcommand)]
pub enum Release {
    /// Upload a Joomla package, a WordPress plugin or theme, or with --version any other file
    ///
    /// What you leave out is read from the package.
    Add {
        product: String,
        file: PathBuf,
        #[command(flatten)]
        details: Details,
        /// Offer it as a beta although its version does not say so
        #[arg(long)]
        prerelease: bool,
        /// The version of a file that is no Joomla or WordPress package
        #[arg(long)]
        version: Option<String>,
        /// Which extension it updates: one that an installer wraps, or another than the product has had
        #[arg(long)]
        element: Option<String>,
    },
    /// Change what a release says about itself; an empty value removes it
    #[command(mut_group("Details", |group| group.required(true)))]
    Edit {
        product: String,
        version: String,
        #[command(flatten)]
        details: Details,
    },
    /// Show or set up the webhook by which Gitea adds releases. A private repository needs KEYDESK_GITEA_TOKEN
    Webhook {
        /// Where the server reaches Gitea
        #[arg(long, value_name = "URL")]
        gitea: Option<String>,
        /// Replace the webhook's secret
        #[arg(long, requires = "gitea")]
        new_secret: bool,
        /// Turn it off, and forget the token
        #[arg(long, conflicts_with = "gitea")]
        off: bool,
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
            Self::Add { product, file, details, prerelease, version, element } => {
                let ReleaseEdit { date, stability, joomla, php_minimum, notes } = details.read()?;
                let options = ReleaseOptions {
                    date,
                    prerelease,
                    stability,
                    joomla,
                    php_minimum,
                    version,
                    element,
                    ..Default::default()
                };
                desk.add_release(&product, &file, &options, notes.as_deref()).await.map(one)
            }
            Self::Edit { product, version, details } => {
                desk.edit_release(&product, &version, &details.read()?).await.map(one)
            }
            Self::Webhook { gitea, new_secret, off } => {
                let token = context::from_environment(TOKEN).map(|token| token.expose_secret().to_owned());
                let edit = gitea.map(|url| GiteaEdit { url, token, new_secret });
                let setup = if off || edit.is_some() {
                    desk.set_gitea(edit.as_ref()).await
                } else {
                    desk.gitea().await
                }?;
                Ok(Output::new(&setup, described(&setup, &desk.public_url().await?)))
            }
            Self::Withdraw { product, version } => desk.withdraw_release(&product, &version).await.map(one),
            Self::List => {
                let releases = desk.releases().await?;
                Ok(Output::new(&json!({ "releases": releases }), listed(&releases)))
            }
            Self::Pull { product, gitea } => {
                let token = context::from_environment(TOKEN);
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
                let all_failed = !pulled.is_empty() && pulled.iter().all(|one| one.problem.is_some());
                Ok(Output::new(&json!({ "added": added, "releases": pulled }), text).succeeding(!all_failed))
            }
        }
    }
}

impl Details {
    fn read(self) -> Result<ReleaseEdit> {
        let Self { date, stability, joomla, php_minimum, notes } = self;
        let notes = notes.map(|file| files::read_text(&file, 1 << 20, "release notes")).transpose()?;
        Ok(ReleaseEdit { date, stability, joomla, php_minimum, notes })
    }
}

fn described(setup: &GiteaSetup, server: &str) -> String {
    let Some(url) = &setup.url else { return "The webhook is off. Turn it on with --gitea URL.".to_owned() };
    let about = facts([
        ("Gitea", url.clone()),
        ("token", if setup.has_token { "set" } else { "none, so public repositories only" }.to_owned()),
        ("target URL", format!("{server}{}", setup.path)),
        ("secret", setup.secret.clone().unwrap_or("shown only when it is made".to_owned())),
    ]);
    let row = |one: &Arrival| {
        let state = match (&one.problem, one.next_try) {
            (None, None) => "added".to_owned(),
            (None, Some(_)) => "on its way".to_owned(),
            (Some(problem), Some(_)) => format!("trying again: {problem}"),
            (Some(problem), None) => format!("given up: {problem}"),
        };
        [one.repo.clone(), one.tag.clone(), time::words(one.received_at), state]
    };
    let next = match &setup.arrivals[..] {
        [] => "In Gitea, add a webhook with this target URL and secret, for release events.".to_owned(),
        arrivals => table(["repository", "tag", "received", "state"], arrivals.iter().map(row)),
    };
    paragraphs([about, next])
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
            release.joomla.clone().unwrap_or_default(),
        ]
    };
    table(["product", "version", "stability", "released", "element", "joomla"], releases.iter().map(row))
}

impl Plugin {
    pub async fn run(self, context: &Context) -> Result<Output> {
        let Self::Export { file, url } = self;
        context::confirm_replacing(&file)?;
        let server = context.unlocked_desk().await?.export_plugin(&file, url.as_deref()).await?;
        let file = file.display().to_string();
        Ok(Output::new(
            &json!({ "file": file, "server": server }),
            format!("Saved the plugin to {file}. It talks to {server}."),
        ))
    }
}
