//! Opening a server.

use std::sync::Arc;

use axum::Router;
use keydesk_core::{Error, Result, Time, text};
use keydesk_store::{Database, Kind};

use crate::{
    Options, activity::Activity, cache::Cache, delivery::Couriers, identity::Identity, limiter::Limiter,
    metrics::Metrics, packages::Packages, routes,
};

#[derive(Clone)]
pub struct Server(pub(crate) Arc<App>);

pub(crate) struct App {
    pub options: Options,
    pub db: Database,
    pub identity: Identity,
    pub cache: Cache,
    pub activity: Activity,
    pub limiter: Limiter,
    pub packages: Packages,
    pub couriers: Couriers,
    pub metrics: Metrics,
}

impl App {
    pub fn now(&self) -> Time {
        self.options.clock.now()
    }
}

impl Options {
    pub(crate) async fn open_database(&self) -> Result<Database> {
        match &self.database {
            Some(url) => Database::postgres(url).await,
            None => {
                keydesk_store::create_private(&self.sqlite_file())?;
                Database::sqlite(&self.sqlite_file(), Kind::Server).await
            }
        }
    }
}

impl Server {
    /// Sets the database up where it is new.
    pub async fn open(mut options: Options) -> Result<Self> {
        options.public_url = options.public_url.as_deref().map(public_url).transpose()?;
        let (couriers, packages) = (Couriers::new(options.mail.as_ref())?, Packages::open(&options)?);
        let db = options.open_database().await?;
        crate::transfer::refuse_if_moved(&db).await?;
        Ok(Self(Arc::new(App {
            identity: Identity::of(&db).await?,
            cache: Cache::default(),
            activity: Activity::default(),
            limiter: Limiter::new(options.failed_lookups),
            metrics: Metrics::new(),
            options,
            db,
            packages,
            couriers,
        })))
    }

    /// The key that signs online replies and download links. It cannot make an offline key.
    pub fn public_key(&self) -> Result<keydesk_verify::PublicKey> {
        self.0.identity.public_key()
    }

    /// Each request must carry its peer's address as `ConnectInfo<SocketAddr>`.
    pub fn router(&self) -> Router {
        routes::all(&self.0)
    }

    /// Writes what is buffered, and closes the database.
    pub async fn close(&self) {
        self.0.write_activity(usize::MAX).await;
        self.0.db.close().await;
    }
}

fn public_url(input: &str) -> Result<String> {
    let url = url::Url::parse(input)
        .ok()
        .filter(|url| ["http", "https"].contains(&url.scheme()) && url.query().is_none());
    let refused = || {
        Error::invalid(format!(
            "{} is not a public URL. Write it like https://licensing.example.com.",
            text::quoted(input)
        ))
    };
    Ok(url.ok_or_else(refused)?.as_str().trim_end_matches('/').to_owned())
}
