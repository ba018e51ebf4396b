use futures_util::future::join_all;
use serde_json::{Value, json};

use crate::support::*;

on_both_databases![
    a_silent_machines_seat_is_free_from_the_second_after_it_is_due,
    a_machine_without_a_clock_gets_one_first
];

const FLOATING: &str = r#"
[[tiers]]
key = "floating"
name = "Floating"
binding = "machine"
max_activations = 3
heartbeat = "10 minutes"
"#;

/// Gives the status, and the error's code or else the body.
async fn keygen(api: &Api, key: &str, line: &str, body: Value) -> (u16, Value) {
    let answer =
        Answer::of(api.request("", line).header("authorization", format!("License {key}")).json(&body)).await;
    (answer.status, answer.json.pointer("/errors/0/code").unwrap_or(&answer.json).clone())
}

async fn activate(api: &Api, key: &str, machine: &str) -> (u16, Value) {
    keygen(api, key, "POST /v1/machines", json!({ "data": { "attributes": { "fingerprint": machine } } }))
        .await
}

async fn ping(api: &Api, key: &str, machine: &str) -> (u16, Value) {
    keygen(api, key, &format!("POST /v1/machines/{machine}/actions/ping"), json!({})).await
}

async fn machines(api: &Api, key: &str) -> Vec<String> {
    let license = api.admin(&format!("GET /api/v1/licenses/{key}"), Value::Null).await;
    license["activations"]
        .as_array()
        .unwrap()
        .iter()
        .map(|one| one["fingerprint"].as_str().unwrap().to_owned())
        .collect()
}

async fn a_silent_machines_seat_is_free_from_the_second_after_it_is_due(engine: Engine) {
    let api = Api::start(engine, FLOATING).await;
    let key = api.issue("floating").await;
    for machine in ["pinging", "validating", "silent"] {
        assert_eq!(
            activate(&api, &key, machine).await.1["data"]["attributes"]["nextHeartbeat"],
            "2027-01-15T12:10:00Z"
        );
    }
    let entries = async || api.admin("GET /api/v1/sync/v1/hello", Value::Null).await["head"].take();
    let before = entries().await;

    api.set_time("2027-01-15T12:10:00Z");
    assert_eq!(
        ping(&api, &key, "pinging").await.1["data"]["attributes"]["nextHeartbeat"],
        "2027-01-15T12:20:00Z"
    );
    let verdict = api.site("validate", json!({ "dlid": key, "fingerprint": "validating" })).await.ok();
    assert_eq!(
        (&verdict["valid"], &verdict["heartbeat"], &verdict["domains_used"]),
        (&json!(true), &json!(600), &json!(3))
    );
    assert_eq!(activate(&api, &key, "waiting").await, (422, json!("MACHINE_LIMIT_EXCEEDED")));
    assert!(before.is_number() && entries().await == before, "heartbeats stay off the history");

    api.set_time("2027-01-15T12:10:01Z");
    let asked = json!({ "meta": { "key": key, "scope": { "fingerprint": "silent" } } });
    assert_eq!(
        keygen(&api, &key, "POST /v1/licenses/actions/validate-key", asked).await.1["meta"]["code"],
        "HEARTBEAT_DEAD"
    );
    let dead = keygen(&api, &key, "GET /v1/machines?status=DEAD", Value::Null).await.1["data"].take();
    assert_eq!(
        (dead.as_array().unwrap().len(), &dead[0]["attributes"]["fingerprint"]),
        (1, &json!("silent"))
    );
    assert_eq!(api.site("validate", json!({ "dlid": key })).await.ok()["domains_used"], 2);
    assert_eq!(ping(&api, &key, "silent").await, (422, json!("MACHINE_HEARTBEAT_DEAD")));
    assert_eq!(ping(&api, &key, "silent").await.0, 404);
    assert_eq!(activate(&api, &key, "waiting").await.0, 201);

    api.set_time("2027-01-15T12:20:01Z");
    assert_eq!(activate(&api, &key, "pinging").await.0, 201);
    assert_eq!(api.verdict(&key, "fingerprint=validating").await, "not_activated");
    api.set_time("2027-01-15T12:20:02Z");
    api.server.run_jobs().await.unwrap();
    assert_eq!(machines(&api, &key).await, ["pinging"]);
}

async fn a_machine_without_a_clock_gets_one_first(engine: Engine) {
    let api = Api::start(engine, &FLOATING.replace("heartbeat", "# heartbeat")).await;
    let key = api.issue("floating").await;
    for machine in ["a", "b", "c"] {
        activate(&api, &key, machine).await;
    }
    assert_eq!(ping(&api, &key, "a").await.1["data"]["attributes"]["requireHeartbeat"], false);
    api.set_time("2027-03-01T12:00:00Z");
    api.admin("POST /api/v1/product-tiers", json!({ "tier_key": "floating", "heartbeat": "1 minute" })).await;
    assert_eq!(activate(&api, &key, "d").await.0, 422);
    api.set_time("2027-03-01T12:01:00Z");
    assert_eq!(ping(&api, &key, "b").await.0, 200);
    api.set_time("2027-03-01T12:01:01Z");
    assert_eq!(activate(&api, &key, "d").await.0, 201);
    assert_eq!(machines(&api, &key).await, ["b", "d"]);

    for wrong in
        [json!({ "heartbeat": "30 seconds" }), json!({ "heartbeat": "soon" }), json!({ "binding": "domain" })]
    {
        let mut tier = wrong;
        tier["tier_key"] = "floating".into();
        assert_eq!(api.send("admin", "POST /api/v1/product-tiers", tier).await.status, 400);
    }
}

#[tokio::test(flavor = "multi_thread")]
async fn of_32_machines_that_race_on_two_replicas_exactly_3_get_a_floating_seat() {
    let first = Api::start(Engine::Postgres, FLOATING).await;
    let second = first.beside(first.options.clone()).await;
    let (key, replicas) = (first.issue("floating").await, [&first, &second]);
    // In each later round, the winners of the one before have just fallen silent, and ping too late.
    let mut winners = Vec::<String>::new();
    for now in ["2027-01-15T12:00:00Z", "2027-01-15T12:10:01Z", "2027-01-15T12:20:02Z"] {
        first.set_time(now);
        let names = Vec::from_iter((0..32).map(|n| format!("machine-{n}-{now}")));
        let racing =
            join_all(names.iter().enumerate().map(|(n, name)| activate(replicas[n % 2], &key, name)));
        let late = join_all(winners.iter().map(|name| ping(&second, &key, name)));
        let (answers, pings) = tokio::join!(racing, late);
        assert!(pings.iter().all(|(status, _)| [404, 422].contains(status)), "{pings:?}");
        let count = |wanted| answers.iter().filter(|(status, _)| *status == wanted).count();
        assert_eq!((count(201), count(422)), (3, 29));
        winners = machines(&second, &key).await;
        assert!(winners.len() == 3 && winners.iter().all(|name| names.contains(name)));
    }
}
