use std::sync::{Arc, Mutex};

use keydesk_server::Mail;
use serde_json::{Value, json};
use tokio::io::{AsyncBufReadExt, AsyncWriteExt, BufReader};

use crate::support::*;

on_both_databases![
    each_notice_goes_out_once_with_two_replicas,
    a_server_that_was_down_sends_only_the_latest,
    usage_notices_follow_an_edited_template,
    mail_is_off_until_configured,
];

/// As much of SMTP as it takes to receive mail, or to turn it away for now.
#[derive(Clone, Default)]
struct Mailbox {
    received: Arc<Mutex<Vec<String>>>,
    busy: Arc<Mutex<bool>>,
}

impl Mailbox {
    async fn open() -> (Self, Mail) {
        let (mailbox, listener) =
            (Self::default(), tokio::net::TcpListener::bind("127.0.0.1:0").await.unwrap());
        let mail = Mail {
            smtp_url: format!("smtp://{}", listener.local_addr().unwrap()),
            from: "Acme <licenses@acme.example>".into(),
        };
        let receiver = mailbox.clone();
        tokio::spawn(async move {
            while let Ok((stream, _)) = listener.accept().await {
                tokio::spawn(receiver.clone().converse(stream));
            }
        });
        (mailbox, mail)
    }

    async fn converse(self, stream: tokio::net::TcpStream) -> std::io::Result<()> {
        let (from, mut to) = stream.into_split();
        let (mut lines, mut message) = (BufReader::new(from).lines(), None::<String>);
        to.write_all(if *self.busy.lock().unwrap() { b"421 later\r\n" } else { b"220 hello\r\n" }).await?;
        while let Some(line) = lines.next_line().await? {
            match (&mut message, line.as_str()) {
                (Some(_), ".") => self.received.lock().unwrap().extend(message.take()),
                (Some(message), line) => *message += &format!("{line}\n"),
                (None, "DATA") => message = Some(String::new()),
                _ => {}
            }
            to.write_all(message.as_ref().map_or(&b"250 ok\r\n"[..], |message| {
                if message.is_empty() { b"354 go on\r\n" } else { b"" }
            }))
            .await?;
        }
        Ok(())
    }

    fn subjects(&self) -> Vec<String> {
        self.received
            .lock()
            .unwrap()
            .iter()
            .map(|mail| mail.lines().find_map(|line| line.strip_prefix("Subject: ")).unwrap().to_owned())
            .collect()
    }
}

async fn log(api: &Api) -> Vec<Value> {
    api.admin("GET /api/v1/deliveries", Value::Null).await.as_array().unwrap().clone()
}

/// Until nothing is on its way.
async fn settle(apis: &[&Api]) {
    futures_util::future::try_join_all(apis.iter().map(|api| api.server.run_jobs())).await.unwrap();
    eventually("the mail is sent", async || {
        log(apis[0]).await.iter().all(|one| one["state"] != "pending" || one["last_error"].is_string())
    })
    .await;
}

async fn each_notice_goes_out_once_with_two_replicas(engine: Engine) {
    let (mailbox, mail) = Mailbox::open().await;
    let first = Api::with(engine, SELF_HOSTED, |options| options.mail = Some(mail)).await;
    let second = first.beside(first.options.clone()).await;
    first.issue_with(json!({ "tier": "team", "expires_at": "2027-06-30" })).await;
    first
        .change(
            &first.issue_with(json!({ "tier": "team", "expires_at": "2027-06-30" })).await,
            json!({ "status": "cancelled" }),
        )
        .await;
    first.issue_with(json!({ "tier": "team", "expires_at": "2026-06-30" })).await;
    for day in [
        "05-30", "05-31", "06-01", "06-23", "06-24", "06-29", "06-30", "07-01", "07-14", "07-15", "07-20",
        "08-30",
    ] {
        first.set_time(&format!("2027-{day}T08:00:00Z"));
        settle(&[&first, &second]).await;
    }
    let expected =
        ["expires in 30 days", "expires in 7 days", "expires in 1 day", "has expired", "has ended"];
    assert_eq!(mailbox.subjects(), expected.map(|news| format!("Your Team license {news}")));
}

