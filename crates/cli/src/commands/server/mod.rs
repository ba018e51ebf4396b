//! What is done on the server's own computer.

mod place;
mod run;

use std::path::PathBuf;

use clap::Subcommand;
use keydesk_core::{Result, access::Role, text, time};
use keydesk_server::{Copied, Options, ReplyKey};
use serde_json::json;

use crate::{
    context::{self, Context},
    flags::one_of,
    output::{Output, facts, table},
};
use place::Place;
use run::Run;

#[derive(Subcommand)]
pub enum Server {
    /// Serve the API until interrupted. KEYDESK_SMTP_URL and KEYDESK_STRIPE_SECRET win over what admins set up
    Run(Box<Run>),
    /// Make a token for a desk or a shop. It is shown this once
    Token {
        #[command(flatten)]
        place: Place,
        #[arg(long, value_parser = one_of::<Role>(&["viewer", "support", "admin", "shop"]))]
        role: Role,
        /// What the history calls whoever uses it
        #[arg(long)]
        name: String,
        /// A date, or a span like "90 days" [default: never]
        #[arg(long, value_name = "WHEN")]
        expires: Option<String>,
    },
    /// Print the key that signs online replies and download links
    PublicKey(Place),
    /// Replace that key, in stages
    #[command(subcommand)]
    Key(Key),
    /// Check the history's hashes, and the head that the server last signed
    Verify(Place),
    /// Copy the database and the packages into a new folder; the server may be running
    Backup {
        folder: PathBuf,
        /// With a passphrase from KEYDESK_BACKUP_PASSPHRASE, KEYDESK_PASSPHRASE or a prompt
        #[arg(long)]
        encrypt: bool,
        #[command(flatten)]
        place: Place,
    },
    /// Bring a backup back; stop the server first. The database that it replaces is kept
    Restore {
        /// A backup's folder, the place of scheduled backups for their newest, or one of their files
        folder: PathBuf,
        /// Replace a database that already holds records
        #[arg(long)]
        force: bool,
        #[command(flatten)]
        place: Place,
    },
    /// Move the SQLite server in --data to --database; stop it first. Desks carry on where they were
    #[command(mut_arg("database", |database| database.required(true)))]
    Move(Place),
}

#[derive(Subcommand)]
pub enum Key {
    /// Make a key for products to embed beside the present one. It signs nothing yet
    New(Place),
    /// Sign with this key from now on. Products that have only another stop trusting the server
    Use {
        kid: String,
        #[command(flatten)]
        place: Place,
    },
    /// List the keys, with their stages
    List(Place),
}

/// Only `token` and `run` make a new server, so that a mistyped folder gives no stranger's key.
async fn on_existing<T>(
    place: Place,
    work: impl AsyncFnOnce(&keydesk_server::Server) -> Result<T>,
) -> Result<T> {
    let options = Options::from(place);
    options.must_exist()?;
    let server = keydesk_server::Server::open(options).await?;
    let outcome = work(&server).await;
    server.close().await;
    outcome
}

fn said(what: &str, copied: &Copied) -> String {
    copied.warning().inspect(|warning| eprintln!("warning: {warning}"));
    format!("{what}, with {} in its log.", text::counted(copied.entries, "change"))
}

impl Server {
    pub async fn run(self, context: &Context) -> Result<Output> {
        use keydesk_server::Server;
        match self {
            Self::Run(run) => run.serve(context).await,
            Self::Token { place, role, name, expires } => {
                let server = Server::open(place.into()).await?;
                let token = server.create_token(&name, role, expires.as_deref()).await?;
                server.close().await;
                Ok(Output::new(&token, &token.token))
            }
            Self::PublicKey(place) => {
                let key = on_existing(place, async |server| server.public_key()).await?;
                let json = json!({ "kid": key.kid(), "hex": key.to_hex(), "base64": key.to_base64(), "pem": key.to_pem() });
                Ok(Output::new(&json, facts([("Hex", key.to_hex()), ("Base64", key.to_base64())])))
            }
            Self::Key(key) => key.run().await,
            Self::Verify(place) => {
                let found = on_existing(place, Server::verify_history).await?;
                Ok(Output::new(&found, &found.message).succeeding(found.valid))
            }
            Self::Backup { folder, encrypt, place } => {
                let passphrase = encrypt.then(context::backup_passphrase).transpose()?;
                let copied = Server::back_up(&place.into(), &folder, passphrase.as_ref()).await?;
                Ok(Output::new(&copied, said("Backed the server up and opened the backup", &copied)))
            }
            Self::Restore { folder, force, place } => {
                let options = place.into();
                let restored = context::restoring(async |passphrase| {
                    Server::restore(&folder, &options, force, passphrase.as_ref()).await
                })
                .await?;
                let mut text = said(&format!("Restored the server from {}", restored.from), &restored.copied);
                if let Some(kept) = &restored.kept {
                    text += &format!(
                        "\nThe database that it replaced is in {}. Remove that once all is well.",
                        kept.display()
                    );
                }
                Ok(Output::new(
                    &restored,
                    text + "\nStart the server, and on an admin's desk run: keydesk sync",
                ))
            }
            Self::Move(place) => {
                let copied = Server::move_to_postgres(&place.into()).await?;
                Ok(Output::new(&copied, said("Moved the server to PostgreSQL", &copied)))
            }
        }
    }
}

impl Key {
    async fn run(self) -> Result<Output> {
        match self {
            Self::New(place) => {
                let key = on_existing(place, keydesk_server::Server::new_key).await?;
                let text = format!(
                    "{}\n\nShip this public key in your products, beside the present one. Once customers have them: keydesk server key use {}",
                    key.hex, key.kid
                );
                Ok(Output::new(&key, text))
            }
            Self::Use { kid, place } => {
                let key = on_existing(place, async |server| server.use_key(&kid).await).await?;
                Ok(Output::new(
                    &key,
                    format!("The server signs with {} now. To go back, use the former key again.", key.kid),
                ))
            }
            Self::List(place) => {
                let keys = on_existing(place, keydesk_server::Server::keys).await?;
                let row = |key: &ReplyKey| {
                    [
                        key.kid.clone(),
                        key.stage.to_string(),
                        key.created_at.map(time::words).unwrap_or_default(),
                        key.hex.clone(),
                    ]
                };
                Ok(Output::new(
                    &json!({ "keys": keys }),
                    table(["id", "stage", "made", "public key"], keys.iter().map(row)),
                ))
            }
        }
    }
}
