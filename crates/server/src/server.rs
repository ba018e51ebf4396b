//! Opening a server.

use std::sync::Arc;

use axum::Router;
use keydesk_core::{
    Error, Result,
    access::{NewApiToken, Role},
    history::Verification,
    text,
};
use keydesk_store::Journal;

use crate::{
    health::release_reserve,
    history::head_is_ours,
    options::Options,
    routes,
    state::{
        ActivityBuffer, App, Cache, Files, Identity, Limiter, Mailer, Metrics, OrderQueue, Watch,
        WebhookClient,
    },
};

const LINKS_A_MINUTE: u32 = 10;

#[derive(Clone)]
pub struct Server(pub(crate) Arc<App>);

impl Server {
    /// Sets the database up where it is new.
    pub async fn open(mut options: Options) -> Result<Self> {
        options.public_url = options.public_url.as_deref().map(public_url).transpose()?;
        let mailer = options.mail.as_ref().map(Mailer::from_url).transpose()?;
        release_reserve(&options);
        let (db, packages) = (options.open_own_database().await?, Files::open(&options.packages_place())?);
        let app = Arc::new(App {
            identity: Identity::of(&db).await?,
            cache: Cache::new(db.clone()),
            activity: ActivityBuffer::default(),
            orders: OrderQueue::default(),
            limiter: Limiter::new(options.failed_lookups),
            metrics: Metrics::new(),
            options,
            db,
            packages,
            watch: Watch::new(),
            mailer,
            sending_mail: tokio::sync::Mutex::default(),
            link_limiter: Limiter::new(LINKS_A_MINUTE),
            webhook_client: WebhookClient::default(),
        });
        app.options.mark_engine();
        app.migrate_orders().await?;
        app.refuse_if_lost().await?;
        Ok(Self(app))
    }

    /// The key that signs online replies and download links. It cannot make an offline key.
    pub fn public_key(&self) -> Result<keydesk_verify::PublicKey> {
        self.0.identity.public_key()
    }

    /// `name` is what the history calls whoever uses it.
    pub async fn create_token(&self, name: &str, role: Role, expires: Option<&str>) -> Result<NewApiToken> {
        self.0.create_token(App::operator(), name, role, expires).await
    }

    /// Follows the history's hashes, and checks the head that was last signed.
    pub async fn verify_history(&self) -> Result<Verification> {
        let mut tx = self.0.db.read().await?;
        tx.take_time().await?;
        let chain = tx.verify(Journal::Commits, false).await?;
        Ok(Verification::new(chain.entries, chain.broken_at, head_is_ours(&mut tx).await?))
    }

    /// Each request must carry its peer's address as `ConnectInfo<SocketAddr>`.
    pub fn router(&self) -> Router {
        routes::all(&self.0)
    }

    /// Writes what is buffered, and closes the database.
    pub async fn close(&self) {
        self.0.write_activity(usize::MAX).await;
        self.0
            .sign_head()
            .await
            .unwrap_or_else(|error| tracing::warn!("the history was not signed: {error}"));
        self.0.leave().await.ok();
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
