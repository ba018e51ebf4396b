//! What keeps a busy server quick and small must change none of its answers.

use futures_util::future::join_all;
use keydesk_store::{
    Database,
    central::{AttemptBatch, Central},
};
use serde_json::{Value, json};

use crate::support::*;

on_both_databases![
    orders_that_arrive_together_are_each_taken_once,
    changed_licenses_return_to_memory_unasked,
    the_lists_total_follows_every_change,
    packing_the_validation_log_keeps_each_attempt_in_its_place,
    a_packed_row_shows_no_attempt_that_is_too_old,
    a_meter_outlasts_its_window_and_little_more,
];

async fn store(api: &Api) -> Database<Central> {
    match &api.options.database {
        Some(url) => Database::postgres(url, false).await,
        None => Database::sqlite(&api.options.data.join("server.db")).await,
    }
    .unwrap()
}

async fn total(api: &Api, query: &str) -> Value {
    api.admin(&format!("GET /api/v1/licenses?{query}"), Value::Null).await["total"].take()
}

async fn orders_that_arrive_together_are_each_taken_once(engine: Engine) {
    let api = Api::start(engine, SUITE).await;
    let send = async |id: String, event: &str, buyer: usize, tier: &str, key: Option<String>| {
        let order =
            json!({ "id": id, "event": event, "email": format!("buyer{buyer}@shop.example"), "tier": tier });
        let request = api.request("shop", "POST /api/v1/licensing/orders").json(&order);
        Answer::of(key.into_iter().fold(request, |request, key| request.header("idempotency-key", key))).await
    };
    // Twenty new buyers each buy twice, each order comes twice, and refusals lie between them.
    let purchases = (0..100).map(|n| match n % 5 {
        0 | 1 => send(format!("a{}", n / 5), "purchase", n / 5, "crm", None),
        2 | 3 => send(format!("b{}", n / 5), "purchase", n / 5, "pos", Some(format!("key{}", n / 5))),
        _ => send(format!("c{}", n / 5), "purchase", n / 5, "no-such-tier", None),
    });
    let answers = join_all(purchases).await;
    for five in answers.chunks(5) {
        assert_eq!(Vec::from_iter(five.iter().map(|one| one.outcome().1)), ["", "", "", "", "unknown_tier"]);
        assert_eq!((&five[0].json["key"], &five[2].json), (&five[1].json["key"], &five[3].json));
        assert_ne!(five[0].json["key"], five[2].json["key"]);
        assert_eq!(five[0].json["customer_id"], five[2].json["customer_id"]);
        assert_ne!(five[2].header("idempotent-replayed"), five[3].header("idempotent-replayed"));
    }
    assert_eq!([total(&api, "").await, total(&api, "tier=pos").await], [40, 20]);

    let key = send("d".into(), "purchase", 99, "crm", None).await.ok()["key"].as_str().unwrap().to_owned();
    let renewals = join_all((0..10).map(|n| send(format!("r{}", n / 2), "renewal", 99, "", None))).await;
    assert!(renewals.iter().all(|one| one.status == 200));
    assert_eq!(api.change(&key, json!({})).await["expires_at"], "2033-01-15T23:59:59Z");
    assert!(api.server.verify_history().await.unwrap().valid);
}

async fn changed_licenses_return_to_memory_unasked(engine: Engine) {
    let api = Api::start(engine, SUITE).await;
    let cached = async || {
        api.server.run_jobs().await.unwrap();
        let metrics = api.get("/metrics").await.text();
        metrics.lines().find_map(|line| line.strip_prefix("keydesk_cached_licenses ")).unwrap().to_owned()
    };
    let plain = api.issue_with(json!({ "tier": "crm", "max_activations": 2, "expires_at": "never" })).await;
    let unusual = api.issue("crm").await;
    assert_eq!(cached().await, "2");
    for domain in ["a.example", "b.example"] {
        api.site("activate", json!({ "dlid": plain, "domain": domain })).await.ok();
    }
    api.change(&unusual, json!({ "status": "suspended" })).await;
    assert_eq!(cached().await, "2");
    let verdicts = [
        api.verdict(&plain, "domain=b.example").await,
        api.verdict(&plain, "domain=c.example").await,
        api.verdict(&unusual, "").await,
    ];
    assert_eq!(verdicts, ["valid", "domain_limit", "suspended"]);
}

async fn the_lists_total_follows_every_change(engine: Engine) {
    let api = Api::start(engine, SUITE).await;
    let totals =
        async || [total(&api, "").await, total(&api, "tier=crm").await, total(&api, "tier=pos").await];
    assert_eq!(totals().await, [0, 0, 0]);
    let keys = [api.issue("crm").await, api.issue("crm").await];
    api.change(&keys[0], json!({ "tier": "pos" })).await;
    api.change(&keys[1], json!({ "status": "revoked" })).await;
    assert_eq!(totals().await, [2, 1, 1]);

    api.issue("pos").await;
    assert_eq!(totals().await, [3, 1, 2]);
    let mut tx = store(&api).await.read().await.unwrap();
    let last = tx.commits_after(keydesk_store::Journal::Commits, 0, 100).await.unwrap().pop().unwrap();
    let undo = keydesk_core::command::Command::Undo { change: last.entry().unwrap().envelope.id };
    assert_eq!(api.push("admin", undo).await, "committed");
    assert_eq!(totals().await, [2, 1, 1]);
}

