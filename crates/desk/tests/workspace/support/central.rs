use std::{
    collections::VecDeque,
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
use keydesk_core::access::Role;
use keydesk_server::{Clock, Options, Server};
use secrecy::SecretString;
use serde_json::Value;
use tempfile::TempDir;
use tokio::{
    net::{TcpListener, TcpSocket},
    sync::oneshot,
    task::JoinHandle,
};
use tower::ServiceExt;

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
}

impl Central {
    pub async fn start() -> Self {
        let folder = tempfile::tempdir().unwrap();
        let server = open(folder.path().join("data")).await;
        let network = Arc::new(Mutex::new(Network {
            router: server.router(),
            faults: VecDeque::new(),
            delayed: Vec::new(),
            requests: 0,
        }));
        let listener = TcpListener::bind("127.0.0.1:0").await.unwrap();
        let url = format!("http://{}", listener.local_addr().unwrap());
        let mut central = Self { url, server, folder, network, serving: None };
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

    /// How many have been sent so far.
    pub fn requests(&self) -> usize {
        self.network.lock().unwrap().requests
    }

    pub async fn token(&self, role: Role) -> SecretString {
        self.server.create_token(&role.to_string(), role).await.unwrap().token.into()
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
        Server::back_up(&Options::new(self.data()), &backup).await.unwrap();
        backup
    }

    /// As `keydesk server restore` does.
    pub async fn restore(&mut self, backup: &Path) {
        self.server.close().await;
        Server::restore(backup, &Options::new(self.data()), true).await.unwrap();
        self.reopen().await;
    }

    fn data(&self) -> PathBuf {
        self.folder.path().join("data")
    }

    async fn reopen(&mut self) {
        self.server = open(self.data()).await;
        self.network.lock().unwrap().router = self.server.router();
    }

    /// As a customer's site does; `route` follows `/api/v1/licensing/`.
    pub async fn ask(&self, route: &str, body: Value) -> Value {
        let client = reqwest::Client::builder().no_proxy().tls_certs_only([]).build().unwrap();
        let reply =
            client.post(format!("{}/api/v1/licensing/{route}", self.url)).json(&body).send().await.unwrap();
        reply.json().await.unwrap_or_default()
    }

    /// Why the server refuses `key` for `product`, or "valid".
    pub async fn verdict(&self, key: &str, product: &str) -> String {
        let verdict = self.ask("validate", serde_json::json!({ "dlid": key, "product": product })).await;
        if verdict["valid"] == true { "valid" } else { verdict["reason"].as_str().unwrap() }.to_owned()
    }
}

async fn open(data: PathBuf) -> Server {
    Server::open(Options { clock: Clock::new(super::start), ..Options::new(data) }).await.unwrap()
}

async fn deliver(router: &Router, (parts, body): &(Parts, Bytes)) -> Response {
    router.clone().oneshot(Request::from_parts(parts.clone(), Body::from(body.clone()))).await.unwrap()
}

async fn carry(State(network): State<Arc<Mutex<Network>>>, request: Request) -> Response {
    let (parts, body) = request.into_parts();
    let request = (parts, to_bytes(body, usize::MAX).await.unwrap());
    let (router, fault) = {
        let mut network = network.lock().unwrap();
        network.requests += 1;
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
