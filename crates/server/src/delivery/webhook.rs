//! A call for every change, signed as Standard Webhooks 1.0 says.

use base64::{Engine, prelude::BASE64_STANDARD};
use hmac::{Hmac, KeyInit, Mac};
use keydesk_core::{
    Endpoint, Result, Source,
    access::Role,
    command::{Command, ServerCommand},
    delivery::{Channel, NewWebhook},
    history::Entry,
    license::LicenseView,
    records::Records,
    seat::LastSeenTimes,
};
use keydesk_store::{OsSource, central::Queued};
use reqwest::{StatusCode, header};
use serde_json::json;
use sha2::Sha256;

use super::queue::{Sent, queued};
use crate::state::App;

const SECRET_PREFIX: &str = "whsec_";

pub(crate) fn new_secret() -> Result<String> {
    Ok(format!("{SECRET_PREFIX}{}", BASE64_STANDARD.encode(OsSource.random()?)))
}

/// `records` has `entry` applied, so the event shows the license as that one change left it.
pub(crate) fn calls_for(webhooks: &[NewWebhook], entry: &Entry, records: &Records) -> Vec<Queued> {
    // A change that is handed back after a restore was announced when it was first made.
    let is_news = !webhooks.is_empty() && entry.reapplied_by.is_none();
    let (Some(kind), now) = (entry.envelope.command.event_type().filter(|_| is_news), entry.decided_at)
    else {
        return Vec::new();
    };
    let license = entry.license().and_then(|id| {
        LicenseView::new(records, records.license(id).ok()?, &LastSeenTimes::new(), Role::Admin, now).ok()
    });
    let mut data = json!({
        "change_id": entry.envelope.id, "actor": entry.actor, "summary": entry.summary, "reason": entry.envelope.reason,
        "differences": entry.differences(), "license_id": entry.license(), "license": license,
    });
    if let Command::Server(ServerCommand::EraseCustomer { customer, .. }) = &entry.envelope.command {
        data["customer_id"] = json!(customer);
    }
    let event = json!({ "type": kind, "timestamp": now, "data": data }).to_string();
    let call = |webhook: &NewWebhook| {
        queued(
            Channel::Webhook,
            (webhook.about.url.clone(), kind.to_owned()),
            None,
            format!("{} {event}", webhook.about.id),
            now,
        )
    };
    webhooks.iter().map(call).collect()
}

impl App {
    pub(super) async fn call_webhook(&self, queued: &Queued) -> Result<Sent> {
        let (webhook, event) = queued.payload.split_once(' ').unwrap_or_default();
        let webhooks = self.db.read().await?.webhooks().await?;
        let Some(webhook) = webhooks.iter().find(|one| one.about.id == webhook) else {
            return Ok(Sent::Moot("Its webhook was removed."));
        };
        let endpoint: Endpoint = webhook.about.url.parse()?;
        let secret =
            BASE64_STANDARD.decode(webhook.secret.trim_start_matches(SECRET_PREFIX)).unwrap_or_default();
        let (Some(client), Ok(mac)) =
            (self.webhook_client.to(&endpoint), Hmac::<Sha256>::new_from_slice(&secret))
        else {
            return Ok(Sent::Retry(
                "HTTPS cannot be set up. Install the system's CA certificates.".to_owned(),
            ));
        };

        let (id, timestamp) = (format!("msg_{}", queued.delivery.id), self.now().timestamp());
        let signature = BASE64_STANDARD
            .encode(mac.chain_update(format!("{id}.{timestamp}.{event}")).finalize().into_bytes());
        let request = client
            .post(endpoint.url().clone())
            .header(header::CONTENT_TYPE, "application/json")
            .body(event.to_owned());
        let request = request
            .header("webhook-id", id)
            .header("webhook-timestamp", timestamp)
            .header("webhook-signature", format!("v1,{signature}"));
        Ok(match request.send().await.map(|response| response.status()) {
            Ok(status) if status.is_success() => Sent::Delivered,
            Ok(StatusCode::GONE) => Sent::GiveUp("It answered 410 Gone.".to_owned()),
            Ok(status) => Sent::Retry(format!("It answered {status}.")),
            Err(error) => Sent::Retry(format!("{}.", keydesk_core::root_cause(&error.without_url()))),
        })
    }
}