async fn packing_the_validation_log_keeps_each_attempt_in_its_place(engine: Engine) {
    const WRITES: i64 = 210;
    let api = Api::start(engine, SUITE).await;
    let (store, start) = (store(&api).await, at("2027-01-14T22:00:00Z"));
    let mut tx = store.write().await.unwrap();
    for minute in 0..WRITES {
        let batches = (0..257).map(|share| AttemptBatch { lines: format!("{share} {minute}\n"), count: 1 });
        tx.log_attempts(batches.collect(), start + chrono::TimeDelta::minutes(minute)).await.unwrap();
    }
    tx.commit().await.unwrap();
    api.server.run_jobs().await.unwrap();

    let mut tx = store.read().await.unwrap();
    assert_eq!(tx.last_attempt().await.unwrap(), WRITES * 257);
    let rows = tx.attempts(7, start).await.unwrap();
    // One row for each of two days, and the 15 writes that came after the first 50,000 attempts.
    assert_eq!(rows.len(), 2 + 15);
    let lines = Vec::from_iter(rows.iter().flat_map(|row| row.lines().rev()));
    assert_eq!(lines, Vec::from_iter((0..WRITES).rev().map(|minute| format!("7 {minute}"))));
    let today = tx.attempts(7, at("2027-01-15T00:00:00Z")).await.unwrap();
    assert_eq!(today.concat().lines().count(), 90);
}

async fn a_packed_row_shows_no_attempt_that_is_too_old(engine: Engine) {
    let api = Api::with(engine, SUITE, |options| options.log_days = 1).await;
    let license = api.admin(&format!("GET /api/v1/licenses/{}", api.issue("crm").await), Value::Null).await;
    let id = license["id"].as_str().unwrap();
    let (early, late) = (at("2027-01-14T11:00:00Z"), at("2027-01-14T13:00:00Z"));
    let lines = [(early, "early.example"), (late, "late.example")].map(|(at, site)| {
        format!("{id}\t{}\tvalidate\tnot_activated\t\t{site}\t127.0.0.1\n", at.timestamp())
    });
    let mut batches =
        Vec::from_iter((0..u8::from_str_radix(&id[34..], 16).unwrap()).map(|_| AttemptBatch::default()));
    batches.push(AttemptBatch { lines: lines.concat(), count: 2 });
    let mut tx = store(&api).await.write().await.unwrap();
    tx.log_attempts(batches, late).await.unwrap();
    tx.commit().await.unwrap();

    let attempts =
        api.admin(&format!("GET /api/v1/licenses/{id}/activity"), Value::Null).await["attempts"].take();
    assert_eq!((&attempts[0]["site"], &attempts[1]), (&json!("late.example"), &Value::Null));
    for (site, count) in [("early.example", 0), ("late.example", 1)] {
        let refusals = api.admin(&format!("GET /api/v1/refusals?site={site}"), Value::Null).await;
        assert_eq!(refusals.as_array().unwrap().len(), count, "{site}");
    }
}

async fn a_meter_outlasts_its_window_and_little_more(engine: Engine) {
    let catalog = "[[tiers]]\nkey = 'day'\nname = 'Day'\nquotas.calls = { limit = 9, per = 'day' }\n\
                   [[tiers]]\nkey = 'month'\nname = 'Month'\nquotas.calls = { limit = 9, per = 'month' }";
    let api = Api::start(engine, catalog).await;
    let key = api.issue("day").await;
    let used = async |now: &str, amount: i64| {
        api.set_time(now);
        api.server.run_jobs().await.unwrap();
        api.site("usage", json!({ "dlid": key, "meter": "calls", "amount": amount })).await.ok()["used"]
            .take()
    };
    assert_eq!([used("2027-02-02T00:00:00Z", 1).await, used("2027-02-02T23:59:59Z", 1).await], [1, 2]);
    assert_eq!([used("2027-02-03T02:00:00Z", 0).await, used("2027-02-02T12:00:00Z", 0).await], [0, 0]);

    // On the first of a month, a day on the other tier must not shorten the month's count.
    for (tier, count) in [("month", 1), ("day", 2)] {
        api.change(&key, json!({ "tier": tier })).await;
        assert_eq!(used("2027-03-01T12:00:00Z", 1).await, count);
    }
    api.change(&key, json!({ "tier": "month" })).await;
    assert_eq!(used("2027-03-31T23:59:59Z", 1).await, 3);
}
