use std::{net::SocketAddr, path::PathBuf, time::Duration};

use clap::{Args, Subcommand};
use keydesk_core::{Code, Error, Network, Result, access::Role, text};
use keydesk_server::{Mail, Options};
use serde_json::json;
use tokio::net::TcpListener;
use tracing_subscriber::EnvFilter;

use crate::{
    context::Context,
    flags::one_of,
    output::{self, Output, facts},
};

#[derive(Subcommand)]
pub enum Server {
    /// Serve the API until interrupted. Mail is sent where KEYDESK_SMTP_URL is set
    Run(Run),
    /// Make a token for a desk or a shop. It is shown this once
    Token {
        #[command(flatten)]
        place: Place,
        #[arg(long, value_parser = one_of::<Role>(&["viewer", "support", "admin", "shop"]))]
        role: Role,
        /// What the history calls whoever uses it
        #[arg(long)]
        name: String,
    },
    /// Print the key that signs online replies and download links
    PublicKey(Place),
    /// Check the history's hashes, and the head that the server last signed
    Verify(Place),
    /// Copy the database and the packages into a new folder; the server may be running
    Backup {
        folder: PathBuf,
        #[command(flatten)]
        place: Place,
    },
    /// Bring a backup's folder back; stop the server first
    Restore {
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

#[derive(Args)]
pub struct Place {
    /// The server's folder; it is created where it does not exist
    #[arg(long, env = "KEYDESK_DATA", value_name = "DIR")]
    data: PathBuf,
    /// Use PostgreSQL. Give an address with a password through the variable, where others cannot see it
    #[arg(long, env = "KEYDESK_DATABASE", hide_env_values = true, value_name = "postgres://...")]
    database: Option<String>,
    /// Where packages are kept [default: DIR/packages]
    #[arg(long, env = "KEYDESK_PACKAGES", value_name = "DIR|s3://BUCKET/PREFIX")]
    packages: Option<String>,
}

#[derive(Args)]
pub struct Run {
    #[command(flatten)]
    place: Place,
    #[arg(long, env = "KEYDESK_LISTEN", default_value = "127.0.0.1:8787", value_name = "ADDRESS")]
    listen: SocketAddr,
    /// Where customers reach this server, for download links [default: each request's Host]
    #[arg(long, env = "KEYDESK_PUBLIC_URL", value_name = "URL")]
    public_url: Option<String>,
    /// Believe X-Forwarded-For from this address or range; may be repeated
    #[arg(long, env = "KEYDESK_TRUSTED_PROXY", value_delimiter = ',', value_name = "CIDR")]
    trusted_proxy: Vec<Network>,
    /// Unknown keys that one address may ask about in a minute; 0 is no limit [default: 60]
    #[arg(long, env = "KEYDESK_FAILED_LOOKUPS", value_name = "N")]
    failed_lookups: Option<u32>,
    /// [default: 100]
    #[arg(long, env = "KEYDESK_MAX_PACKAGE_MIB", value_name = "MIB")]
    max_package_mib: Option<u32>,
    /// For any request but an upload [default: 30]
    #[arg(long, env = "KEYDESK_REQUEST_SECONDS", value_name = "N", value_parser = clap::value_parser!(u16).range(1..))]
    request_seconds: Option<u16>,
    /// How long the validation log keeps an attempt [default: 30]
    #[arg(long, env = "KEYDESK_LOG_DAYS", value_name = "N")]
    log_days: Option<u16>,
    /// How many attempts it keeps at most [default: 1000000]
    #[arg(long, env = "KEYDESK_LOG_ATTEMPTS", value_name = "N")]
    log_attempts: Option<u32>,
    /// How long the history keeps customers' own activations and deactivations [default: 30]
    #[arg(long, env = "KEYDESK_ROUTINE_DAYS", value_name = "N")]
    routine_days: Option<u16>,
    /// How often a license's sites may free a seat in a day; 0 is no limit [default: 200]
    #[arg(long, env = "KEYDESK_DEACTIVATIONS_A_DAY", value_name = "N")]
    deactivations_a_day: Option<u32>,
    /// The sender of notices, like "Acme <licenses@example.com>"
    #[arg(long, env = "KEYDESK_MAIL_FROM", value_name = "ADDRESS")]
    mail_from: Option<String>,
}

impl From<Place> for Options {
    fn from(Place { data, database, packages }: Place) -> Self {
        let given = |text: Option<String>| text.filter(|text| !text.is_empty());
        Self { database: given(database), packages: given(packages), ..Self::new(data) }
    }
}

impl Server {
    pub async fn run(self, context: &Context) -> Result<Output> {
        use keydesk_server::Server;
        let copied = |entries: i64, what: &str| {
            Output::new(
                &json!({ "entries": entries }),
                format!("{what}, with {} in its log.", text::counted(entries, "change")),
            )
        };
        match self {
            Self::Run(run) => run.serve(context).await,
            Self::Token { place, role, name } => {
                let server = Server::open(place.into()).await?;
                let token = server.create_token(&name, role).await?;
                server.close().await;
                Ok(Output::new(&token, &token.token))
            }
            Self::PublicKey(place) => {
                let options = Options::from(place);
                if options.is_new() {
                    let folder = options.data.display();
                    eprintln!(
                        "warning: {folder} held no server, so this is the key of a new one. If you have one, check --data and --database."
                    );
                }
                let server = Server::open(options).await?;
                let key = server.public_key()?;
                server.close().await;
                let json = json!({ "kid": key.kid(), "hex": key.to_hex(), "base64": key.to_base64(), "pem": key.to_pem() });
                Ok(Output::new(&json, facts([("Hex", key.to_hex()), ("Base64", key.to_base64())])))
            }
            Self::Verify(place) => {
                let options = Options::from(place);
                options.must_exist()?;
                let server = Server::open(options).await?;
                let verification = server.verify_history().await;
                server.close().await;
                verification.map(|found| Output::new(&found, &found.message).succeeding(found.valid))
            }
            Self::Backup { folder, place } => {
                Ok(copied(Server::back_up(&place.into(), &folder).await?, "Backed the server up"))
            }
            Self::Restore { folder, force, place } => {
                Ok(copied(Server::restore(&folder, &place.into(), force).await?, "Restored the server"))
            }
            Self::Move(place) => {
                Ok(copied(Server::move_to_postgres(&place.into()).await?, "Moved the server to PostgreSQL"))
            }
        }
    }
}

impl Run {
    async fn serve(self, context: &Context) -> Result<Output> {
        let filter =
            EnvFilter::try_from_env("KEYDESK_LOG").unwrap_or_else(|_| EnvFilter::new("warn,keydesk=info"));
        tracing_subscriber::fmt()
            .json()
            .flatten_event(true)
            .with_env_filter(filter)
            .with_writer(std::io::stderr)
            .init();
        // Heard from the start, so that a signal right after "Listening" still stops it cleanly.
        let (listen, interrupted) = (self.listen, interrupted());
        let server = keydesk_server::Server::open(self.options()?).await?;
        let busy = |error| {
            Error::new(
                Code::Io,
                format!("Cannot listen on {listen}: {error}. Choose another address with --listen."),
            )
        };
        let listener = TcpListener::bind(listen).await.map_err(busy)?;
        let url = format!("http://{}", listener.local_addr().map_err(busy)?);
        output::print(&if context.json {
            json!({ "url": url }).to_string()
        } else {
            format!("Listening on {url}")
        });
        server.serve(listener, interrupted).await?;
        Ok(Output::none())
    }

    fn options(self) -> Result<Options> {
        let mail =
            match (std::env::var("KEYDESK_SMTP_URL").ok().filter(|url| !url.is_empty()), self.mail_from) {
                (Some(smtp_url), Some(from)) => Some(Mail { smtp_url, from }),
                (None, None) => None,
                _ => {
                    return Err(Error::invalid(
                        "Mail needs both KEYDESK_SMTP_URL and --mail-from. Give both, or neither.",
                    ));
                }
            };
        let usual = Options::from(self.place);
        Ok(Options {
            may_upgrade: true,
            public_url: self.public_url,
            trusted_proxies: self.trusted_proxy,
            failed_lookups: self.failed_lookups.unwrap_or(usual.failed_lookups),
            largest_package: self.max_package_mib.map_or(usual.largest_package, |mib| u64::from(mib) << 20),
            request_timeout: self
                .request_seconds
                .map_or(usual.request_timeout, |seconds| Duration::from_secs(seconds.into())),
            log_days: self.log_days.map_or(usual.log_days, u32::from),
            log_attempts: self.log_attempts.unwrap_or(usual.log_attempts),
            routine_days: self.routine_days.map_or(usual.routine_days, u32::from),
            deactivations_a_day: self.deactivations_a_day.unwrap_or(usual.deactivations_a_day),
            mail,
            ..usual
        })
    }
}

/// Ctrl-C, or the signal with which a service manager stops a program.
fn interrupted() -> impl Future<Output = ()> {
    #[cfg(unix)]
    let terminated = tokio::signal::unix::signal(tokio::signal::unix::SignalKind::terminate());
    async {
        #[cfg(unix)]
        if let Ok(mut terminated) = terminated {
            tokio::select! { _ = terminated.recv() => {}, _ = tokio::signal::ctrl_c() => {} }
            return;
        }
        tokio::signal::ctrl_c().await.ok();
    }
}
