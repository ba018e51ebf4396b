//! Shops, sites and pages that were written for other license servers.

use futures_util::future::join_all;
use serde_json::{Value, json};

use crate::support::*;

on_both_databases![
    a_domain_that_the_license_names_takes_a_free_seat,
    auto_activate_seats_any_check_and_never_too_many,
    a_shop_keeps_its_own_names_for_the_fields,
    a_contact_id_names_one_customer,
    only_the_routes_of_a_key_answer_other_origins,
    keygens_quick_validation_and_empty_scope,
];

const CATALOG: &str = "[[products]]\ncode = 'till'\nname = 'Till'\nrepo = 'acme/till'\n[[products]]\ncode = 'other'\nname = 'Other'\n\
    [[tiers]]\nkey = 'plain'\nname = 'Plain'\nproducts = ['till']\nmax_activations = 2\n\
    [[tiers]]\nkey = 'auto'\nname = 'Auto'\nproducts = ['till']\nmax_activations = 3\nauto_activate = true\nrevalidate = '6 hours'\n\
    quotas.calls = { limit = 9, per = 'day' }\n\
    [[tiers]]\nkey = 'floating'\nname = 'Floating'\nbinding = 'machine'\nmax_activations = 1\nauto_activate = true\nheartbeat = '1 minute'";

async fn seats(api: &Api, key: &str) -> Value {
    api.admin(&format!("GET /api/v1/licenses/{key}"), Value::Null).await["seats_used"].take()
}

async fn a_domain_that_the_license_names_takes_a_free_seat(engine: Engine) {
    let api = Api::start(engine, CATALOG).await;
    let forge = async |key: &str, domain: &str| {
        let answer =
            api.get(&format!("/api/v1/repos/acme/till/releases/check-dlid?dlid={key}&domain={domain}")).await;
        answer.outcome().1.to_owned()
    };
    let older = async |key: &str, domain: &str, product: &str| {
        let asked = json!({ "license_key": key, "domain": domain, "product_id": product });
        api.send("", "POST /api/v1/license/validate", asked).await.ok()["reason"].take()
    };
    let key = api.issue_with(json!({ "tier": "plain", "domain": "*.harbor.example" })).await;
    assert_eq!(
        api.verdict(&key, "domain=a.harbor.example").await,
        "not_activated",
        "our own route has a step for it"
    );
    assert_eq!(older(&key, "a.harbor.example", "other").await, "no_entitlement");
    assert_eq!(forge(&key, "stranger.example").await, "domain_mismatch");
    assert_eq!(seats(&api, &key).await, 0);
    for _ in 0..2 {
        assert_eq!(forge(&key, "a.harbor.example").await, "");
        assert_eq!(older(&key, "b.harbor.example", "till").await, Value::Null);
    }
    assert_eq!(
        (forge(&key, "c.harbor.example").await, seats(&api, &key).await),
        ("domain_limit".into(), json!(2))
    );

    for domain in [Value::Null, json!("*")] {
        let names_none = api.issue_with(json!({ "tier": "plain", "domain": domain })).await;
        assert_eq!(forge(&names_none, "a.example").await, "not_activated");
    }
}

