use serde_json::{Value, json};

use crate::support::*;

on_both_databases![
    a_subscription_from_purchase_to_refund,
    an_order_is_taken_once,
    an_order_needs_one_license_to_mean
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
    assert_eq!(step("12", "refund", json!({ "refunds": "1" })).await, "crm cancelled 2030-01-15");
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
