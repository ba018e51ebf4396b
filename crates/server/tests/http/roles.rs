use keydesk_core::{command::Command, license::LicenseEdit};
use serde_json::{Value, json};

use crate::support::*;

on_both_databases![
    every_route_refuses_every_role_that_it_is_not_for,
    a_revoked_token_stops_at_once,
    a_pushed_command_is_held_to_its_role
];

const ROLES: [&str; 4] = ["viewer", "support", "admin", "shop"];
const STAFF: &str = "viewer support admin";
const EDITORS: &str = "support admin shop";

/// Who may use each route that takes a token. A route that is missing here fails the test.
fn allowed(method: &str, path: &str) -> &'static str {
    match (method, path.replace("/licensing/licenses", "/licenses").trim_start_matches("/api/v1/")) {
        ("get", "licenses/{id}" | "licenses/{id}/quote" | "licenses/{id}/orders" | "product-tiers") => {
            "viewer support admin shop"
        }
        (
            "get",
            "licenses"
            | "licenses/{id}/activity"
            | "attempts"
            | "refusals"
            | "customers/{id}/mails"
            | "releases"
            | "/metrics",
        ) => STAFF,
        (_, "sync/v1/hello" | "sync/v1/push" | "sync/v1/pull" | "sync/v1/seen") => STAFF,
        (_, "sync/v2/hello" | "sync/v2/push" | "sync/v2/pull" | "sync/v2/seen") => STAFF,
        ("post", "sync/v2/bulk-sizes" | "sync/v2/snapshot" | "sync/v2/history") => STAFF,
        (_, "customers/{id}/erasure" | "customers/{id}/export" | "desks") => "admin",
        ("post", "licenses" | "licenses/{id}/entitlements")
        | (_, "licenses/{id}/mail")
        | ("patch", "licenses/{id}")
        | ("delete", "licenses/{id}/entitlements/{code}") => EDITORS,
        ("post", "licensing/orders") => "admin shop",
        ("post", "product-tiers" | "releases/{product}" | "deliveries/{id}/retry")
        | ("patch" | "delete", "releases/{product}/{version}") => "admin",
        (
            _,
            "tokens"
            | "tokens/{id}"
            | "webhooks"
            | "webhooks/{id}"
            | "deliveries"
            | "notices"
            | "notices/{kind}"
            | "deliveries/retry"
            | "mail"
            | "mail/test"
            | "gitea"
            | "health"
            | "webhooks/{id}/secret"
            | "stripe"
            | "stripe/unmatched/{id}",
        ) => "admin",
        _ => panic!("say who may use {method} {path}"),
    }
}

async fn every_route_refuses_every_role_that_it_is_not_for(engine: Engine) {
    let api = Api::start(engine, SUITE).await;
    let (document, key, mut routes) = (api.get("/openapi.json").await.ok(), api.issue("crm").await, 0);
    for (path, operations) in document["paths"].as_object().unwrap() {
        for (method, operation) in operations.as_object().unwrap() {
            if !operation["security"].to_string().contains("token") {
                let is_open = ["sites", "updates", "keygen"].iter().any(|tag| operation["tags"][0] == *tag);
                assert!(
                    is_open
                        || [
                            "/healthz",
                            "/readyz",
                            "/api/v1/licensing/public-key",
                            "/api/v1/licensing/gitea",
                            "/api/v1/licensing/stripe"
                        ]
                        .contains(&path.as_str()),
                    "{path} takes no token"
                );
                continue;
            }
            routes += 1;
            let filled = path.replace("{id}", &key).replace("{kind}", "grace").replace(['{', '}'], "");
            let query = [("/quote", "?tier=pos"), ("/seen", "?after=0"), ("/refusals", "?site=a.example")]
                .iter()
                .find(|(end, _)| path.ends_with(end))
                .map_or("", |(_, query)| query);
            let body = if path.ends_with("/pull") {
                json!({ "cursor": { "seq": 0, "hash": "", "chain": "" }, "limit": 0 })
            } else if path.ends_with("/bulk-sizes") {
                json!({ "batches": [] })
            } else if path.ends_with("/history") {
                json!({ "before": 0, "filter": {}, "limit": 0 })
            } else {
                json!({})
            };
            let ask = async |who: &str, token: Option<&str>| {
                let request = api
                    .request(who, &format!("{} {filled}{query}", method.to_uppercase()))
                    .header("x-forwarded-for", "127.0.0.1")
                    .json(&body);
                let answer =
                    Answer::of(token.into_iter().fold(request, |request, token| request.bearer_auth(token)))
                        .await;
                if [401, 403].contains(&answer.status) {
                    answer.outcome().1.to_owned()
                } else {
                    format!("passed, {}", answer.status < 500)
                }
            };
            assert_eq!(
                [ask("", None).await, ask("", Some("kd_wrong")).await, ask("", Some(&key)).await],
                ["unauthorized"; 3],
                "{method} {path}"
            );
            for role in ROLES {
                let expected =
                    if allowed(method, path).contains(role) { "passed, true" } else { "forbidden" };
                assert_eq!(ask(role, None).await, expected, "{role} on {method} {path}");
            }
        }
    }
    assert_eq!(routes, 73);
}

async fn a_revoked_token_stops_at_once(engine: Engine) {
    let api = Api::start(engine, SUITE).await;
    let made = api.admin("POST /api/v1/tokens", json!({ "name": "Second admin", "role": "admin" })).await;
    let (token, revoke) =
        (made["token"].as_str().unwrap(), format!("DELETE /api/v1/tokens/{}", made["id"].as_str().unwrap()));
    let with_it = async |line: &str| {
        Answer::of(api.request("", line).header("authorization", format!("token {token}"))).await
    };
    assert!(!with_it("GET /api/v1/tokens").await.ok().to_string().contains(token));
    assert_eq!(with_it(&revoke).await.outcome(), (409, "not_allowed"));
    api.admin(&revoke, Value::Null).await;
    assert_eq!(with_it("GET /api/v1/tokens").await.outcome(), (401, "unauthorized"));
    assert_eq!(api.admin("GET /api/v1/tokens", Value::Null).await[4]["revoked_at"], "2027-01-15T12:00:00Z");
}

async fn a_pushed_command_is_held_to_its_role(engine: Engine) {
    let api = Api::start(engine, SUITE).await;
    let key = api.issue("crm").await;
    let license = api.change(&key, json!({})).await["id"].as_str().unwrap().parse().unwrap();
    let activate = || Command::Activate {
        license,
        domain: "a.example".parse().ok(),
        fingerprint: None,
        ip: None,
        at: at("2027-01-15T12:00:00Z"),
    };
    for (who, command) in [
        ("viewer", activate()),
        ("support", Command::License(LicenseEdit::Revoke { license })),
        ("support", Command::License(LicenseEdit::Cancel { license })),
    ] {
        assert_eq!(api.push(who, command).await["refused"]["code"], "forbidden", "{who}");
    }
    assert_eq!(
        [api.push("support", activate()).await, api.push("support", activate()).await],
        ["committed", "unchanged"]
    );
    assert_eq!(
        api.send("admin", "GET /api/v1/sync/v3/hello", Value::Null).await.outcome(),
        (400, "unsupported_protocol")
    );
}