async fn auto_activate_seats_any_check_and_never_too_many(engine: Engine) {
    let api = Api::start(engine, CATALOG).await;
    let key = api.issue("auto").await;
    let verdicts =
        join_all((0..16).map(async |n| api.verdict(&key, &format!("domain=site{n}.example")).await)).await;
    let count = |word: &str| verdicts.iter().filter(|verdict| *verdict == word).count();
    assert_eq!((count("valid"), count("domain_limit"), seats(&api, &key).await), (3, 13, json!(3)));
    assert_eq!(api.site("validate", json!({ "dlid": key })).await.ok()["revalidate"], 6 * 3600);
    assert!(
        api.site("validate", json!({ "dlid": api.issue("plain").await }))
            .await
            .ok()
            .get("revalidate")
            .is_none()
    );

    let key = api.issue("auto").await;
    api.upload("till", plugin("1.0")).await.ok();
    assert_eq!(
        api.get(&format!("/api/v1/licensing/download/till/1.0.zip?dlid={key}&domain=a.example")).await.status,
        200
    );
    api.site("usage", json!({ "dlid": key, "meter": "calls", "domain": "b.example" })).await.ok();
    let edd = api
        .get(&format!("/edd?edd_action=check_license&license={key}&item_name=Till&url=https://c.example"))
        .await;
    assert_eq!((&edd.json["license"], seats(&api, &key).await), (&json!("valid"), json!(3)));
    assert_eq!(
        api.site("deactivate", json!({ "dlid": key, "domain": "a.example" })).await.ok()["domains_used"],
        2
    );
    api.change(&key, json!({ "status": "suspended" })).await;
    assert_eq!(
        (api.verdict(&key, "domain=d.example").await, seats(&api, &key).await),
        ("suspended".into(), json!(2))
    );

    let key = api.issue("floating").await;
    assert_eq!(
        [api.verdict(&key, "fingerprint=one").await, api.verdict(&key, "fingerprint=two").await],
        ["valid", "machine_limit"]
    );
    api.set_time("2027-01-15T12:02:00Z");
    assert_eq!(
        [api.verdict(&key, "fingerprint=two").await, api.verdict(&key, "fingerprint=one").await],
        ["valid", "machine_limit"]
    );
}

async fn a_shop_keeps_its_own_names_for_the_fields(engine: Engine) {
    let api = Api::start(engine, CATALOG).await;
    let named = |license: Value| {
        json!(["dlid", "product_tier", "max_domains", "contact_id", "expires_at"].map(|name| &license[name]))
    };
    let new = json!({ "product_tier": "plain", "max_domains": 5, "contact_id": 42, "dlid": "first-key", "expires_at": "2031-01-31 12:00:00" });
    assert_eq!(
        named(api.send("shop", "POST /api/v1/licensing/licenses", new).await.ok()),
        json!(["first-key", "plain", 5, "42", "2031-01-31T12:00:00Z"])
    );
    let change = json!({ "product_tier": "auto", "max_domains": 7, "contact_id": "42", "dlid": "FIRST-KEY", "expires_at": "2032-01-31 08:30:00" });
    assert_eq!(
        named(api.send("shop", "PATCH /api/v1/licenses/first-key", change).await.ok()),
        json!(["first-key", "auto", 7, "42", "2032-01-31T08:30:00Z"])
    );
    assert_eq!(api.change("first-key", json!({ "dlid": "second-key" })).await["key"], "second-key");
    assert_eq!(
        [api.verdict("first-key", "").await, api.verdict("second-key", "").await],
        ["invalid_dlid", "valid"]
    );

    let other = api.issue("plain").await;
    for taken in ["first-key", "second-key"] {
        let answer = api
            .send(
                "shop",
                &format!("PATCH /api/v1/licenses/{other}"),
                json!({ "dlid": taken, "contact_id": 7 }),
            )
            .await;
        assert_eq!(answer.outcome(), (409, "already_exists"), "{taken}");
    }
    assert_eq!(
        api.change(&other, json!({ "max_domains": null })).await["contact_id"],
        Value::Null,
        "nothing was half done"
    );
    assert!(api.change(&other, json!({ "notes": "Ours" })).await.get("dlid").is_none());
    for bad in [
        json!({ "product_tier": "plain" }),
        json!({ "product_tier": "plain", "tier": "auto", "contact_id": 1 }),
    ] {
        assert_eq!(api.send("shop", "POST /api/v1/licenses", bad).await.outcome(), (400, "invalid_input"));
    }
}

