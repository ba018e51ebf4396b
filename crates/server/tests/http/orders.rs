use keydesk_core::{
    command::{Command, Swap},
    license::LicenseEdit,
};
use serde_json::{Value, json};

use crate::support::*;

on_both_databases![
    a_subscription_from_purchase_to_refund,
    an_order_is_taken_once,
    an_order_needs_one_license_to_mean,
    every_shared_case_holds,
    an_id_never_gives_someone_elses_key,
    a_paid_order_is_never_refused_over_an_optional_field,
    a_shop_finds_the_live_license_also_by_a_replaced_key,
    a_shop_reads_the_tiers_and_one_customers_licenses,
];

async fn order(api: &Api, id: &str, event: &str, mut fields: Value) -> Answer {
    (fields["id"], fields["event"]) = (id.into(), event.into());
    fields.as_object_mut().unwrap().entry("email").or_insert("ops@harbor.example".into());
    api.send("shop", "POST /api/v1/licensing/orders", fields).await
}

async fn a_subscription_from_purchase_to_refund(engine: Engine) {
    let api = Api::start(engine, SUITE).await;
    let step = async |id, event, fields| {
        let license = order(&api, id, event, fields).await.ok();
        format!(
            "{} {} {}",
            license["tier"].as_str().unwrap(),
            license["status"].as_str().unwrap(),
            &license["expires_at"].as_str().unwrap()[..10]
        )
    };
    assert_eq!(
        step("1", "purchase", json!({ "tier": "crm", "total": "99.00" })).await,
        "crm active 2028-01-15"
    );
    assert_eq!(
        step("2", "upgrade", json!({ "tier": "pos", "email": "OPS@harbor.example" })).await,
        "pos active 2028-01-15"
    );
    assert_eq!(step("3", "payment_failed", json!({})).await, "pos suspended 2028-01-15");
    assert_eq!(step("4", "renewal", json!({})).await, "pos active 2029-01-15");
    assert_eq!(step("5", "renewal", json!({})).await, "pos active 2030-01-15");
    assert_eq!(step("6", "refund", json!({ "refunds": 4 })).await, "pos active 2029-01-15");
    assert_eq!(order(&api, "7", "refund", json!({ "refunds": "4" })).await.outcome(), (409, "conflict"));
    assert_eq!(step("8", "refund", json!({ "refunds": "2" })).await, "crm active 2029-01-15");

    // A suspension by staff outlasts a payment, whichever came first.
    let key = order(&api, "9", "payment_failed", json!({})).await.ok()["key"].as_str().unwrap().to_owned();
    api.change(&key, json!({ "status": "suspended" })).await;
    step("10", "payment_failed", json!({ "dlid": key })).await;
    assert_eq!(step("11", "renewal", json!({ "dlid": key })).await, "crm suspended 2030-01-15");
    api.change(&key, json!({ "status": "active" })).await;
    assert_eq!(step("12", "refund", json!({ "refunds": "1" })).await, "crm active 2029-01-15");
    assert_eq!(step("13", "refund", json!({ "order": "5" })).await, "crm active 2028-01-15");
    assert_eq!(step("14", "refund", json!({ "order": "11" })).await, "crm cancelled 2027-01-15");
}

async fn an_order_is_taken_once(engine: Engine) {
    let api = Api::start(engine, SUITE).await;
    for (id, event) in [("1", "purchase"), ("2", "renewal")] {
        let answers =
            futures_util::future::join_all((0..8).map(|_| order(&api, id, event, json!({ "tier": "crm" }))))
                .await;
        assert!(answers.iter().all(|answer| answer.status == 200 && answer.json == answers[0].json));
    }
    let list = api.admin("GET /api/v1/licenses", Value::Null).await;
    assert_eq!(
        (&list["total"], &list["licenses"][0]["expires_at"]),
        (&json!(1), &json!("2029-01-15T23:59:59Z"))
    );
    assert_eq!(order(&api, "1", "refund", json!({ "refunds": "1" })).await.outcome(), (409, "conflict"));
}

