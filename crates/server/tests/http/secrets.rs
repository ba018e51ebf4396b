//! Secrets that end, and what each role must not read or undo.

use serde_json::{Value, json};

use crate::support::*;

on_both_databases![
    a_token_expires_and_shows_its_last_use,
    a_shop_neither_reads_staffs_notes_nor_lifts_their_suspension,
    a_viewer_never_reads_another_licenses_short_key,
    no_secret_of_the_set_up_comes_back,
    a_proxy_that_was_not_named_is_reported,
];

/// All that a desk with this role gets in a sync.
async fn synced(api: &Api, role: &str) -> String {
    let mut all = String::new();
    let pull = json!({ "cursor": { "seq": 0, "hash": "", "chain": "" }, "limit": 999 });
    for (step, body) in [
        ("v1/pull", pull.clone()),
        ("v2/pull", pull),
        ("v2/snapshot", json!({ "after": null })),
        ("v2/history", json!({ "before": 999, "filter": {}, "limit": 999 })),
    ] {
        all += &api.send(role, &format!("POST /api/v1/sync/{step}"), body).await.ok().to_string();
    }
    all
}

async fn a_token_expires_and_shows_its_last_use(engine: Engine) {
    let api = Api::start(engine, SUITE).await;
    let make = async |expires: &str| {
        api.send(
            "admin",
            "POST /api/v1/tokens",
            json!({ "name": "Temp", "role": "viewer", "expires": expires }),
        )
        .await
    };
    assert_eq!([make("2027-01-14").await.status, make("soon").await.status], [400; 2]);
    let made = make("2 days").await.ok();
    assert_eq!((&made["expires_at"], &made["last_used_at"]), (&json!("2027-01-17T23:59:59Z"), &Value::Null));
    let ask = async || {
        Answer::of(api.request("", "GET /api/v1/releases").bearer_auth(made["token"].as_str().unwrap())).await
    };
    api.set_time("2027-01-17T23:59:59Z");
    ask().await.ok();
    api.set_time("2027-01-18T00:02:00Z");
    let late = ask().await;
    assert!(late.outcome() == (401, "unauthorized") && late.text().contains("expired on 2027-01-17"));
    assert_eq!(api.admin("GET /api/v1/tokens", Value::Null).await[4]["last_used_at"], "2027-01-17T23:59:59Z");
}

async fn a_shop_neither_reads_staffs_notes_nor_lifts_their_suspension(engine: Engine) {
    let api = Api::start(engine, SUITE).await;
    let key = api.issue_with(json!({ "tier": "crm", "notes": "Rude on the phone" })).await;
    let set = async |role: &str, status: &str| {
        api.send(role, &format!("PATCH /api/v1/licenses/{key}"), json!({ "status": status })).await
    };
    set("shop", "suspended").await.ok();
    assert_eq!(set("shop", "active").await.ok()["status"], "active", "its own it may lift");
    assert_eq!(set("support", "suspended").await.ok()["notes"], "Rude on the phone");
    set("shop", "suspended").await;
    assert_eq!(
        (set("shop", "active").await.outcome(), api.verdict(&key, "").await),
        ((403, "forbidden"), "suspended".into())
    );
    for line in
        [format!("GET /api/v1/licenses/{key}"), "GET /api/v1/licenses?email=ops@harbor.example".into()]
    {
        let read = api.send("shop", &line, Value::Null).await.ok().to_string();
        assert!(read.contains(&key) && !read.contains("Rude"), "{read}");
    }
    assert_eq!(set("support", "active").await.ok()["status"], "active");
}

async fn a_viewer_never_reads_another_licenses_short_key(engine: Engine) {
    let api = Api::start(engine, SUITE).await;
    for key in ["AX12-CZ34", "sesame", "old+key/=="] {
        api.issue_with(json!({ "tier": "crm", "key": key })).await;
    }
    let key = api.issue_with(json!({ "tier": "crm", "notes": "Also has (ax12-cz34), key=SESAME and old+key/==. See INV-2027-1." })).await;
    let one = api.send("viewer", &format!("GET /api/v1/licenses/{key}"), Value::Null).await.ok();
    assert_eq!(one["notes"], "Also has (••••••••), key=•••••••• and ••••••••. See INV-2027-1.");
    let all =
        synced(&api, "viewer").await + &api.send("viewer", "GET /api/v1/licenses", Value::Null).await.text();
    assert!(
        all.contains("INV-2027-1")
            && ["ax12", "sesame", "old+key"].iter().all(|key| !all.to_lowercase().contains(key)),
        "{all}"
    );
    assert!(synced(&api, "support").await.contains("key=SESAME"));
}

async fn no_secret_of_the_set_up_comes_back(engine: Engine) {
    let api = Api::start(engine, SUITE).await;
    let mail = json!({ "host": "127.0.0.1", "port": 1, "security": "none", "user": "u", "password": "HUSH", "from": "a@harbor.example" });
    let mut all = String::new();
    for (path, body) in [
        ("mail", mail),
        ("stripe", json!({ "secret": "whsec_HUSH" })),
        ("gitea", json!({ "url": api.url, "token": "HUSH" })),
    ] {
        all += &api.admin(&format!("PUT /api/v1/{path}"), body).await.to_string();
        all += &api.admin(&format!("GET /api/v1/{path}"), Value::Null).await.to_string();
    }
    all += &(synced(&api, "admin").await + &api.admin("GET /api/v1/health", Value::Null).await.to_string());
    assert!(!all.contains("HUSH"), "{all}");
}

async fn a_proxy_that_was_not_named_is_reported(engine: Engine) {
    let forgetful = Api::start(engine, SUITE).await;
    let told = keydesk_server::Options {
        trusted_proxies: vec!["127.0.0.1".parse().unwrap()],
        ..forgetful.options.clone()
    };
    for (api, warns) in [(&forgetful, true), (&forgetful.beside(told).await, false)] {
        let warned = async || {
            api.admin("GET /api/v1/health", Value::Null).await["warnings"]
                .to_string()
                .contains("--trusted-proxy 127.0.0.1")
        };
        assert!(!warned().await);
        Answer::of(api.request("", "GET /healthz").header("x-forwarded-for", "10.0.0.9")).await;
        assert_eq!(warned().await, warns);
    }
}
