use base64::{Engine as _, prelude::BASE64_STANDARD};
use serde_json::{Value, json};
use sha2::{Digest, Sha256};

use crate::support::*;

on_both_databases![
    validate_answers_alike_in_every_form,
    seats_are_taken_and_freed,
    a_forge_can_gate_by_repository,
    replies_are_signed_on_request,
    attempts_are_logged_and_pruned
];

async fn validate_answers_alike_in_every_form(engine: Engine) {
    let api = Api::start(engine, SUITE).await;
    let license = api
        .admin(
            "POST /api/v1/licenses",
            json!({ "tier": "pos", "email": "ops@harbor.example", "name": "Harbor" }),
        )
        .await;
    let key = license["key"].as_str().unwrap();
    let expected = json!({
        "valid": true, "reason": null, "message": null, "status": "active", "in_grace": false, "tier": "pos", "tier_name": "POS",
        "products": ["base", "crm", "erp", "pos"], "features": {}, "limits": {}, "domains_used": 0, "domains_max": 3,
        "expires_at": "2028-01-15T23:59:59Z", "usage": {},
    });
    let form = api
        .request("", "POST /api/v1/licensing/validate")
        .header("content-type", "application/x-www-form-urlencoded");
    for answer in [
        api.get(&format!(
            "/api/v1/licensing/validate?dlid=%20{}&product=MokoSuitePOS&domain=&other=1",
            key.to_uppercase()
        ))
        .await,
        api.site("validate", json!({ "dlid": key, "product": "pos", "domain": null })).await,
        api.send("", "POST /api/v1/license/validate", json!({ "license_key": key, "product_id": "pos" }))
            .await,
        Answer::of(form.body(format!("dlid={key}&product=pos"))).await,
    ] {
        assert_eq!(answer.header("cache-control"), "private, no-store");
        assert_eq!(answer.ok(), expected);
    }
    assert_eq!(api.verdict(key, "product=shop").await, "no_entitlement");
    assert_eq!(api.verdict(license["id"].as_str().unwrap(), "").await, "invalid_dlid");
    api.set_time("2028-01-16T00:00:00Z");
    assert_eq!(api.verdict(key, "").await, "expired");
}

async fn seats_are_taken_and_freed(engine: Engine) {
    let api = Api::start(engine, SUITE).await;
    let key = api.issue("crm").await;
    let site = |domain: &str| json!({ "dlid": key, "domain": domain });
    assert_eq!(api.verdict(&key, "domain=a.example").await, "not_activated");
    for _ in 0..2 {
        assert_eq!(api.site("activate", site("https://www.a.example/")).await.ok()["domains_used"], 1);
    }
    assert_eq!(api.verdict(&key, "domain=a.example").await, "valid");
    assert_eq!(api.site("activate", site("b.example")).await.outcome(), (409, "domain_limit"));
    assert_eq!(api.site("activate", site("two words")).await.outcome(), (400, "invalid_domain"));
    assert_eq!(api.site("activate", json!({ "dlid": key })).await.outcome(), (403, "binding_required"));
    assert_eq!(
        api.site("activate", json!({ "dlid": "nope", "domain": "a.example" })).await.outcome(),
        (403, "invalid_dlid")
    );

    api.set_time("2030-01-01");
    assert_eq!(api.site("activate", site("b.example")).await.outcome(), (403, "expired"));
    for _ in 0..2 {
        assert_eq!(api.site("deactivate", site("a.example")).await.ok()["domains_used"], 0);
    }
}

