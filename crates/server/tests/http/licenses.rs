use serde_json::{Value, json};

use crate::support::*;

on_both_databases![
    a_license_is_managed_by_id_or_key_under_both_prefixes,
    a_patch_is_all_or_nothing,
    the_list_pages_and_filters,
    an_idempotency_key_makes_a_repeat_harmless,
    tiers_are_created_and_updated,
];

async fn a_license_is_managed_by_id_or_key_under_both_prefixes(engine: Engine) {
    let api = Api::start(engine, SUITE).await;
    for (prefix, name) in [("/api/v1/licenses", "id"), ("/api/v1/licensing/licenses", "key")] {
        let fields = json!({ "tier": "crm", "email": "ops@harbor.example", "name": "Harbor", "domain": "*.harbor.example", "expires_at": "2027-06-30", "max_activations": 2 });
        let created = api.send("shop", &format!("POST {prefix}"), fields).await;
        assert_eq!(
            (created.status, &created.json["allowed_domains"], &created.json["max_activations"]),
            (201, &json!(["*.harbor.example"]), &json!(2))
        );
        let path = format!("{prefix}/{}", created.json[name].as_str().unwrap());
        let shop = async |verb: &str, rest: &str, body| {
            api.send("shop", &format!("{verb} {path}{rest}"), body).await.ok()
        };
        assert_eq!(shop("GET", "", Value::Null).await, created.json);

        let quote = shop("GET", "/quote?tier=pos", Value::Null).await;
        assert_eq!(
            (&quote["credit"], &quote["due"], &quote["options"][2]["expires_at"]),
            (&json!(4502), &json!(6822), &json!("2027-03-21T23:59:59Z"))
        );
        assert_eq!(shop("GET", "/quote?tier=pos&proration=restart", Value::Null).await["due"], 20398);
        shop("POST", "/entitlements", json!({ "code": "hrm", "expires_at": "2027-03-01" })).await;
        shop("POST", "/entitlements", json!({ "code": "users", "value": 50 })).await;
        let changed = shop(
            "PATCH",
            "",
            json!({ "tier": "pos", "domain": null, "expires_at": null, "max_activations": null }),
        )
        .await;
        assert_eq!(
            (&changed["key"], &changed["products"], &changed["limits"]),
            (&created.json["key"], &json!(["base", "crm", "erp", "pos", "hrm"]), &json!({ "users": 50 }))
        );
        assert_eq!(
            (&changed["allowed_domains"], &changed["expires_at"], &changed["max_activations"]),
            (&json!([]), &Value::Null, &json!(3))
        );
        assert_eq!(
            shop("DELETE", "/entitlements/hrm", Value::Null).await["addons"].as_array().unwrap().len(),
            1
        );
        for status in ["suspended", "active", "cancelled"] {
            assert_eq!(shop("PATCH", "", json!({ "status": status })).await["status"], status);
        }
        assert_eq!(
            api.send("shop", &format!("PATCH {path}"), json!({ "status": "revoked" })).await.outcome(),
            (403, "forbidden")
        );
    }
}

async fn a_patch_is_all_or_nothing(engine: Engine) {
    let api = Api::start(engine, SUITE).await;
    let key = api.issue("crm").await;
    for (fields, outcome) in [
        (json!({ "tier": "pos", "expires_at": "soon" }), (400, "invalid_date")),
        (json!({ "tier": "pos", "domain": "*.com" }), (400, "invalid_domain")),
        (json!({ "tier": "gold" }), (400, "unknown_tier")),
        (json!({ "tier": "pos", "teir": "erp" }), (400, "invalid_input")),
        (json!({ "tier": "pos", "status": "expired" }), (400, "invalid_input")),
    ] {
        assert_eq!(
            api.send("admin", &format!("PATCH /api/v1/licenses/{key}"), fields).await.outcome(),
            outcome
        );
    }
    assert_eq!(api.change(&key, json!({})).await["tier"], "crm");
    assert_eq!(
        api.send("admin", "PATCH /api/v1/licenses/nothing", json!({})).await.outcome(),
        (404, "not_found")
    );
    assert_eq!(
        api.change(&key, json!({ "status": "revoked", "notes": "Leaked" })).await["status"],
        "revoked"
    );
    assert_eq!(
        api.send("admin", &format!("PATCH /api/v1/licenses/{key}"), json!({ "status": "active" }))
            .await
            .outcome(),
        (403, "revoked")
    );
}

