//! What a server keeps between requests. Nothing here knows of routes.

mod activity;
mod app;
mod cache;
mod identity;
mod limiter;
mod mailer;
mod metrics;
mod packages;
mod webhook_client;

pub(crate) use activity::ActivityBuffer;
pub(crate) use app::App;
pub(crate) use cache::{Cache, CachedLicense, POLL};
pub(crate) use identity::Identity;
pub(crate) use limiter::{Limiter, subscriber};
pub(crate) use mailer::Mailer;
pub(crate) use metrics::Metrics;
pub(crate) use packages::Packages;
pub(crate) use webhook_client::WebhookClient;