async fn a_server_that_was_down_sends_only_the_latest(engine: Engine) {
    let (mailbox, mail) = Mailbox::open().await;
    let mut api = Api::with(engine, SELF_HOSTED, |options| options.mail = Some(mail)).await;
    api.issue_with(json!({ "tier": "team", "expires_at": "2027-02-10" })).await;
    let renewed = api.issue_with(json!({ "tier": "enterprise", "expires_at": "2027-02-10" })).await;
    api.issue("business").await;
    *mailbox.busy.lock().unwrap() = true;
    settle(&[&api]).await;
    assert_eq!(
        log(&api).await.iter().map(|one| one["state"].clone()).collect::<Vec<_>>(),
        ["pending"; 2],
        "a monthly license has no 30-day reminder"
    );
    api.change(&renewed, json!({ "expires_at": "2028-02-10" })).await;
    api.stop().await;

    *mailbox.busy.lock().unwrap() = false;
    api.set_time("2027-02-09T08:00:00Z");
    let api = api.beside(api.options.clone()).await;
    eventually("the queue is worked off", async || {
        log(&api).await.iter().filter(|one| one["state"] != "pending").count() == 4
    })
    .await;
    let mut subjects = mailbox.subjects();
    subjects.sort();
    assert_eq!(subjects, ["Your Business license expires in 6 days", "Your Team license expires in 1 day"]);
}

async fn usage_notices_follow_an_edited_template(engine: Engine) {
    let (mailbox, mail) = Mailbox::open().await;
    let api = Api::with(engine, SELF_HOSTED, |options| options.mail = Some(mail)).await;
    for (subject, field) in
        [("{precent}", "subject"), ("Hi\r\nBcc: x@y.example", "subject"), ("{when}", "subject")]
    {
        let refused =
            api.send("admin", "PUT /api/v1/notices/usage", json!({ "subject": subject, "body": "x" })).await;
        assert_eq!((refused.outcome().0, refused.json["error"]["field"].as_str()), (400, Some(field)));
    }
    api.admin(
        "PUT /api/v1/notices/usage",
        json!({ "subject": "{name}: {percent}% of {meter}", "body": "{used}/{limit} on {key}" }),
    )
    .await;
    let key = api.issue_with(json!({ "tier": "metered", "name": "{key} Ltd" })).await;
    for amount in [79, 2, 1, 18, 1] {
        api.site("usage", json!({ "dlid": key, "meter": "api_calls", "amount": amount })).await;
        settle(&[&api]).await;
    }
    assert_eq!(mailbox.subjects(), ["{key} Ltd: 80% of api_calls", "{key} Ltd: 100% of api_calls"]);
    assert!(!mailbox.received.lock().unwrap().concat().contains(&key));
    assert_eq!(api.admin("DELETE /api/v1/notices/usage", Value::Null).await["templates"][3]["edited"], false);
}

async fn mail_is_off_until_configured(engine: Engine) {
    let api = Api::start(engine, SELF_HOSTED).await;
    let key = api.issue_with(json!({ "tier": "metered", "expires_at": "2027-01-16" })).await;
    api.site("usage", json!({ "dlid": key, "meter": "api_calls", "amount": 100 })).await.ok();
    settle(&[&api]).await;
    assert!(
        log(&api).await.is_empty() && api.admin("GET /api/v1/notices", Value::Null).await["from"].is_null()
    );

    let mail =
        Some(Mail { smtp_url: "smtp://user:hunter2@mail.invalid".into(), from: "a@acme.example".into() });
    let refused = keydesk_server::Server::open(keydesk_server::Options { mail, ..api.options.clone() })
        .await
        .err()
        .unwrap();
    assert!(refused.message.contains("in the clear") && !refused.message.contains("hunter2"));
}