async fn the_list_pages_and_filters(engine: Engine) {
    let api = Api::start(engine, SUITE).await;
    let mut keys = Vec::new();
    for n in 0..5 {
        keys.push(api.issue_with(json!({ "tier": if n < 3 { "crm" } else { "pos" }, "email": format!("c{}@shop.example", n % 2), "notes": format!("Had {keys:?}") })).await);
    }
    let list = async |who: &str, query: &str| {
        api.send(who, &format!("GET /api/v1/licenses?{query}"), Value::Null).await
    };
    let listed = |page: &Value| {
        page["licenses"]
            .as_array()
            .unwrap()
            .iter()
            .map(|one| one["key"].as_str().unwrap().to_owned())
            .collect::<Vec<_>>()
    };
    let first = list("support", "limit=3").await.ok();
    let second = list("support", &format!("limit=3&after={}", first["next"].as_str().unwrap())).await.ok();
    assert_eq!(
        ([listed(&first), listed(&second)].concat(), &first["total"], &second["next"]),
        (keys.clone(), &json!(5), &Value::Null)
    );
    assert_eq!(listed(&list("support", "limit=3&page=2").await.ok()), keys[3..]);
    assert_eq!(listed(&list("support", "tier=CRM&email=C0@shop.example").await.ok()), [&*keys[0], &keys[2]]);
    assert_eq!(list("support", "status=active").await.outcome(), (400, "invalid_input"));

    let cursor = json!({ "cursor": { "seq": 0, "hash": "" }, "limit": 100 });
    let one = api.send("viewer", &format!("GET /api/v1/licenses/{}", keys[4]), Value::Null).await;
    for seen in [list("viewer", "").await, one, api.send("viewer", "POST /api/v1/sync/v1/pull", cursor).await]
    {
        assert!(seen.status == 200 && keys.iter().all(|key| !seen.text().contains(key)), "{}", seen.text());
    }
}

async fn an_idempotency_key_makes_a_repeat_harmless(engine: Engine) {
    let api = Api::start(engine, SUITE).await;
    let create = async |who: &str, tier: &str| {
        let request = api.request(who, "POST /api/v1/licenses").header("idempotency-key", "checkout-1");
        Answer::of(request.json(&json!({ "tier": tier, "email": "ops@harbor.example" }))).await
    };
    assert_eq!(create("shop", "gold").await.outcome(), (400, "unknown_tier"));
    let answers = futures_util::future::join_all((0..8).map(|_| create("shop", "crm"))).await;
    assert!(answers.iter().all(|answer| answer.status == 201 && answer.json == answers[0].json));
    assert_eq!(answers.iter().filter(|answer| answer.header("idempotent-replayed") == "true").count(), 7);
    assert_eq!(create("shop", "pos").await.outcome(), (409, "conflict"));
    assert_ne!(
        create("support", "crm").await.ok()["key"],
        answers[0].json["key"],
        "each token has its own keys"
    );
    assert_eq!(api.admin("GET /api/v1/licenses", Value::Null).await["total"], 2);
}

async fn tiers_are_created_and_updated(engine: Engine) {
    let api = Api::start(engine, SUITE).await;
    let save = async |fields| api.send("admin", "POST /api/v1/product-tiers", fields).await;
    let created = save(json!({ "tier_key": "fleet", "tier_name": "Fleet", "repos": ["base", "MokoSuiteCRM", "Acme/Fleet"], "max_activations": 2 })).await;
    assert_eq!((created.status, &created.json["products"]), (201, &json!(["base", "crm", "fleet"])));
    let key = api.issue("fleet").await;
    assert_eq!(api.verdict(&key, "product=Acme/Fleet").await, "valid");

    let updated = save(json!({ "tier_key": "fleet", "repos": ["base"] })).await;
    assert_eq!(
        (updated.status, &updated.json["tier_name"], &updated.json["max_activations"]),
        (200, &json!("Fleet"), &json!(2))
    );
    assert_eq!(api.verdict(&key, "product=fleet").await, "no_entitlement");
    assert_eq!(
        save(json!({ "tier_key": "fleet", "repos": ["cmr"] })).await.outcome(),
        (400, "unknown_product")
    );
    assert_eq!(
        save(json!({ "tier_key": "fleet", "term": "a while" })).await.outcome(),
        (400, "invalid_input")
    );
    let tiers = api.admin("GET /api/v1/product-tiers", Value::Null).await;
    assert_eq!((&tiers[12], &tiers[11]["repos"]), (&updated.json, &json!(["*"])));
    assert_eq!(save(tiers[6].clone()).await.ok(), tiers[6]);
}
