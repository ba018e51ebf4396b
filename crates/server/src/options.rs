use std::{path::PathBuf, time::Duration};

use keydesk_core::{Interval, Network, Result};
use keydesk_store::{Clock, Database, central::Central};
use secrecy::SecretString;

/// No `Debug`: the database's and the mail server's addresses may hold passwords.
#[derive(Clone)]
pub struct Options {
    /// Holds the SQLite database and the packages, unless those are given other places.
    pub data: PathBuf,
    /// A `postgres://` address, which any number of replicas may share.
    pub database: Option<String>,
    /// Whether an earlier release's PostgreSQL database may be upgraded, after which its replicas cannot serve it.
    pub may_upgrade: bool,
    /// A folder, or `s3://bucket/prefix` with the usual `AWS_*` variables.
    pub packages: Option<String>,
    /// What download links start with; else the address that the request came to.
    pub public_url: Option<String>,
    /// Whose `X-Forwarded-For` is believed.
    pub trusted_proxies: Vec<Network>,
    /// Unknown keys that one address may ask about in a minute; 0 is no limit.
    pub failed_lookups: u32,
    pub largest_package: u64,
    pub request_timeout: Duration,
    /// The validation log keeps attempts for this many days, and this many at most.
    pub log_days: u32,
    pub log_attempts: u32,
    /// How long the history keeps customers' own activations and deactivations.
    pub routine_days: u32,
    /// How often a license's sites may free a seat in a day; 0 is no limit.
    pub deactivations_a_day: u32,
    /// How many of the newest entries a new desk starts with.
    pub recent_entries: u32,
    /// These two win over what admins have set up.
    pub mail: Option<Mail>,
    pub stripe_secrets: Vec<String>,
    pub backups: Option<Schedule>,
    pub tls: Option<Tls>,
    pub clock: Clock,
}

#[derive(Clone)]
pub struct Schedule {
    /// A folder, or `s3://bucket/prefix`.
    pub to: PathBuf,
    pub every: Interval,
    pub keep: usize,
    pub passphrase: Option<SecretString>,
}

#[derive(Clone)]
pub struct Tls {
    pub domains: Vec<String>,
    pub acme_url: String,
}

#[derive(Clone)]
pub struct Mail {
    /// Like `smtps://user:password@mail.example.com`.
    pub smtp_url: String,
    pub from: String,
}

impl Options {
    pub fn new(data: PathBuf) -> Self {
        Self {
            data,
            database: None,
            may_upgrade: false,
            packages: None,
            public_url: None,
            trusted_proxies: Vec::new(),
            failed_lookups: 60,
            largest_package: 100 << 20,
            request_timeout: Duration::from_secs(30),
            log_days: 30,
            log_attempts: 1_000_000,
            routine_days: 30,
            deactivations_a_day: 200,
            recent_entries: 1000,
            mail: None,
            stripe_secrets: Vec::new(),
            backups: None,
            tls: None,
            clock: Clock::default(),
        }
    }

    pub(crate) fn packages_place(&self) -> PathBuf {
        self.packages.as_ref().map_or_else(|| self.data.join("packages"), PathBuf::from)
    }

    pub(crate) fn sqlite_file(&self) -> PathBuf {
        self.data.join("server.db")
    }
    pub(crate) async fn open_database(&self) -> Result<Database<Central>> {
        match &self.database {
            Some(url) => Database::postgres(url, self.may_upgrade).await,
            None => {
                keydesk_store::create_private(&self.sqlite_file())?;
                Database::sqlite(&self.sqlite_file()).await
            }
        }
    }
}
