use std::{
    collections::{HashSet, VecDeque},
    net::SocketAddr,
    path::{Path, PathBuf},
    sync::{Arc, Mutex},
};

use axum::{
    Router,
    body::{Body, Bytes, to_bytes},
    extract::{Request, State},
    http::{StatusCode, request::Parts},
    response::{IntoResponse, Response},
};
use keydesk_core::{Source, Time, access::Role};
use keydesk_server::{Clock, Options, Server};
use keydesk_store::{Database, OsSource};
use secrecy::{ExposeSecret, SecretString};
use serde_json::Value;
use tempfile::TempDir;
use tokio::{
    net::{TcpListener, TcpSocket},
    sync::oneshot,
    task::JoinHandle,
};
use tower::ServiceExt;

use super::{Desk, Engine, SUITE};

/// What the network does to one request.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Fault {
    None,
    DropRequest,
    DropReply,
    Repeat,
    /// The sender gives up, and the request arrives when `deliver_delayed` says.
    Delay,
    Answer(u16),
}

/// The real server on a loopback socket, behind a network that can be made to misbehave.
pub struct Central {
    pub url: String,
    pub server: Server,
    pub folder: TempDir,
    pub options: Options,
    now: Arc<Mutex<Time>>,
    network: Arc<Mutex<Network>>,
    /// Serving ends when the sender is dropped.
    serving: Option<(oneshot::Sender<()>, JoinHandle<()>)>,
}

/// The port of a server that is down. It refuses connections, and no other test can take it.
pub struct Outage(TcpSocket);

struct Network {
    router: Router,
    faults: VecDeque<Fault>,
    delayed: Vec<(Parts, Bytes)>,
    requests: usize,
    /// The `Authorization` of each desk to which the server seems to be of format 1.
    format1: HashSet<String>,
    refuses_history: bool,
}

impl Central {
    pub async fn start() -> Self {
        Self::with(Engine::Sqlite, |_| ()).await
    }

    /// With an admin's desk, which has sold one `crm` license. Gives its key too.
    pub async fn with_license(engine: Engine) -> (Self, Desk, String) {
        let central = Self::with(engine, |_| ()).await;
        let admin = Desk::founding(&central, SUITE).await;
        let key = admin.sell("crm", "ops@harbor.example").await;
        admin.synced().await;
        (central, admin, key)
    }

    pub async fn with(engine: Engine, adjust: impl FnOnce(&mut Options)) -> Self {
        let (folder, now) = (tempfile::tempdir().unwrap(), Arc::new(Mutex::new(super::start())));
        let read = now.clone();
        let clock = Clock::new(move || *read.lock().unwrap());
        let mut options =
            Options { clock, database: engine.database(), ..Options::new(folder.path().join("data")) };
        adjust(&mut options);
        let server = Server::open(options.clone()).await.unwrap();
        let network = Arc::new(Mutex::new(Network {
            router: server.router(),
            faults: VecDeque::new(),
            delayed: Vec::new(),
            requests: 0,
            format1: HashSet::new(),
            refuses_history: false,
        }));
        let listener = TcpListener::bind("127.0.0.1:0").await.unwrap();
        let url = format!("http://{}", listener.local_addr().unwrap());
        let mut central = Self { url, server, folder, options, now, network, serving: None };
        central.serve(listener);
        central
    }

    fn serve(&mut self, listener: TcpListener) {
        let front = Router::new()
            .fallback(carry)
            .with_state(self.network.clone())
            .into_make_service_with_connect_info::<SocketAddr>();
        let (stop, stopped) = oneshot::channel();
        let serving = axum::serve(listener, front).with_graceful_shutdown(async { _ = stopped.await });
        self.serving = Some((stop, tokio::spawn(async { serving.await.unwrap() })));
    }

    /// Stops listening, and closes the connections that desks keep open.
    pub async fn go_down(&mut self) -> Outage {
        let (stop, serving) = self.serving.take().unwrap();
        drop(stop);
        serving.await.unwrap();
        let socket = TcpSocket::new_v4().unwrap();
        socket.set_reuseaddr(true).unwrap();
        socket.bind(self.url["http://".len()..].parse().unwrap()).unwrap();
        Outage(socket)
    }

    pub fn come_back(&mut self, Outage(socket): Outage) {
        self.serve(socket.listen(128).unwrap());
    }

    pub fn now(&self) -> Time {
        *self.now.lock().unwrap()
    }

    pub fn set_time(&self, now: Time) {
        *self.now.lock().unwrap() = now;
    }

    /// Whether the desks with `token` find only format 1's routes, and so speak as desks of that format do.
    pub fn speak_format1(&self, token: &SecretString, only: bool) {
        let (format1, header) =
            (&mut self.network.lock().unwrap().format1, format!("Bearer {}", token.expose_secret()));
        if only {
            format1.insert(header)
        } else {
            format1.remove(&header)
        };
    }

    /// From now on, a desk shows only the history that it has.
    pub fn refuse_history(&self) {
        self.network.lock().unwrap().refuses_history = true;
    }

    /// The database, beside the running server.
    pub async fn store(&self) -> Database<keydesk_store::central::Central> {
        match &self.options.database {
            Some(url) => Database::postgres(url, false).await,
            None => Database::sqlite(&self.database()).await,
        }
        .unwrap()
    }

