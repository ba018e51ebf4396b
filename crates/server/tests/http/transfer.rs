use keydesk_core::Code;
use keydesk_server::{Options, Server};
use serde_json::{Value, json};

use crate::support::*;

on_both_databases![a_backup_restores_the_same_server, a_restore_leaves_a_revoked_token_revoked];

/// A license with a site, usage and a release. Gives its key.
async fn busy(engine: Engine) -> (Api, String) {
    let api = Api::start(engine, "[[products]]\ncode = 'app'\nname = 'App'\n[[tiers]]\nkey = 'pro'\nname = 'Pro'\nproducts = ['app']\nquotas = { calls = { limit = 9, per = 'total' } }").await;
    let key = api
        .admin(
            "POST /api/v1/licensing/orders",
            json!({ "id": 1, "event": "purchase", "tier": "pro", "email": "ops@harbor.example" }),
        )
        .await["key"]
        .take();
    api.site("activate", json!({ "dlid": key, "domain": "a.example" })).await.ok();
    api.site("usage", json!({ "dlid": key, "meter": "calls", "amount": 4 })).await.ok();
    api.upload("app", plugin("1.0")).await.ok();
    eventually("the attempts are written", async || api.admin(&format!("GET /api/v1/licenses/{}/activity", key.as_str().unwrap()), Value::Null).await["attempts"][1].is_object()).await;
    (api, key.as_str().unwrap().to_owned())
}

/// All that a desk, a shop or a site could tell a server by.
async fn likeness(api: &Api, key: &str) -> Value {
    let mut seen = vec![
        api.admin("POST /api/v1/sync/v1/pull", json!({ "cursor": { "seq": 0, "hash": "" }, "limit": 99 }))
            .await,
    ];
    for path in [
        "sync/v1/hello",
        "licensing/public-key",
        &format!("licenses/{key}"),
        &format!("licenses/{key}/activity"),
        "releases",
        "tokens",
    ] {
        seen.push(api.admin(&format!("GET /api/v1/{path}"), Value::Null).await);
    }
    seen.into()
}

async fn assert_serves(api: &Api, key: &str, expected: &Value) {
    assert_eq!(likeness(api, key).await, *expected);
    assert_eq!(
        api.get(&format!("/api/v1/licensing/download/app/1.0.zip?dlid={key}")).await.bytes,
        plugin("1.0")
    );
    assert_eq!(
        api.admin("POST /api/v1/licensing/orders", json!({ "id": 1, "event": "purchase" })).await["key"],
        key
    );
    api.issue("pro").await;
}

async fn a_backup_restores_the_same_server(engine: Engine) {
    let (mut api, key) = busy(engine).await;
    let (backup, expected) = (api.folder.path().join("backup"), likeness(&api, &key).await);
    assert_eq!(
        Server::back_up(&api.options, &backup, None).await.unwrap().entries,
        8,
        "with four tokens and a release"
    );
    assert_eq!(Server::back_up(&api.options, &backup, None).await.unwrap_err().code, Code::AlreadyExists);
    api.change(&key, json!({ "status": "revoked" })).await;
    api.stop().await;
    std::fs::remove_dir_all(api.options.data.join("packages")).unwrap();

    assert_eq!(
        Server::restore(&backup, &api.options, false, None).await.unwrap_err().code,
        Code::ConfirmationNeeded
    );
    assert_eq!(
        Server::restore(&api.folder.path().join("absent"), &api.options, true, None).await.unwrap_err().code,
        Code::NotFound
    );
    Server::restore(&backup, &api.options, true, None).await.unwrap();
    assert_serves(&api.beside(api.options.clone()).await, &key, &expected).await;
}

async fn a_restore_leaves_a_revoked_token_revoked(engine: Engine) {
    let (mut api, _) = busy(engine).await;
    let backup = api.folder.path().join("backup");
    api.admin("POST /api/v1/tokens", json!({ "name": "Left", "role": "admin" })).await;
    Server::back_up(&api.options, &backup, None).await.unwrap();
    let tokens = api.admin("GET /api/v1/tokens", Value::Null).await;
    let left = tokens.as_array().unwrap().iter().find(|token| token["name"] == "Left").unwrap();
    api.admin(&format!("DELETE /api/v1/tokens/{}", left["id"].as_str().unwrap()), Value::Null).await;
    let revoked = api.admin("GET /api/v1/tokens", Value::Null).await;
    assert_ne!(revoked, tokens);
    api.stop().await;
    Server::restore(&backup, &api.options, true, None).await.unwrap();
    assert_eq!(api.beside(api.options.clone()).await.admin("GET /api/v1/tokens", Value::Null).await, revoked);
}

#[tokio::test(flavor = "multi_thread")]
async fn a_sqlite_server_moves_to_postgresql_and_desks_carry_on() {
    let (mut api, key) = busy(Engine::Sqlite).await;
    let (moved, expected) = (
        Options { database: Engine::Postgres.database(), ..api.options.clone() },
        likeness(&api, &key).await,
    );
    assert!(Server::move_to_postgres(&moved).await.unwrap_err().message.contains("Stop it first"));
    api.stop().await;
    Server::move_to_postgres(&moved).await.unwrap();
    assert!(Server::open(api.options.clone()).await.err().unwrap().message.contains("moved"));
    let backup = api.folder.path().join("backup");
    assert!(Server::back_up(&api.options, &backup, None).await.unwrap_err().message.contains("moved"));
    assert!(!backup.exists());
    assert_serves(&api.beside(moved).await, &key, &expected).await;
}
