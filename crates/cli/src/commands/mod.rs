mod activity;
mod api_token;
mod bulk;
mod catalog;
mod check;
mod customer;
mod desk;
mod export;
mod grants;
mod health;
mod history;
mod import;
mod key;
mod license;
mod license_text;
mod list;
mod notice;
mod offline;
mod offline_text;
mod order;
mod release;
mod server;
mod stripe;
mod sync;
mod verify;
mod webhook;
mod workspace;

use std::path::PathBuf;

use clap::Subcommand;
use keydesk_core::Result;

use crate::{context::Context, output::Output};

#[derive(Subcommand)]
pub enum Command {
    /// Create a workspace, with a signing key in the OS keyring
    Init(workspace::Init),
    /// Fill an empty workspace with a made-up catalog and customers
    Demo {
        #[arg(long, default_value_t = 200, value_name = "N")]
        licenses: usize,
    },
    /// Show the workspace, its signing key and how its syncing stands
    Status,
    /// Show or change the issuer, the key format, the offline keys' encoding and the customer's page
    Settings(workspace::Settings),
    /// Products and tiers
    #[command(subcommand)]
    Catalog(catalog::Catalog),
    /// Issue, find and change licenses
    #[command(subcommand)]
    License(license::License),
    /// Custom entitlements, which survive every tier change
    #[command(subcommand)]
    Addon(grants::AddOn),
    /// The domains and machines that hold a license's seats
    #[command(subcommand)]
    Activation(grants::Activation),
    /// Show, edit, merge, export or erase a customer
    #[command(subcommand)]
    Customer(customer::Customer),
    /// What was paid, refunded or disputed
    #[command(subcommand)]
    Order(order::Order),
    /// Change every license that a filter matches, with one undo
    Bulk(bulk::Bulk),
    /// Say whether a key works, step by step
    Check(check::Check),
    /// The audit log; `history verify` checks its hashes
    History(history::History),
    /// Reverse a change, or a whole bulk change
    Undo { change_id: String },
    /// The signing keys
    #[command(subcommand)]
    Key(key::Key),
    /// Signed keys for customers who cannot reach the server
    #[command(subcommand)]
    Offline(offline::Offline),
    /// Bring licenses in from another license manager or a spreadsheet
    Import(import::Import),
    /// Save licenses, orders or the audit log as CSV, XLSX or JSON
    Export(export::Export),
    /// Save the workspace to one file. Signing keys have `key backup`
    Backup {
        file: PathBuf,
        /// With a passphrase from KEYDESK_BACKUP_PASSPHRASE, KEYDESK_PASSPHRASE or a prompt
        #[arg(long)]
        encrypt: bool,
    },
    /// Replace the workspace with a backup. What it held is kept in its backups folder
    Restore { file: PathBuf },
    /// Mirror a server. The token comes from KEYDESK_TOKEN or a prompt
    Connect(sync::Connect),
    /// Push this desk's changes, and pull everyone else's
    Sync,
    /// How the server is doing: backups, disk, queue, and what needs a person. With a warning, it exits with 1
    Health,
    /// Changes that the server refused or lost
    #[command(subcommand)]
    Review(sync::Review),
    /// The packages that the server offers as updates
    #[command(subcommand)]
    Release(release::Release),
    /// The plugin that customers install in Joomla
    #[command(subcommand)]
    Plugin(release::Plugin),
    /// The desks that sync with the server
    #[command(subcommand)]
    Desk(desk::Desk),
    /// The server's API tokens
    #[command(subcommand)]
    Token(api_token::Token),
    /// Sales through Stripe
    #[command(subcommand)]
    Stripe(stripe::Stripe),
    /// The URLs that the server calls for every change
    #[command(subcommand)]
    Webhook(webhook::Webhook),
    /// The mails that the server sends to customers, and the log of all that it sends
    #[command(subcommand)]
    Notice(notice::Notice),
    /// The central licensing API
    #[command(subcommand)]
    Server(server::Server),
    /// Print a completion script for a shell
    Completions { shell: clap_complete::Shell },
}

impl Command {
    /// `grammar` is the whole command line, for completions.
    pub async fn run(self, context: &Context, grammar: fn() -> clap::Command) -> Result<Output> {
        match self {
            Self::Init(init) => init.run(context).await,
            Self::Demo { licenses } => workspace::demo(context, licenses).await,
            Self::Status => workspace::status(context).await,
            Self::Settings(settings) => settings.run(context).await,
            Self::Catalog(catalog) => catalog.run(context).await,
            Self::License(license) => license.run(context).await,
            Self::Addon(add_on) => add_on.run(context).await,
            Self::Activation(activation) => activation.run(context).await,
            Self::Customer(customer) => customer.run(context).await,
            Self::Order(order) => order.run(context).await,
            Self::Stripe(stripe) => stripe.run(context).await,
            Self::Bulk(bulk) => bulk.run(context).await,
            Self::Check(check) => check.run(context).await,
            Self::History(history) => history.run(context).await,
            Self::Undo { change_id } => history::undo(context, &change_id).await,
            Self::Key(key) => key.run(context).await,
            Self::Offline(offline) => offline.run(context).await,
            Self::Backup { file, encrypt } => workspace::backup(context, &file, encrypt).await,
            Self::Health => health::show(context).await,
            Self::Restore { file } => workspace::restore(context, &file).await,
            Self::Connect(connect) => connect.run(context).await,
            Self::Sync => sync::sync(context).await,
            Self::Review(review) => review.run(context).await,
            Self::Import(import) => import.run(context).await,
            Self::Export(export) => export.run(context).await,
            Self::Release(release) => release.run(context).await,
            Self::Plugin(plugin) => plugin.run(context).await,
            Self::Desk(desk) => desk.run(context).await,
            Self::Token(token) => token.run(context).await,
            Self::Webhook(webhook) => webhook.run(context).await,
            Self::Notice(notice) => notice.run(context).await,
            Self::Server(server) => server.run(context).await,
            Self::Completions { shell } => {
                let mut script = Vec::new();
                clap_complete::generate(shell, &mut grammar(), "keydesk", &mut script);
                let script = String::from_utf8_lossy(&script);
                Ok(Output::new(&serde_json::json!({ "script": script }), script.clone()))
            }
        }
    }
}