async fn an_order_needs_one_license_to_mean(engine: Engine) {
    let api = Api::start(engine, SUITE).await;
    assert_eq!(order(&api, "1", "renewal", json!({})).await.outcome(), (404, "not_found"));
    let (first, _) = (api.issue("crm").await, api.issue("pos").await);
    for (event, fields, outcome) in [
        ("renewal", json!({}), (409, "conflict")),
        ("upgrade", json!({ "tier": "erp" }), (409, "conflict")),
        ("upgrade", json!({ "dlid": first }), (400, "unknown_tier")),
        ("renewal", json!({ "dlid": "nothing" }), (404, "not_found")),
        ("refund", json!({}), (400, "invalid_input")),
        ("refund", json!({ "refunds": "never" }), (404, "not_found")),
        ("purchase", json!({ "tier": "crm", "email": "" }), (400, "invalid_input")),
        ("gift", json!({}), (400, "invalid_input")),
    ] {
        assert_eq!(order(&api, "1", event, fields).await.outcome(), outcome, "{event}");
    }
    assert_eq!(
        order(&api, "1", "renewal", json!({ "dlid": first })).await.ok()["key"],
        json!(first),
        "a refusal does not use the id up"
    );
}

async fn every_shared_case_holds(engine: Engine) {
    let api = Api::start(engine, SUITE).await;
    let cases: Value =
        serde_json::from_str(include_str!("../../../../tests/fixtures/cases/orders.json")).unwrap();
    for (n, case) in cases["cases"].as_array().unwrap().iter().enumerate() {
        let mut license = Value::Null;
        for step in case["orders"].as_array().unwrap() {
            let mut fields = json!({ "tier": "crm", "shop": n, "email": format!("buyer{n}@harbor.example") });
            fields.as_object_mut().unwrap().extend(step[2].as_object().cloned().unwrap_or_default());
            if let Some(minutes) = fields["minutes_ago"].as_i64() {
                fields["at"] = json!(at("2027-01-15T12:00:00Z") - chrono::TimeDelta::minutes(minutes));
            }
            license = order(&api, step[0].as_str().unwrap(), step[1].as_str().unwrap(), fields).await.ok();
        }
        let expiry = case["years"].as_i64().map(|years| format!("{}-01-15T23:59:59Z", 2027 + years));
        for (field, expected) in
            [("status", &case["status"]), ("tier", &case["tier"]), ("expires_at", &json!(expiry))]
        {
            assert!(expected.is_null() || license[field] == *expected, "{}: {license}", case["name"]);
        }
    }
}

async fn an_id_never_gives_someone_elses_key(engine: Engine) {
    let api = Api::start(engine, SUITE).await;
    let first = order(&api, "1001", "purchase", json!({ "tier": "crm" })).await.ok();
    order(&api, "1002", "renewal", json!({})).await.ok();
    order(&api, "1003", "dispute", json!({ "order": 1001 })).await.ok();
    let other = api.issue_with(json!({ "tier": "crm", "email": "b@two.example" })).await;
    for (id, event, fields) in [
        ("1001", "purchase", json!({ "tier": "crm", "email": "b@two.example" })),
        ("1001", "purchase", json!({ "tier": "pos" })),
        ("1002", "renewal", json!({ "email": "b@two.example" })),
        ("1002", "renewal", json!({ "dlid": other })),
        ("1003", "dispute", json!({ "order": 1002 })),
    ] {
        assert_eq!(order(&api, id, event, fields).await.outcome(), (409, "conflict"), "{id}");
    }
    let again =
        order(&api, "1001", "purchase", json!({ "tier": "CRM", "email": "OPS@harbor.example" })).await.ok();
    assert_eq!(again["key"], first["key"]);

    let refund = json!({ "shop": "second", "order": "1001" });
    assert_eq!(order(&api, "9", "refund", refund.clone()).await.outcome(), (404, "not_found"));
    let second = order(
        &api,
        "1001",
        "purchase",
        json!({ "shop": "second", "tier": "crm", "email": "c@three.example" }),
    )
    .await
    .ok();
    assert_ne!(second["key"], first["key"]);
    let refunded = order(&api, "9", "refund", refund).await.ok();
    assert_eq!((&refunded["key"], &refunded["status"]), (&second["key"], &json!("cancelled")));
}

