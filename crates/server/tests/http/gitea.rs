//! Gitea's webhook, with a stand-in for Gitea whose links name an address that it is not reached at.

use std::sync::{Arc, Mutex};

use axum::{Json, Router, extract::Request, http::StatusCode, response::IntoResponse};
use hmac::{Hmac, KeyInit, Mac};
use serde_json::{Value, json};
use sha2::Sha256;

use crate::support::*;

on_both_databases![
    a_published_release_arrives_once_its_file_is_there,
    only_a_signed_event_counts,
    one_that_cannot_be_added_says_why
];

const REPO: &str = "MokoConsulting/MokoSuitePOS";
const ROOT_URL: &str = "http://127.0.0.1:1/git";

struct Gitea {
    url: String,
    attached: Arc<Mutex<Vec<&'static str>>>,
}

impl Gitea {
    /// Every tag is a release, and every file the plugin of that version.
    async fn start(attached: &[&'static str]) -> Self {
        let listener = tokio::net::TcpListener::bind("127.0.0.1:0").await.unwrap();
        let (url, attached) =
            (format!("http://{}", listener.local_addr().unwrap()), Arc::new(Mutex::new(attached.to_vec())));
        let names = attached.clone();
        let router = Router::new().fallback(async move |request: Request| {
            let asset = |tag: &str, name| json!({ "name": name, "browser_download_url": format!("{ROOT_URL}/{REPO}/releases/download/{tag}/{name}") });
            match Vec::from_iter(request.uri().path().split('/'))[..] {
                _ if request.headers().get("authorization").is_none_or(|token| token != "token reader") => StatusCode::NOT_FOUND.into_response(),
                [.., "releases", "tags", tag] => Json(json!({
                    "tag_name": tag, "body": "- Quicker\r\n- Smaller", "prerelease": tag == "v1.1", "published_at": "2027-01-10T09:00:00+01:00",
                    "url": format!("{ROOT_URL}/api/v1/repos/{REPO}/releases/7"),
                    "assets": Vec::from_iter(names.lock().unwrap().iter().map(|name| asset(tag, *name))),
                }))
                .into_response(),
                [.., "download", tag, _] => plugin(&tag[1..]).into_response(),
                _ => StatusCode::NOT_FOUND.into_response(),
            }
        });
        tokio::spawn(async { axum::serve(listener, router).await });
        Self { url, attached }
    }

    /// Gives the secret.
    async fn connect(&self, api: &Api, token: &str) -> String {
        api.admin("PUT /api/v1/gitea", json!({ "url": self.url, "token": token })).await["secret"]
            .as_str()
            .unwrap()
            .to_owned()
    }
}

fn event(action: &str, repo: &str, tag: &str, draft: bool) -> String {
    json!({ "action": action, "release": { "tag_name": tag, "draft": draft }, "repository": { "full_name": repo } }).to_string()
}

fn call(api: &Api, secret: &str, kind: &str, payload: &str) -> reqwest::RequestBuilder {
    let mac = Hmac::<Sha256>::new_from_slice(secret.as_bytes()).unwrap().chain_update(payload).finalize();
    let request = api.request("", "POST /api/v1/licensing/gitea").body(payload.to_owned());
    request.header("x-gitea-event", kind).header("x-gitea-signature", hex::encode(mac.into_bytes()))
}

async fn publish(api: &Api, secret: &str, repo: &str, tag: &str) {
    Answer::of(call(api, secret, "release", &event("published", repo, tag, false))).await.ok();
}

/// Waits until the newest arrival has a problem with `words` in it, or with none is added. Gives it.
async fn newest(api: &Api, words: Option<&str>) -> Value {
    let mut arrival = Value::Null;
    eventually("the release is dealt with", async || {
        arrival = api.admin("GET /api/v1/gitea", Value::Null).await["arrivals"][0].take();
        match (words, arrival["problem"].as_str()) {
            (Some(words), Some(problem)) => problem.contains(words),
            (words, problem) => words.is_none() && problem.is_none() && arrival["next_try"].is_null(),
        }
    })
    .await;
    arrival
}

async fn a_published_release_arrives_once_its_file_is_there(engine: Engine) {
    let (mut api, gitea) = (Api::start(engine, SUITE).await, Gitea::start(&[]).await);
    let secret = gitea.connect(&api, "reader").await;
    publish(&api, &secret, REPO, "v1.0").await;
    newest(&api, Some("0 zip files")).await;
    api.stop().await;

    gitea.attached.lock().unwrap().extend(["plg_till.zip", "checksums.txt"]);
    let api = api.beside(api.options.clone()).await;
    api.set_time("2027-01-15T12:00:10Z");
    newest(&api, None).await;
    let payload = event("updated", REPO, "v1.1", false);
    let form = url::form_urlencoded::Serializer::new(String::new()).append_pair("payload", &payload).finish();
    Answer::of(call(&api, &secret, "release", &payload).body(form)).await.ok();
    newest(&api, None).await;
    api.admin("DELETE /api/v1/releases/pos/1.0", Value::Null).await;
    publish(&api, &secret, REPO, "v1.0").await;
    newest(&api, None).await;

    let releases = api.admin("GET /api/v1/releases", Value::Null).await;
    let facts = |one: &Value| {
        json!(["version", "stability", "withdrawn", "released_at", "notes"].map(|name| &one[name]))
    };
    assert_eq!(
        Vec::from_iter(releases.as_array().unwrap().iter().map(facts)),
        [
            json!(["1.1", "beta", false, "2027-01-10T08:00:00Z", "- Quicker\n- Smaller"]),
            json!(["1.0", "stable", true, "2027-01-10T08:00:00Z", "- Quicker\n- Smaller"])
        ]
    );
    let key = api.issue("pos").await;
    assert_eq!(
        api.get(&format!("/{REPO}/releases/download/v1.1/plg_till.zip?dlid={key}")).await.bytes,
        plugin("1.1")
    );
}

async fn only_a_signed_event_counts(engine: Engine) {
    let (api, gitea) = (Api::start(engine, SUITE).await, Gitea::start(&["plg_till.zip"]).await);
    let published = event("published", REPO, "v1.0", false);
    assert_eq!(Answer::of(call(&api, "", "release", &published)).await.outcome(), (400, "invalid_input"));
    let old = gitea.connect(&api, "reader").await;
    let setup = api.admin("PUT /api/v1/gitea", json!({ "url": gitea.url, "new_secret": true })).await;
    let secret = setup["secret"].as_str().unwrap();
    for (request, status) in [
        (call(&api, &old, "release", &published), 400),
        (call(&api, secret, "release", &published).body(published.replace("1.0", "6.6")), 400),
        (call(&api, secret, "release", "{}"), 400),
        (call(&api, secret, "push", "{}"), 200),
        (call(&api, secret, "release", &event("published", REPO, "v1.0", true)), 200),
        (call(&api, secret, "release", &event("deleted", REPO, "v1.0", false)), 200),
    ] {
        assert_eq!(Answer::of(request).await.outcome().0, status);
    }
    let shown = api.admin("GET /api/v1/gitea", Value::Null).await;
    assert_eq!(
        shown,
        json!({ "path": "/api/v1/licensing/gitea", "url": gitea.url, "has_token": true, "secret": null, "arrivals": [] })
    );
    let moved = api.admin("PUT /api/v1/gitea", json!({ "url": format!("{}/elsewhere", gitea.url) })).await;
    assert_eq!((&moved["has_token"], &moved["secret"]), (&json!(false), &Value::Null));
    api.admin("DELETE /api/v1/gitea", Value::Null).await;
    assert_eq!(Answer::of(call(&api, secret, "release", &published)).await.status, 400);
}

async fn one_that_cannot_be_added_says_why(engine: Engine) {
    let (api, gitea) = (Api::start(engine, SUITE).await, Gitea::start(&["plg_till.zip"]).await);
    let secret = gitea.connect(&api, "wrong").await;
    publish(&api, &secret, "acme/unknown", "v1.0").await;
    newest(&api, Some("No product has this repository")).await;
    publish(&api, &secret, REPO, "v1.0").await;
    newest(&api, Some("that the token may read it")).await;
    api.set_time("2027-01-16T12:00:00Z");
    eventually("it is given up", async || newest(&api, Some("token")).await["next_try"].is_null()).await;

    api.admin("PUT /api/v1/gitea", json!({ "url": gitea.url, "token": "reader" })).await;
    newest(&api, None).await;
    assert_eq!(api.admin("GET /api/v1/releases", Value::Null).await[0]["version"], "1.0");
}
