//! A call for every change, signed as Standard Webhooks 1.0 says.

use std::sync::OnceLock;

use base64::{Engine, prelude::BASE64_STANDARD};
use hmac::{Hmac, KeyInit, Mac};
use keydesk_core::{
    Endpoint, Entry, LicenseView, Records, Result, Role, Sightings, Source,
    remote::{Channel, NewWebhook},
};
use keydesk_store::{OsSource, central::Queued};
use reqwest::{Client, StatusCode, header, redirect};
use serde_json::json;
use sha2::Sha256;

use super::{Sent, queued};
use crate::app::App;

const SECRET_PREFIX: &str = "whsec_";

/// Made on first use: loading the system's certificates is slow, and most servers have no webhook.
#[derive(Default)]
pub(super) struct Caller {
    loopback: OnceLock<Option<Client>>,
    outside: OnceLock<Option<Client>>,
}

pub(crate) fn new_secret() -> Result<String> {
    Ok(format!("{SECRET_PREFIX}{}", BASE64_STANDARD.encode(OsSource.random()?)))
}

/// `records` has `entry` applied, so the event shows the license as that one change left it.
pub(crate) fn calls_for(webhooks: &[NewWebhook], entry: &Entry, records: &Records) -> Vec<Queued> {
    if webhooks.is_empty() {
        return Vec::new();
    }
    let (kind, now) = (entry.envelope.command.event_type(), entry.decided_at);
    let license = entry.license().and_then(|id| {
        LicenseView::new(records, records.license(id).ok()?, &Sightings::new(), Role::Admin, now).ok()
    });
    let data = json!({
        "change_id": entry.envelope.id, "actor": entry.actor, "summary": entry.summary, "reason": entry.envelope.reason,
        "differences": entry.differences(), "license_id": entry.license(), "license": license,
    });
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

impl Caller {
    fn client(&self, endpoint: &Endpoint) -> Option<&Client> {
        // An event holds a license key, which must not follow a redirect to somewhere else.
        let builder = || {
            Client::builder()
                .user_agent(concat!("keydesk/", env!("CARGO_PKG_VERSION")))
                .redirect(redirect::Policy::none())
        };
        if endpoint.url().scheme() == "http" {
            return self
                .loopback
                .get_or_init(|| builder().no_proxy().tls_certs_only([]).build().ok())
                .as_ref();
        }
        self.outside.get_or_init(|| builder().build().ok()).as_ref()
    }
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
            (self.couriers.caller.client(&endpoint), Hmac::<Sha256>::new_from_slice(&secret))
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
