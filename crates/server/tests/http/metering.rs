use serde_json::{Value, json};

use crate::support::*;

on_both_databases![
    a_quota_warns_refuses_and_starts_anew,
    only_a_working_license_is_metered,
    a_total_falls_and_not_below_zero
];

async fn a_quota_warns_refuses_and_starts_anew(engine: Engine) {
    let api = Api::start(engine, SELF_HOSTED).await;
    let key = api.issue_with(json!({ "tier": "metered", "expires_at": "never" })).await;
    let count = async |amount: i64| {
        api.site("usage", json!({ "dlid": key, "meter": "api_calls", "amount": amount })).await
    };
    assert_eq!(count(101).await.outcome(), (429, "usage_limit"));
    for (amount, remaining, warning) in [(79, 21, Value::Null), (1, 20, json!(80)), (15, 5, json!(90))] {
        let counted = count(amount).await.ok();
        assert_eq!((&counted["remaining"], &counted["warning"]), (&json!(remaining), &warning));
    }
    assert_eq!(count(6).await.outcome(), (429, "usage_limit"));
    assert_eq!(
        count(5).await.ok(),
        json!({ "meter": "api_calls", "used": 100, "remaining": 0, "limit": 100, "per": "month", "warning": 100 })
    );
    assert_eq!(
        [api.verdict(&key, "").await, api.verdict(&key, "meter=bandwidth_mb").await],
        ["usage_limit", "valid"]
    );
    api.site("usage", json!({ "dlid": key, "meter": "bandwidth_mb" })).await.ok();
    let usage = api.admin(&format!("GET /api/v1/licenses/{key}/activity"), Value::Null).await["usage"].take();
    assert_eq!(
        (&usage["api_calls"]["used"], &usage["bandwidth_mb"]["remaining"]),
        (&json!(100), &json!(4999))
    );

    api.set_time("2027-01-31T23:59:59Z");
    api.server.run_jobs().await.unwrap();
    assert_eq!(count(1).await.status, 429);
    api.set_time("2027-02-01T00:00:00Z");
    assert_eq!(count(1).await.ok()["remaining"], 99);
    api.change(&key, json!({ "tier": "enterprise" })).await;
    assert_eq!(count(5000).await.ok()["remaining"], -1, "an upgrade to a tier without the quota lifts it");
}

async fn only_a_working_license_is_metered(engine: Engine) {
    let api = Api::start(engine, SELF_HOSTED).await;
    let key = api.issue("metered").await;
    for (meter, amount, outcome) in [
        ("api_calls", json!(-1), 400),
        ("api_calls", json!(1.5), 400),
        ("api_call", json!(1), 400),
        ("api_calls", json!(i64::MAX), 429),
    ] {
        assert_eq!(
            api.site("usage", json!({ "dlid": key, "meter": meter, "amount": amount })).await.outcome().0,
            outcome,
            "{meter} {amount}"
        );
    }
    api.change(&key, json!({ "status": "suspended" })).await;
    assert_eq!(
        api.site("usage", json!({ "dlid": key, "meter": "api_calls" })).await.outcome(),
        (403, "suspended")
    );
    assert_eq!(api.site("validate", json!({ "dlid": key })).await.ok()["usage"]["api_calls"]["used"], 0);
}

async fn a_total_falls_and_not_below_zero(engine: Engine) {
    let api = Api::start(
        engine,
        "[[tiers]]\nkey = 'disk'\nname = 'Disk'\nquotas.storage_mb = { limit = 100, per = 'total' }",
    )
    .await;
    let key = api.issue("disk").await;
    let at_zero = api.site("usage", json!({ "dlid": key, "meter": "storage_mb", "amount": -5 })).await;
    assert_eq!(at_zero.outcome(), (400, "invalid_input"));
    for (amount, used) in [(100, 100), (-15, 85), (10, 95), (i64::MIN, 0), (1, 1)] {
        let counted =
            api.site("usage", json!({ "dlid": key, "meter": "storage_mb", "amount": amount })).await.ok();
        assert_eq!((&counted["used"], &counted["remaining"]), (&json!(used), &json!(100 - used)), "{amount}");
        assert_eq!(api.verdict(&key, "").await, if used == 100 { "usage_limit" } else { "valid" });
    }
}
