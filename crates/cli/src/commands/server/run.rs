//! Serving.

use std::{net::SocketAddr, path::PathBuf, time::Duration};

use clap::Args;
use keydesk_core::{AtField, Code, Domain, Endpoint, Error, Interval, Network, Result, text};
use keydesk_server::{Mail, Options, Schedule, Tls};
use serde_json::json;
use tokio::net::TcpListener;
use tracing_subscriber::EnvFilter;

use super::place::Place;
use crate::{
    context::{self, BACKUP_PASSPHRASE, Context},
    output::{self, Output},
};

const LETS_ENCRYPT: &str = "https://acme-v02.api.letsencrypt.org/directory";

#[derive(Args)]
pub struct Run {
    #[command(flatten)]
    place: Place,
    /// [default: 127.0.0.1:8787, or with --tls-domain port 443 on every address]
    #[arg(long, env = "KEYDESK_LISTEN", value_name = "ADDRESS")]
    listen: Option<SocketAddr>,
    /// Serve HTTPS for this name, with a certificate from Let's Encrypt, whose terms you thereby accept; may be repeated
    #[arg(long, env = "KEYDESK_TLS_DOMAIN", value_delimiter = ',', value_name = "NAME")]
    tls_domain: Vec<String>,
    /// Another ACME authority's directory
    #[arg(long, env = "KEYDESK_ACME_URL", value_name = "URL", requires = "tls_domain")]
    acme_url: Option<String>,
    /// Back up to here on a schedule; encrypted, if KEYDESK_BACKUP_PASSPHRASE is set
    #[arg(long, env = "KEYDESK_BACKUP_TO", value_name = "DIR|s3://BUCKET/PREFIX")]
    backup_to: Option<PathBuf>,
    /// [default: "6 hours"]
    #[arg(long, env = "KEYDESK_BACKUP_EVERY", value_name = "TIME", requires = "backup_to")]
    backup_every: Option<Interval>,
    /// How many backups to keep [default: 28]
    #[arg(long, env = "KEYDESK_BACKUP_KEEP", value_name = "N", requires = "backup_to", value_parser = clap::value_parser!(u16).range(1..))]
    backup_keep: Option<u16>,
    /// Where customers reach this server, for download links [default: --tls-domain, else each request's Host]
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
    /// For a request; an upload, an erasure or a customer's export may take longer [default: 30]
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

impl Run {
    pub async fn serve(self, context: &Context) -> Result<Output> {
        let filter =
            EnvFilter::try_from_env("KEYDESK_LOG").unwrap_or_else(|_| EnvFilter::new("warn,keydesk=info"));
        tracing_subscriber::fmt()
            .json()
            .flatten_event(true)
            .with_env_filter(filter)
            .with_writer(std::io::stderr)
            .init();
        // Heard from the start, so that a signal right after "Listening" still stops it cleanly.
        let (listen, is_tls, interrupted) = (self.listen, !self.tls_domain.is_empty(), interrupted());
        let server = keydesk_server::Server::open(self.options()?).await?;
        let listen = match listen {
            Some(address) => vec![address],
            // Where the machine has IPv6, the first takes IPv4 too.
            None if is_tls => vec![([0; 16], 443).into(), ([0; 4], 443).into()],
            None => vec![([127, 0, 0, 1], 8787).into()],
        };
        let busy = |error: std::io::Error| {
            let advice = match error.kind() == std::io::ErrorKind::PermissionDenied {
                true => "A port below 1024 takes CAP_NET_BIND_SERVICE, which the systemd unit gives.",
                false => "Choose another address with --listen.",
            };
            Error::new(Code::Io, format!("Cannot listen on {}: {error}. {advice}", listen[listen.len() - 1]))
        };
        let listener = TcpListener::bind(&listen[..]).await.map_err(busy)?;
        let url =
            format!("{}://{}", if is_tls { "https" } else { "http" }, listener.local_addr().map_err(busy)?);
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
        let secrets = std::env::var("KEYDESK_STRIPE_SECRET").unwrap_or_default();
        let domains = self.tls_domain.iter().map(|name| certified_name(name)).collect::<Result<Vec<_>>>()?;
        let acme_url = self
            .acme_url
            .as_deref()
            .unwrap_or(LETS_ENCRYPT)
            .parse::<Endpoint>()
            .at("acme_url")?
            .url()
            .to_string();
        let backups = self.backup_to.map(|to| Schedule {
            to,
            every: self.backup_every.unwrap_or(Interval(6 * 3600)),
            keep: self.backup_keep.unwrap_or(28).into(),
            passphrase: context::from_environment(BACKUP_PASSPHRASE[0]).inspect(context::warn_if_weak),
        });
        let usual = Options::from(self.place);
        Ok(Options {
            may_upgrade: true,
            public_url: self.public_url.or(domains.first().map(|name| format!("https://{name}"))),
            tls: (!domains.is_empty()).then_some(Tls { domains, acme_url }),
            backups,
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
            stripe_secrets: secrets
                .split(',')
                .filter_map(|secret| text::given(Some(secret)))
                .map(str::to_owned)
                .collect(),
            ..usual
        })
    }
}

/// A certificate is for one exact name, so `www.` counts, and a wildcard or an address cannot be had this way.
fn certified_name(input: &str) -> Result<String> {
    let name = input.trim().to_lowercase();
    let is_plain = name.chars().all(|c| c.is_ascii_alphanumeric() || ".-".contains(c));
    if is_plain && name.parse::<Domain>().is_ok() && name.parse::<std::net::IpAddr>().is_err() {
        return Ok(name);
    }
    Err(Error::invalid(format!(
        "{} is not a name that a certificate can have. Write it like licenses.example.com.",
        text::quoted(input)
    )))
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
