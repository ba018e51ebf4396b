use std::{
    collections::HashMap,
    sync::{Arc, Mutex},
};

use keydesk_core::{
    Time,
    access::Role,
    catalog::Catalog,
    command::{Command, Swap},
};
use keydesk_server::{Clock, Options, Server};
use reqwest::{Client, Method, RequestBuilder, header::HeaderMap};
use serde_json::{Value, json};
use tempfile::TempDir;
use tokio::{sync::oneshot, task::JoinHandle};

use super::Engine;

/// A running server with a clock that the test sets, and a token for each role.
pub struct Api {
    pub url: String,
    pub server: Server,
    pub options: Options,
    pub folder: Arc<TempDir>,
    tokens: HashMap<String, String>,
    now: Arc<Mutex<Time>>,
    http: Client,
    running: Option<(oneshot::Sender<()>, JoinHandle<()>)>,
}

#[derive(Debug)]
pub struct Answer {
    pub status: u16,
    pub headers: HeaderMap,
    pub bytes: Vec<u8>,
    pub json: Value,
}

pub fn at(text: &str) -> Time {
    keydesk_core::time::parse(text).unwrap()
}

impl Answer {
    pub async fn of(request: RequestBuilder) -> Self {
        let response = request.send().await.unwrap();
        let (status, headers) = (response.status().as_u16(), response.headers().clone());
        let bytes = response.bytes().await.unwrap().to_vec();
        Self { status, headers, json: serde_json::from_slice(&bytes).unwrap_or_default(), bytes }
    }

    /// The status, and the error's code or "" for none. An error must have a message too.
    pub fn outcome(&self) -> (u16, &str) {
        assert_eq!(
            self.json["error"]["message"].is_string(),
            self.status >= 400,
            "{}: {}",
            self.status,
            self.text()
        );
        (self.status, self.json["error"]["code"].as_str().unwrap_or_default())
    }

    /// The JSON of a success.
    pub fn ok(self) -> Value {
        assert!(self.status < 300, "{}: {}", self.status, self.text());
        self.json
    }

    pub fn text(&self) -> String {
        String::from_utf8_lossy(&self.bytes).into_owned()
    }

    pub fn header(&self, name: &str) -> &str {
        self.headers.get(name).map_or("", |value| value.to_str().unwrap())
    }
}

impl Api {
    pub async fn start(engine: Engine, catalog: &str) -> Self {
        Self::with(engine, catalog, |_| ()).await
    }

    pub async fn with(engine: Engine, catalog: &str, adjust: impl FnOnce(&mut Options)) -> Self {
        let (folder, now) =
            (Arc::new(tempfile::tempdir().unwrap()), Arc::new(Mutex::new(at("2027-01-15T12:00:00Z"))));
        let read = now.clone();
        let mut options = Options {
            database: engine.database(),
            clock: Clock::new(move || *read.lock().unwrap()),
            ..Options::new(folder.path().join("data"))
        };
        adjust(&mut options);
        let mut api = Self::serving(options, folder, now, HashMap::new()).await;
        for role in Role::ALL {
            api.tokens.insert(
                role.to_string(),
                api.server.create_token(&role.to_string(), role, None).await.unwrap().token,
            );
        }
        api.apply(catalog).await;
        api
    }

    /// Another server with the same tokens and clock.
    pub async fn beside(&self, options: Options) -> Self {
        Self::serving(options, self.folder.clone(), self.now.clone(), self.tokens.clone()).await
    }

    async fn serving(
        options: Options,
        folder: Arc<TempDir>,
        now: Arc<Mutex<Time>>,
        tokens: HashMap<String, String>,
    ) -> Self {
        let server = Server::open(options.clone()).await.unwrap();
        let listener = tokio::net::TcpListener::bind("127.0.0.1:0").await.unwrap();
        let (url, (stop, stopped), serving) =
            (format!("http://{}", listener.local_addr().unwrap()), oneshot::channel(), server.clone());
        let task = tokio::spawn(async move {
            serving.serve(listener, async { stopped.await.unwrap_or_default() }).await.unwrap()
        });
        let http = Client::builder().no_proxy().tls_certs_only([]).build().unwrap();
        Self { url, server, options, folder, tokens, now, http, running: Some((stop, task)) }
    }