async fn a_forge_can_gate_by_repository(engine: Engine) {
    let api = Api::start(engine, SUITE).await;
    let key = api.issue_with(json!({ "tier": "crm", "domain": "*.a.example" })).await;
    api.admin(&format!("POST /api/v1/licenses/{key}/entitlements"), json!({ "code": "hrm" })).await;
    api.site("activate", json!({ "dlid": key, "domain": "a.example" })).await.ok();
    let check = async |repo: &str, query: &str, headers: &[(&str, &str)]| {
        let request = api.request("", &format!("GET /api/v1/repos/{repo}/releases/check-dlid?{query}"));
        let answer =
            Answer::of(headers.iter().fold(request, |request, (name, value)| request.header(*name, *value)))
                .await;
        format!("{:?}", answer.outcome())
    };
    let (repo, dlid, here, there) =
        ("mokoconsulting/MokoSuiteHRM", format!("dlid={key}"), "https://a.example/x", "https://b.example");
    assert_eq!(check(repo, &format!("{dlid}&domain=a.example"), &[("origin", there)]).await, r#"(200, "")"#);
    assert_eq!(
        check(repo, &dlid, &[("origin", there), ("referer", here)]).await,
        r#"(403, "domain_mismatch")"#
    );
    assert_eq!(check(repo, &dlid, &[("origin", "null"), ("referer", here)]).await, r#"(200, "")"#);
    assert_eq!(check(repo, &dlid, &[]).await, r#"(403, "binding_required")"#);
    assert_eq!(check(repo, "", &[]).await, r#"(403, "invalid_dlid")"#);
    assert_eq!(check("Other/MokoSuiteHRM", &dlid, &[("origin", here)]).await, r#"(403, "no_entitlement")"#);

    let repos = api.get(&format!("/api/v1/licenses/{key}/repos")).await.ok();
    assert_eq!(
        repos[0],
        json!({ "owner": "MokoConsulting", "name": "MokoSuite", "product": "base", "is_custom": false })
    );
    assert_eq!(
        (&repos[2]["product"], &repos[2]["is_custom"], &repos[3]),
        (&json!("hrm"), &json!(true), &Value::Null)
    );
    api.change(&key, json!({ "status": "suspended" })).await;
    assert_eq!(api.get(&format!("/api/v1/licenses/{key}/repos")).await.outcome(), (403, "suspended"));
}

async fn replies_are_signed_on_request(engine: Engine) {
    let api = Api::start(engine, SUITE).await;
    let public: [u8; 32] =
        hex::decode(api.server.public_key().unwrap().to_hex()).unwrap().try_into().unwrap();
    let body = json!({ "dlid": api.issue("crm").await, "nonce": 7 }).to_string();
    assert_eq!(api.site("validate", json!({ "dlid": "x" })).await.header("keygen-signature"), "");
    for (digest, status) in [(hex::encode(Sha256::digest(&body)), 200), ("00".into(), 400)] {
        let target = format!("/api/v1/licensing/validate?nonce=a%20b&digest={digest}");
        let answer = Answer::of(
            api.request("", &format!("POST {target}"))
                .header("keygen-accept-signature", "algorithm=\"ed25519\"")
                .body(body.clone()),
        )
        .await;
        assert_eq!((answer.status, answer.json["nonce"].as_str()), (status, (status == 200).then_some("7")));
        let (host, digest) =
            (&api.url["http://".len()..], BASE64_STANDARD.encode(Sha256::digest(&answer.bytes)));
        let signed = format!(
            "(request-target): post {target}\nhost: {host}\ndate: Fri, 15 Jan 2027 12:00:00 GMT\ndigest: sha-256={digest}"
        );
        let signature =
            BASE64_STANDARD.decode(answer.header("keygen-signature").split('"').nth(5).unwrap()).unwrap();
        let key = ed25519_dalek::VerifyingKey::from_bytes(&public).unwrap();
        key.verify_strict(signed.as_bytes(), &signature[..].try_into().unwrap()).unwrap();
    }
}

async fn attempts_are_logged_and_pruned(engine: Engine) {
    let api = Api::with(engine, SUITE, |options| options.log_attempts = 30).await;
    let (key, shared) = (api.issue("crm").await, api.issue("crm").await);
    api.site("activate", json!({ "dlid": key, "domain": "a.example" })).await.ok();
    api.verdict(&key, "product=pos%09x&domain=a.example").await;
    api.verdict("5f1c0e7a9b3d4c2e8a6f0b1d2c3e4f50", "").await;
    for n in 0..4 {
        api.verdict(&shared, &format!("domain=copy{n}.example")).await;
        api.verdict(&key, &format!("domain=site{n}.test")).await;
    }
    let attempts = async |key: &str| {
        api.admin(&format!("GET /api/v1/licenses/{key}/activity"), Value::Null).await["attempts"]
            .as_array()
            .unwrap()
            .clone()
    };
    eventually("the attempts are written", async || attempts(&key).await.len() == 6).await;
    let expected = json!({ "at": "2027-01-15T12:00:00Z", "action": "validate", "reason": "no_entitlement", "product": "posx", "site": "a.example", "ip": "127.0.0.1", "key": null });
    assert_eq!(
        (&attempts(&key).await[4], &attempts(&key).await[5]["action"]),
        (&expected, &json!("activate"))
    );
    assert_eq!(api.admin("GET /api/v1/attempts", Value::Null).await[0]["key"], "5f1c••••••••4f50");
    let license = api.admin(&format!("GET /api/v1/licenses/{key}"), Value::Null).await;
    assert_eq!(license["activations"][0]["last_seen_at"], "2027-01-15T12:00:00Z");
    api.server.run_jobs().await.unwrap();
    let id = api.admin(&format!("GET /api/v1/licenses/{shared}"), Value::Null).await["id"].take();
    assert_eq!(
        api.admin("GET /api/v1/sync/v1/seen?after=0", Value::Null).await["spreads"],
        json!([{ "license": id, "sites": 4, "addresses": 1 }])
    );

    for _ in 0..30 {
        api.verdict(&shared, "").await;
    }
    eventually("the oldest attempts are pruned", async || attempts(&key).await.is_empty()).await;
    api.set_time("2027-02-15");
    assert!(attempts(&shared).await.is_empty());
}
