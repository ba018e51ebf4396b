//! The HTTP clients that call webhooks.

use std::sync::OnceLock;

use keydesk_core::Endpoint;
use reqwest::{Client, redirect};

/// Made on first use: loading the system's certificates is slow, and most servers have no webhook.
#[derive(Default)]
pub(crate) struct WebhookClient {
    loopback: OnceLock<Option<Client>>,
    outside: OnceLock<Option<Client>>,
}

impl WebhookClient {
    pub fn to(&self, endpoint: &Endpoint) -> Option<&Client> {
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
