use std::time::Duration;

use keydesk_core::{
    command::{Command, Swap},
    license::{Amendment, LicenseEdit},
};
use serde_json::json;
use tokio::io::{AsyncReadExt, AsyncWriteExt};

use crate::support::*;

on_both_databases![
    guessing_is_limited_and_paying_customers_are_not,
    a_forwarded_address_is_believed_only_from_a_trusted_proxy,
    a_malformed_request_gets_a_code_and_a_message,
    a_slow_request_is_ended_and_one_under_way_outlives_a_shutdown,
];

async fn guessing_is_limited_and_paying_customers_are_not(engine: Engine) {
    let api = Api::start(engine, SUITE).await;
    let (long, short) =
        (api.issue("crm").await, api.issue_with(json!({ "tier": "crm", "key": "AB12-CD34" })).await);
    for n in 0..60 {
        assert_eq!(
            [api.verdict(&short, "").await, api.verdict(&long, "product=pos").await],
            ["valid", "no_entitlement"]
        );
        assert_eq!(api.verdict(&format!("guess-{n}"), "").await, "invalid_dlid");
    }
    api.set_time("2027-01-15T12:00:45Z");
    for (route, key) in [("validate", "one-more"), ("activate", "one-more"), ("validate", &short)] {
        let answer = api.site(route, json!({ "dlid": key, "domain": "a.example" })).await;
        assert_eq!(
            (answer.outcome(), answer.header("retry-after")),
            ((429, "rate_limited"), "15"),
            "{route} {key}"
        );
    }
    assert_eq!(api.verdict(&long, "").await, "valid");
    assert_eq!(api.get("/api/v1/licensing/updates/crm.xml?dlid=one-more").await.status, 200);
    api.set_time("2027-01-15T12:01:00Z");
    assert_eq!([api.verdict("one-more", "").await, api.verdict(&short, "").await], ["invalid_dlid", "valid"]);
    let metrics = api.get("/metrics").await.text();
    assert!(
        metrics.contains("keydesk_attempts_total{result=\"no_entitlement\"} 60") && !metrics.contains(&long),
        "{metrics}"
    );
}

async fn a_forwarded_address_is_believed_only_from_a_trusted_proxy(engine: Engine) {
    // These addresses appear in headers only. Every request goes to the test's own server.
    let direct = Api::start(engine, SUITE).await;
    let key = direct.issue("crm").await;
    let license = direct.change(&key, json!({})).await["id"].as_str().unwrap().parse().unwrap();
    let allowed_ips = Some(Swap::new(Vec::new(), vec!["203.0.113.0/24".parse().unwrap()]));
    direct
        .push(
            "admin",
            Command::License(LicenseEdit::Amend {
                license,
                amendment: Amendment { allowed_ips, ..Default::default() },
            }),
        )
        .await;
    let trusted_proxies = vec!["127.0.0.1".parse().unwrap(), "192.0.2.0/24".parse().unwrap()];
    let proxied = direct.beside(keydesk_server::Options { trusted_proxies, ..direct.options.clone() }).await;
    for (api, forwarded, valid) in [
        (&direct, "203.0.113.9", false),
        (&proxied, "203.0.113.9", true),
        (&proxied, "198.51.100.1, 203.0.113.9:4711, 192.0.2.7", true),
        (&proxied, "203.0.113.9, 198.51.100.1", false),
        (&proxied, "203.0.113.9, unknown", false),
    ] {
        let request = api
            .request("", &format!("GET /api/v1/licensing/validate?dlid={key}"))
            .header("x-forwarded-for", forwarded);
        assert_eq!(
            Answer::of(request).await.ok()["reason"].as_str(),
            (!valid).then_some("ip_not_allowed"),
            "{forwarded}"
        );
    }
}

async fn a_malformed_request_gets_a_code_and_a_message(engine: Engine) {
    let api = Api::start(engine, SUITE).await;
    let (validate, large) =
        ("POST /api/v1/licensing/validate", format!("{{\"dlid\": \"{}\"}}", "a".repeat(1 << 20)));
    for (line, body, outcome) in [
        (validate, "", (400, "invalid_input")),
        (validate, "{\"dlid\": ", (400, "invalid_input")),
        (validate, "[\"key\"]", (400, "invalid_input")),
        (validate, "{\"dlid\": {}}", (400, "invalid_input")),
        (validate, &format!("{{\"x\": {}", "[".repeat(100_000)), (400, "invalid_input")),
        (validate, &large, (413, "too_large")),
        (validate, r#"{"dlid": "a\u0000'; DROP TABLE licenses; --", "product": "\u0000"}"#, (200, "")),
        (
            "POST /api/v1/licenses",
            r#"{"tier": "crm", "email": "a@b.example", "name": "a\u0000"}"#,
            (400, "invalid_input"),
        ),
        (
            "POST /api/v1/licenses",
            r#"{"tier": "crm", "email": "a@b.example", "max_activations": 1e99}"#,
            (400, "invalid_input"),
        ),
        ("POST /api/v1/sync/v1/push", "{\"commands\": [{}]}", (400, "invalid_input")),
        ("GET /api/v1/licensing/validate", "", (400, "invalid_input")),
        ("GET /api/v1/licenses/%FF", "", (400, "invalid_input")),
        ("GET /api/v1/licenses/%00", "", (404, "not_found")),
        ("GET /api/v1/licenses?limit=-1", "", (400, "invalid_input")),
        ("GET /api/v1/licenses?page=18446744073709551615", "", (200, "")),
        ("PUT /api/v1/licensing/validate", "", (405, "invalid_input")),
        ("GET /nothing", "", (404, "not_found")),
    ] {
        assert_eq!(
            Answer::of(api.request("admin", line).body(body.to_owned())).await.outcome(),
            outcome,
            "{line} {body:.60}"
        );
    }
}

async fn a_slow_request_is_ended_and_one_under_way_outlives_a_shutdown(engine: Engine) {
    let mut api = Api::start(engine, SUITE).await;
    let impatient = api
        .beside(keydesk_server::Options { request_timeout: Duration::from_secs(1), ..api.options.clone() })
        .await;
    let half_sent = async |url: &str| {
        let mut stream = tokio::net::TcpStream::connect(&url["http://".len()..]).await.unwrap();
        let head = "POST /api/v1/licensing/validate HTTP/1.1\r\nHost: x\r\nConnection: close\r\nExpect: 100-continue\r\nContent-Length: 12\r\n\r\n";
        stream.write_all(head.as_bytes()).await.unwrap();
        stream.read_exact(&mut [0; "HTTP/1.1 100 Continue\r\n\r\n".len()]).await.unwrap();
        stream.write_all(b"{\"dlid\":").await.unwrap();
        stream
    };
    let mut reply = String::new();
    half_sent(&impatient.url).await.read_to_string(&mut reply).await.unwrap();
    assert!(reply.starts_with("HTTP/1.1 408") && reply.contains("\"timeout\""), "{reply}");

    let (mut stream, address) = (half_sent(&api.url).await, api.url["http://".len()..].to_owned());
    tokio::join!(api.stop(), async {
        eventually("it takes no new connection", async || {
            tokio::net::TcpStream::connect(&address).await.is_err()
        })
        .await;
        stream.write_all(b"\"x\"}").await.unwrap();
        reply.clear();
        stream.read_to_string(&mut reply).await.unwrap();
    });
    assert!(reply.starts_with("HTTP/1.1 200") && reply.contains("invalid_dlid"), "{reply}");
}