async fn a_contact_id_names_one_customer(engine: Engine) {
    let api = Api::start(engine, CATALOG).await;
    let sell = async |contact: Value, email: Value| {
        api.send(
            "shop",
            "POST /api/v1/licenses",
            json!({ "tier": "plain", "contact_id": contact, "email": email }),
        )
        .await
        .ok()
    };
    let ada = sell(json!(1), Value::Null).await["customer_id"].take();
    for email in [Value::Null, json!("ada@harbor.example"), Value::Null] {
        assert_eq!(sell(json!("1"), email).await["customer_id"], ada);
    }
    assert_eq!(sell(json!(1), Value::Null).await["email"], "ada@harbor.example");

    let bo = sell(Value::Null, json!("bo@harbor.example")).await;
    let key = bo["key"].as_str().unwrap();
    assert_eq!(api.change(key, json!({ "contact_id": 2 })).await["customer_id"], bo["customer_id"]);
    assert_eq!(sell(json!(2), Value::Null).await["customer_id"], bo["customer_id"]);
    assert_eq!(api.change(key, json!({ "contact_id": 1 })).await["customer_id"], ada);
    let stranger = api.change(key, json!({ "contact_id": 3 })).await;
    assert_eq!((&stranger["email"], &stranger["contact_id"]), (&Value::Null, &json!("3")));
    assert_eq!(
        sell(json!(1), json!("cy@harbor.example")).await["email"],
        "cy@harbor.example",
        "the address decides"
    );
}

async fn only_the_routes_of_a_key_answer_other_origins(engine: Engine) {
    let api = Api::start(engine, CATALOG).await;
    let document = api.get("/openapi.json").await.ok();
    for (path, operations) in document["paths"].as_object().unwrap() {
        for (method, operation) in operations.as_object().unwrap() {
            let by_key = ["sites", "updates", "keygen"].iter().any(|tag| operation["tags"][0] == *tag);
            let (method, path) = (method.to_uppercase(), path.replace(['{', '}'], ""));
            let from_page = |method: &str| {
                api.request("", &format!("{method} {path}")).header("origin", "https://app.example")
            };
            let asking = from_page("OPTIONS").header("access-control-request-method", &method);
            let preflight =
                Answer::of(asking.header("access-control-request-headers", "authorization,keygen-version"))
                    .await;
            let answer = Answer::of(from_page(&method)).await;
            let allowed = [
                preflight.status == 200 && preflight.header("access-control-allow-methods").contains(&method),
                preflight.header("access-control-allow-headers") == "authorization,keygen-version",
                preflight.header("access-control-allow-origin") == "*",
                answer.header("access-control-allow-origin") == "*",
                answer.header("access-control-expose-headers").contains("keygen-signature"),
            ];
            assert_eq!(allowed, [by_key; 5], "{method} {path}");
            assert_eq!(answer.header("access-control-allow-credentials"), "");
        }
    }
    let page = Answer::of(api.request("", "GET /license").header("origin", "https://app.example")).await;
    assert_eq!(page.header("access-control-allow-origin"), "");
}

async fn keygens_quick_validation_and_empty_scope(engine: Engine) {
    let api = Api::start(engine, CATALOG).await;
    let key = api.issue("floating").await;
    let ask = async |line: &str| {
        Answer::of(api.request("", line).header("authorization", format!("License {key}"))).await
    };
    assert_eq!(
        ask(&format!("GET /v1/accounts/acme/licenses/{key}/actions/validate")).await.ok()["meta"]["code"],
        "VALID"
    );
    for (fingerprints, code) in [
        (json!([]), "FINGERPRINT_SCOPE_EMPTY"),
        (json!([null]), "FINGERPRINT_SCOPE_EMPTY"),
        (json!(["one"]), "VALID"),
    ] {
        let asked = json!({ "meta": { "key": key, "scope": { "fingerprints": fingerprints } } });
        let meta = api.send("", "POST /v1/licenses/actions/validate-key", asked).await.ok()["meta"].take();
        assert_eq!((&meta["code"], &meta["valid"]), (&json!(code), &json!(code == "VALID")));
    }
    assert_eq!(ask("GET /v1/machines").await.ok()["data"][0]["attributes"]["fingerprint"], "one");
    let wrong = ask("PUT /v1/accounts/acme/machines").await;
    assert_eq!((wrong.status, &wrong.json["errors"][0]["code"]), (405, &json!("METHOD_NOT_ALLOWED")));
}