async fn a_paid_order_is_never_refused_over_an_optional_field(engine: Engine) {
    let api = Api::start(engine, SUITE).await;
    let orders_of = async |license: &Value| {
        let route = format!("GET /api/v1/licenses/{}/orders", license["id"].as_str().unwrap());
        api.send("shop", &route, Value::Null).await.ok()["orders"].take()
    };
    let good = json!({
        "tier": "erp", "name": "Harbor\tSupplies\r\nLtd", "org": 77, "domain": "*.harbor.example", "quantity": "2", "amount": 39800,
        "currency": "eur", "at": "2027-01-10 08:00:00", "expires_at": "2027-12-31",
    });
    let license = order(&api, "1", "purchase", good).await.ok();
    assert_eq!(
        json!([
            license["name"],
            license["org"],
            license["allowed_domains"],
            license["max_activations"],
            license["expires_at"]
        ]),
        json!(["Harbor Supplies Ltd", "77", ["*.harbor.example"], 6, "2027-12-31T23:59:59Z"])
    );
    let booked = &orders_of(&license).await[0];
    assert_eq!(
        json!([booked["at"], booked["amount"], booked["currency"], booked["ignored"]]),
        json!(["2027-01-10T08:00:00Z", 39800, "EUR", []])
    );
    let renewed =
        order(&api, "2", "renewal", json!({ "expires_at": "2028-06-30", "quantity": 3 })).await.ok();
    assert_eq!(
        json!([renewed["expires_at"], renewed["max_activations"]]),
        json!(["2028-06-30T23:59:59Z", 9])
    );

    let bad = json!({
        "tier": "crm", "name": { "first": "A" }, "org": "another", "domain": "not a domain", "quantity": 0, "amount": "99.00", "currency": "euros",
        "at": "yesterday", "expires_at": "31/12/2027", "max_activations": 0, "notify": "maybe", "shop": ["x"], "order": { "id": 3 },
    });
    let license = order(&api, "3", "purchase", bad).await.ok();
    assert_eq!(
        json!([license["status"], license["expires_at"], license["max_activations"]]),
        json!(["active", "2028-01-15T23:59:59Z", 1])
    );
    let mut ignored: Vec<String> =
        serde_json::from_value(orders_of(&license).await[0]["ignored"].take()).unwrap();
    ignored.sort();
    assert_eq!(
        ignored.join(" "),
        "amount at currency domain expires_at max_activations name notify org quantity shop"
    );
}

async fn a_shop_finds_the_live_license_also_by_a_replaced_key(engine: Engine) {
    let api = Api::start(engine, SUITE).await;
    order(&api, "1", "purchase", json!({ "tier": "crm" })).await.ok();
    order(&api, "2", "refund", json!({ "refunds": "1" })).await.ok();
    let live = order(&api, "3", "purchase", json!({ "tier": "pos" })).await.ok();
    assert_eq!(order(&api, "4", "renewal", json!({})).await.ok()["key"], live["key"]);

    let (license, old) = (serde_json::from_value(live["id"].clone()).unwrap(), live["key"].as_str().unwrap());
    let key = Swap::new(old.parse().unwrap(), "a-new-key-in-its-place".parse().unwrap());
    assert_eq!(api.push("support", Command::License(LicenseEdit::Rekey { license, key })).await, "committed");
    let renewed = order(&api, "5", "renewal", json!({ "dlid": old })).await.ok();
    assert_eq!(
        json!([renewed["key"], renewed["expires_at"]]),
        json!(["a-new-key-in-its-place", "2030-01-15T23:59:59Z"])
    );
    assert_eq!(api.verdict(old, "").await, "invalid_dlid");
    assert_eq!(
        api.site("activate", json!({ "dlid": old, "domain": "x.example" })).await.outcome(),
        (403, "invalid_dlid")
    );
}

async fn a_shop_reads_the_tiers_and_one_customers_licenses(engine: Engine) {
    let api = Api::start(engine, SUITE).await;
    let key = api.issue_with(json!({ "tier": "crm", "org": "org_7" })).await;
    api.issue_with(json!({ "tier": "crm", "org": "ORG_7", "email": "b@two.example" })).await;
    api.issue_with(json!({ "tier": "crm", "org": "org_77", "email": "c@three.example" })).await;
    let get = async |route: &str| api.send("shop", &format!("GET /api/v1/{route}"), Value::Null).await;
    for filter in ["email=OPS@harbor.example", "org=org_7"] {
        let list = get(&format!("licenses?{filter}")).await.ok();
        assert_eq!(json!([list["total"], list["licenses"][0]["key"]]), json!([1, key]));
    }
    for filter in ["", "tier=crm", "email=", "org=%20"] {
        assert_eq!(get(&format!("licenses?{filter}")).await.outcome(), (403, "forbidden"));
    }
    assert_eq!(get("product-tiers").await.ok()[1]["tier_key"], "crm");
}