    pub async fn stop(&mut self) {
        let (stop, task) = self.running.take().unwrap();
        stop.send(()).unwrap();
        task.await.unwrap();
    }

    pub fn set_time(&self, now: &str) {
        *self.now.lock().unwrap() = at(now);
    }

    /// `who` is a role, or "" for a customer's site. `line` is like "GET /healthz".
    pub fn request(&self, who: &str, line: &str) -> RequestBuilder {
        let (method, path) = line.split_once(' ').unwrap();
        let url = if path.starts_with('/') { format!("{}{path}", self.url) } else { path.to_owned() };
        assert!(url.starts_with("http://127.0.0.1:"), "{url}");
        let request = self.http.request(Method::from_bytes(method.as_bytes()).unwrap(), url);
        if who.is_empty() { request } else { request.bearer_auth(&self.tokens[who]) }
    }

    pub async fn send(&self, who: &str, line: &str, body: Value) -> Answer {
        let request = self.request(who, line);
        Answer::of(if body.is_null() { request } else { request.json(&body) }).await
    }

    pub async fn get(&self, path: &str) -> Answer {
        self.send("", &format!("GET {path}"), Value::Null).await
    }

    pub async fn admin(&self, line: &str, body: Value) -> Value {
        self.send("admin", line, body).await.ok()
    }

    /// As a desk does. Gives the outcome.
    pub async fn push(&self, who: &str, command: Command) -> Value {
        let envelope =
            json!({ "id": uuid::Uuid::now_v7(), "at": *self.now.lock().unwrap(), "command": command });
        let push = json!({ "cursor": { "seq": 0, "hash": "" }, "commands": [envelope] });
        self.send(who, "POST /api/v1/sync/v1/push", push).await.ok()["receipts"][0]["outcome"].take()
    }

    pub async fn apply(&self, catalog: &str) {
        let Catalog { products, tiers, .. } = Catalog::from_toml(catalog, &Catalog::default()).unwrap();
        let (products, tiers) = (
            products.into_iter().map(|one| Swap::new(None, Some(one))),
            tiers.into_iter().map(|one| Swap::new(None, Some(one))),
        );
        assert_eq!(
            self.push("admin", Command::EditCatalog { products: products.collect(), tiers: tiers.collect() })
                .await,
            "committed"
        );
    }

    /// Gives the key.
    pub async fn issue(&self, tier: &str) -> String {
        self.issue_with(json!({ "tier": tier })).await
    }

    pub async fn issue_with(&self, mut fields: Value) -> String {
        fields.as_object_mut().unwrap().entry("email").or_insert("ops@harbor.example".into());
        self.admin("POST /api/v1/licenses", fields).await["key"].as_str().unwrap().to_owned()
    }

    pub async fn change(&self, key: &str, fields: Value) -> Value {
        self.admin(&format!("PATCH /api/v1/licenses/{key}"), fields).await
    }

    /// `route` follows `/api/v1/licensing/`.
    pub async fn site(&self, route: &str, body: Value) -> Answer {
        self.send("", &format!("POST /api/v1/licensing/{route}"), body).await
    }

    /// Why a validation with `query` fails, or "valid".
    pub async fn verdict(&self, key: &str, query: &str) -> String {
        let verdict = self.get(&format!("/api/v1/licensing/validate?dlid={key}&{query}")).await.ok();
        assert_eq!(verdict["valid"], verdict["reason"].is_null());
        verdict["reason"].as_str().unwrap_or("valid").to_owned()
    }

    /// `target` is the product, with any query.
    pub async fn upload(&self, target: &str, package: Vec<u8>) -> Answer {
        Answer::of(self.request("admin", &format!("POST /api/v1/releases/{target}")).body(package)).await
    }
}
