//! What a server keeps between requests. Nothing here knows of routes.

mod activity;
mod app;
mod cache;
mod files;
mod identity;
mod limiter;
mod mailer;
mod metrics;
mod orders;
mod packed;
mod watch;
mod webhook_client;

pub(crate) use activity::ActivityBuffer;
pub(crate) use app::App;
pub(crate) use cache::{Cache, CachedLicense, POLL};
pub(crate) use files::{Files, package_name};
pub(crate) use identity::{Identity, Origin, StoredKey};
pub(crate) use limiter::{Limiter, subscriber};
pub(crate) use mailer::Mailer;
pub(crate) use metrics::Metrics;
pub(crate) use orders::{OrderQueue, WaitingOrder};
pub(crate) use watch::Watch;
pub(crate) use webhook_client::WebhookClient;
