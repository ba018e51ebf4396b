use std::sync::{Arc, Mutex};

use axum::http::{HeaderMap, StatusCode};
use serde_json::{Value, json};

use crate::support::*;

on_both_databases![
    every_change_is_delivered_once_with_two_replicas,
    a_failed_call_is_retried_after_a_restart_until_it_is_given_up
];

#[derive(Clone, Default)]
struct Receiver {
    /// Each call's id and event.
    calls: Arc<Mutex<Vec<(String, Value)>>>,
    status: Arc<Mutex<StatusCode>>,
}

impl Receiver {
    /// Gives the webhook's id too.
    async fn of(api: &Api) -> (Self, String) {
        let (receiver, listener) =
            (Self::default(), tokio::net::TcpListener::bind("127.0.0.1:0").await.unwrap());
        let webhook = api
            .admin(
                "POST /api/v1/webhooks",
                json!({ "url": format!("http://{}/hook", listener.local_addr().unwrap()) }),
            )
            .await;
        let own = receiver.clone();
        let receive = async move |headers: HeaderMap, axum::Json(event): axum::Json<Value>| {
            own.calls.lock().unwrap().push((headers["webhook-id"].to_str().unwrap().to_owned(), event));
            (*own.status.lock().unwrap(), [("location", "/elsewhere")])
        };
        tokio::spawn(async { axum::serve(listener, axum::Router::new().fallback(receive)).await });
        (receiver, webhook["id"].as_str().unwrap().to_owned())
    }

    fn calls(&self) -> Vec<(String, Value)> {
        self.calls.lock().unwrap().clone()
    }
}

async fn newest(api: &Api) -> Value {
    api.admin("GET /api/v1/deliveries", Value::Null).await[0].take()
}

async fn every_change_is_delivered_once_with_two_replicas(engine: Engine) {
    let first = Api::start(engine, SUITE).await;
    let (second, (receiver, _)) = (first.beside(first.options.clone()).await, Receiver::of(&first).await);
    let key = first.issue("crm").await;
    second.change(&key, json!({ "tier": "pos", "notes": "Upgraded" })).await;
    second.site("activate", json!({ "dlid": key, "domain": "a.example" })).await.ok();
    first
        .send(
            "admin",
            &format!("PATCH /api/v1/licenses/{key}"),
            json!({ "tier": "erp", "expires_at": "refused" }),
        )
        .await;
    first.apply("[[products]]\ncode = 'new'\nname = 'New'").await;
    tokio::try_join!(first.server.run_jobs(), second.server.run_jobs()).unwrap();
    eventually("all are sent", async || {
        !first.admin("GET /api/v1/deliveries", Value::Null).await.to_string().contains("pending")
    })
    .await;

    let mut calls = receiver.calls();
    calls.sort_by(|a, b| a.0.cmp(&b.0));
    let types: Vec<_> = calls.iter().map(|(_, event)| event["type"].as_str().unwrap()).collect();
    assert_eq!(
        types,
        ["license.issued", "license.tier_changed", "license.updated", "license.activated", "catalog.updated"]
    );
    let data = &calls[1].1["data"];
    assert_eq!(
        (&data["license"]["key"], &data["license"]["notes"], &data["differences"]),
        (&json!(key), &json!(""), &json!([{ "field": "Tier", "from": "crm", "to": "pos" }]))
    );
    assert!(!first.admin("GET /api/v1/webhooks", Value::Null).await.to_string().contains("whsec_"));
}

async fn a_failed_call_is_retried_after_a_restart_until_it_is_given_up(engine: Engine) {
    let mut api = Api::start(engine, SUITE).await;
    let (receiver, webhook) = Receiver::of(&api).await;
    *receiver.status.lock().unwrap() = StatusCode::TEMPORARY_REDIRECT;
    api.issue("crm").await;
    eventually("the first try fails", async || newest(&api).await["attempts"] == 1).await;
    assert_eq!(
        (&newest(&api).await["due_at"], receiver.calls().len()),
        (&json!("2027-01-15T12:00:05Z"), 1),
        "a redirect is not followed"
    );
    api.stop().await;

    let api = api.beside(api.options.clone()).await;
    for attempts in 2..=10 {
        api.set_time(newest(&api).await["due_at"].as_str().unwrap());
        api.server.run_jobs().await.unwrap();
        eventually("it is tried again", async || newest(&api).await["attempts"] == attempts).await;
    }
    let failed = newest(&api).await;
    assert_eq!(
        (&failed["state"], &failed["last_error"]),
        (&json!("failed"), &json!("It answered 307 Temporary Redirect."))
    );
    let again = format!("POST /api/v1/deliveries/{}/retry", failed["id"].as_str().unwrap());
    *receiver.status.lock().unwrap() = StatusCode::NO_CONTENT;
    api.admin(&again, Value::Null).await;
    eventually("it is sent by hand", async || newest(&api).await["state"] == "sent").await;
    assert!(receiver.calls().len() == 11 && receiver.calls().iter().all(|call| *call == receiver.calls()[0]));

    api.admin(&format!("DELETE /api/v1/webhooks/{webhook}"), Value::Null).await;
    api.admin(&again, Value::Null).await;
    eventually("it is dropped", async || newest(&api).await["state"] == "dropped").await;
    assert_eq!(
        api.send("admin", "POST /api/v1/webhooks", json!({ "url": "http://hooks.invalid/" })).await.outcome(),
        (400, "invalid_input")
    );
}
