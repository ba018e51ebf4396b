//! A call for every change, signed as Standard Webhooks 1.0 says.

use std::time::Duration;

use base64::{Engine, prelude::BASE64_STANDARD};
use futures_util::future::join_all;
use hmac::{Hmac, KeyInit, Mac};
use keydesk_core::{
    Endpoint, LicenseId, Result, Source, Time,
    access::Role,
    command::{Command, ServerCommand},
    delivery::{Channel, NewWebhook},
    history::Entry,
    license::LicenseView,
    order::OrderView,
    records::{RecordQuery, Records},
    seat::LastSeenTimes,
};
use keydesk_store::{OsSource, central::Queued};
use reqwest::{StatusCode, header};
use serde::Deserialize;
use serde_json::{Value, json};
use sha2::Sha256;

use super::queue::{Sent, queued};
use crate::state::App;

const SECRET_PREFIX: &str = "whsec_";
const AT_ONCE: usize = 16;
const TIMEOUT: Duration = Duration::from_secs(20);
/// A license with more sites than this is queued without them, or each new site would store all the others again.
const STORED_SITES: usize = 20;

pub(crate) fn new_secret() -> Result<String> {
    Ok(format!("{SECRET_PREFIX}{}", BASE64_STANDARD.encode(OsSource.random()?)))
}

/// `records` has `entry` applied, so the event shows the license as that one change left it.
pub(crate) fn calls_for(webhooks: &[NewWebhook], entry: &Entry, records: &Records) -> Vec<Queued> {
    // A change that is handed back after a restore was announced when it was first made.
    let is_news = !webhooks.is_empty() && entry.reapplied_by.is_none();
    if !is_news {
        return Vec::new();
    }
    let now = entry.decided_at;
    let mut data = json!({
        "change_id": entry.envelope.id, "actor": entry.actor, "summary": entry.summary, "reason": entry.envelope.reason,
        "differences": entry.differences(), "license_id": entry.license(), "license": entry.license().and_then(|id| view(records, id, now)),
    });
    if entry.license().is_some_and(|id| records.activations(id).len() > STORED_SITES) {
        data["license"]["activations"].take();
    }
    if let Command::Server(ServerCommand::EraseCustomer { customer, .. }) = &entry.envelope.command {
        data["customer_id"] = json!(customer);
    }
    if let Some(effect) = entry.order_effect() {
        data["order"] = json!(OrderView::new(records, effect.order).ok());
    }
    let calls = entry.event_types().into_iter().flat_map(|kind| {
        let event = json!({ "type": kind, "timestamp": now, "data": data }).to_string();
        webhooks.iter().map(move |NewWebhook { about, .. }| {
            queued(
                (Channel::Webhook, &about.id),
                (about.url.clone(), kind.to_owned()),
                None,
                format!("{} {event}", about.id),
                now,
            )
        })
    });
    calls.collect()
}

fn view(records: &Records, id: LicenseId, now: Time) -> Option<LicenseView> {
    LicenseView::new(records, records.license(id).ok()?, &LastSeenTimes::new(), Role::Admin, now).ok()
}

impl App {
    /// The ids of the webhooks with a call that is due.
    pub(crate) async fn due_webhooks(&self) -> Result<Vec<String>> {
        self.db.read().await?.due_lanes(Channel::Webhook, self.now()).await
    }

    /// Makes all of one webhook's calls that are due.
    pub(crate) async fn call_webhook(&self, id: &str) -> Result<()> {
        let call =
            async |queued: Queued| self.finish(queued.delivery.clone(), self.call(&queued).await?).await;
        loop {
            let claimed = self.claim(Channel::Webhook, id, AT_ONCE).await?;
            if claimed.is_empty() {
                return Ok(());
            }
            join_all(claimed.into_iter().map(call)).await.into_iter().collect::<Result<()>>()?;
        }
    }

    /// An event that was queued without its license's sites gets those that it has now.
    async fn with_sites(&self, event: &str) -> Result<String> {
        let mut whole: Value = serde_json::from_str(event).unwrap_or_default();
        let id = LicenseId::deserialize(&whole["data"]["license_id"]);
        let (Ok(id), Some(sites @ Value::Null)) = (id, whole.pointer_mut("/data/license/activations")) else {
            return Ok(event.to_owned());
        };
        let records = self.db.read().await?.load(RecordQuery::of_licenses([id])).await?;
        *sites = json!(view(&records, id, self.now()).map(|view| view.activations).unwrap_or_default());
        Ok(whole.to_string())
    }

    async fn call(&self, queued: &Queued) -> Result<Sent> {
        let (webhook, event) = queued.payload.split_once(' ').unwrap_or_default();
        let webhooks = self.db.read().await?.webhooks().await?;
        let Some(webhook) = webhooks.iter().find(|one| one.about.id == webhook) else {
            return Ok(Sent::Moot("Its webhook was removed."));
        };
        let (endpoint, event): (Endpoint, _) = (webhook.about.url.parse()?, self.with_sites(event).await?);
        let Some(client) = self.webhook_client.to(&endpoint) else {
            return Ok(Sent::Retry(
                "HTTPS cannot be set up. Install the system's CA certificates.".to_owned(),
            ));
        };

        let (id, timestamp) = (format!("msg_{}", queued.delivery.id), self.now().timestamp());
        let sign = |secret: &String| {
            let key = BASE64_STANDARD.decode(secret.trim_start_matches(SECRET_PREFIX)).ok()?;
            let mac =
                Hmac::<Sha256>::new_from_slice(&key).ok()?.chain_update(format!("{id}.{timestamp}.{event}"));
            Some(format!("v1,{}", BASE64_STANDARD.encode(mac.finalize().into_bytes())))
        };
        let former =
            webhook.former_secret.iter().filter(|_| webhook.about.former_secret_until > Some(self.now()));
        let signatures =
            Vec::from_iter([&webhook.secret].into_iter().chain(former).filter_map(sign)).join(" ");
        let request = client
            .post(endpoint.url().clone())
            .header(header::CONTENT_TYPE, "application/json")
            .timeout(TIMEOUT)
            .body(event);
        let request = request
            .header("webhook-id", id)
            .header("webhook-timestamp", timestamp)
            .header("webhook-signature", signatures);
        Ok(match request.send().await.map(|response| response.status()) {
            Ok(status) if status.is_success() => Sent::Delivered,
            Ok(StatusCode::GONE) => Sent::GiveUp("It answered 410 Gone.".to_owned()),
            Ok(status) => Sent::Retry(format!("It answered {status}.")),
            Err(error) if error.is_timeout() => {
                Sent::Retry(format!("No answer within {} seconds.", TIMEOUT.as_secs()))
            }
            Err(error) => Sent::Retry(format!("{}.", keydesk_core::root_cause(&error.without_url()))),
        })
    }
}
