//! Opening the server's database, and serving it.

use std::{net::SocketAddr, path::PathBuf, sync::Arc};

use axum::Router;
use keydesk_core::{Code, Error, Result, Time};
use keydesk_store::{Clock, Database, Kind};
use tokio::net::TcpListener;

use crate::{identity::Identity, routes, sightings::Sightings};

#[derive(Clone)]
pub struct Options {
    /// The folder of the SQLite database.
    pub data: PathBuf,
    pub clock: Clock,
}

impl Options {
    pub fn new(data: PathBuf) -> Self {
        Self { data, clock: Clock::default() }
    }
}

#[derive(Clone)]
pub struct Server(pub(crate) Arc<App>);

pub struct App {
    pub(crate) db: Database,
    pub(crate) identity: Identity,
    pub(crate) sightings: Sightings,
    clock: Clock,
}

impl App {
    pub(crate) fn now(&self) -> Time {
        self.clock.now()
    }
}

impl Server {
    /// Sets the database up where it is new.
    pub async fn open(options: Options) -> Result<Self> {
        let file = options.data.join("server.db");
        keydesk_store::create_private(&file)?;
        let db = Database::sqlite(&file, Kind::Server).await?;
        let identity = Identity::of(&db).await?;
        Ok(Self(Arc::new(App { db, identity, sightings: Sightings::default(), clock: options.clock })))
    }

    /// The key that signs online replies and download links. It cannot make an offline key.
    pub fn public_key(&self) -> Result<keydesk_verify::PublicKey> {
        self.0.identity.public_key()
    }

    pub fn router(&self) -> Router {
        routes::all().with_state(self.0.clone())
    }

    /// Serves until `shutdown` resolves, then finishes the requests under way and writes what is buffered.
    pub async fn serve(
        self,
        listener: TcpListener,
        shutdown: impl Future<Output = ()> + Send + 'static,
    ) -> Result<()> {
        let service = self.router().into_make_service_with_connect_info::<SocketAddr>();
        let served = tokio::select! {
            served = axum::serve(listener, service).with_graceful_shutdown(shutdown) => served,
            () = self.0.keep_writing_sightings() => Ok(()),
        };
        self.close().await;
        served.map_err(|error| Error::new(Code::Io, format!("The server stopped: {error}.")))
    }

    /// Writes what requests have noted and a running server would write within a second.
    pub async fn flush(&self) {
        self.0.write_sightings().await;
    }

    pub async fn close(&self) {
        self.flush().await;
        self.0.db.close().await;
    }
}