    /// In lower case: every byte in the server's folder, or every row in PostgreSQL.
    pub async fn contents(&self) -> String {
        let folder = match self.options.database {
            Some(_) => self.back_up(&OsSource.id().to_string()).await,
            None => self.options.data.clone(),
        };
        let mut cat = std::process::Command::new("find");
        let bytes = cat.arg(folder).args(["-type", "f", "-exec", "cat", "{}", "+"]).output().unwrap().stdout;
        String::from_utf8_lossy(&bytes).to_lowercase()
    }

    /// How many have been sent so far.
    pub fn requests(&self) -> usize {
        self.network.lock().unwrap().requests
    }

    pub async fn token(&self, role: Role) -> SecretString {
        self.server.create_token(&role.to_string(), role, None).await.unwrap().token.into()
    }

    /// One fault for each of the next requests.
    pub fn misbehave(&self, faults: impl IntoIterator<Item = Fault>) {
        self.network.lock().unwrap().faults = faults.into_iter().collect();
    }

    /// Gives how many there were.
    pub async fn deliver_delayed(&self) -> usize {
        let (router, delayed) = {
            let mut network = self.network.lock().unwrap();
            (network.router.clone(), std::mem::take(&mut network.delayed))
        };
        for request in delayed.iter().rev() {
            deliver(&router, request).await;
        }
        delayed.len()
    }

    pub fn database(&self) -> PathBuf {
        self.folder.path().join("data/server.db")
    }

    /// Stops the server, lets `meddle` at its database file, and starts it again at the same address.
    pub async fn while_stopped(&mut self, meddle: impl FnOnce(PathBuf)) {
        self.server.close().await;
        meddle(self.database());
        self.reopen().await;
    }

    /// As `keydesk server backup` does, into a new folder of that name.
    pub async fn back_up(&self, name: &str) -> PathBuf {
        let backup = self.folder.path().join(name);
        Server::back_up(&self.options, &backup, None).await.unwrap();
        backup
    }

    /// As `keydesk server restore` does.
    pub async fn restore(&mut self, backup: &Path) {
        self.server.close().await;
        let restored = Server::restore(backup, &self.options, true, None).await.unwrap();
        // As its operator is told to, once all is well.
        restored.kept.into_iter().for_each(|kept| std::fs::remove_dir_all(kept).unwrap());
        self.reopen().await;
    }

    async fn reopen(&mut self) {
        self.server = Server::open(self.options.clone()).await.unwrap();
        self.network.lock().unwrap().router = self.server.router();
    }

    /// As a customer's site does; `route` follows `/api/v1/licensing/`.
    pub async fn ask(&self, route: &str, body: Value) -> Value {
        self.post(None, &format!("licensing/{route}"), body).await
    }

    /// As a shop does.
    pub async fn order(&self, shop: &SecretString, body: Value) -> Value {
        let answer = self.post(Some(shop), "licensing/orders", body).await;
        assert!(answer["error"].is_null(), "{answer}");
        answer
    }

    /// `route` follows `/api/v1/`.
    pub async fn post(&self, token: Option<&SecretString>, route: &str, body: Value) -> Value {
        let client = reqwest::Client::builder().no_proxy().tls_certs_only([]).build().unwrap();
        let request = client.post(format!("{}/api/v1/{route}", self.url)).json(&body);
        let request =
            token.into_iter().fold(request, |request, token| request.bearer_auth(token.expose_secret()));
        request.send().await.unwrap().json().await.unwrap_or_default()
    }

    /// Why the server refuses `key` for `product`, or "valid".
    pub async fn verdict(&self, key: &str, product: &str) -> String {
        let verdict = self.ask("validate", serde_json::json!({ "dlid": key, "product": product })).await;
        if verdict["valid"] == true { "valid" } else { verdict["reason"].as_str().unwrap() }.to_owned()
    }
}

async fn deliver(router: &Router, (parts, body): &(Parts, Bytes)) -> Response {
    router.clone().oneshot(Request::from_parts(parts.clone(), Body::from(body.clone()))).await.unwrap()
}

async fn carry(State(network): State<Arc<Mutex<Network>>>, request: Request) -> Response {
    let (parts, body) = request.into_parts();
    let mut request = (parts, to_bytes(body, usize::MAX).await.unwrap());
    let (router, fault) = {
        let mut network = network.lock().unwrap();
        network.requests += 1;
        let Parts { uri, headers, .. } = &mut request.0;
        if network.refuses_history && uri.path().ends_with("/history") {
            return StatusCode::SERVICE_UNAVAILABLE.into_response();
        }
        if headers.get("authorization").is_some_and(|token| network.format1.contains(token.to_str().unwrap()))
        {
            *uri = uri.to_string().replace("/sync/v2/", "/sync/v0/").parse().unwrap();
        }
        (network.router.clone(), network.faults.pop_front().unwrap_or(Fault::None))
    };
    match fault {
        Fault::None => return deliver(&router, &request).await,
        Fault::Repeat => return tokio::join!(deliver(&router, &request), deliver(&router, &request)).1,
        Fault::Answer(status) => {
            return (StatusCode::from_u16(status).unwrap(), "<html>Sign in</html>").into_response();
        }
        Fault::DropRequest => {}
        Fault::DropReply => drop(deliver(&router, &request).await),
        Fault::Delay => network.lock().unwrap().delayed.push(request),
    }
    StatusCode::GATEWAY_TIMEOUT.into_response()
}
