//! Everything that a running server holds.

use keydesk_core::Time;
use keydesk_store::{Database, central::Central};

use super::{
    activity::ActivityBuffer, cache::Cache, identity::Identity, limiter::Limiter, mailer::Mailer,
    metrics::Metrics, packages::Packages, webhook_client::WebhookClient,
};
use crate::options::Options;

pub(crate) struct App {
    pub options: Options,
    pub db: Database<Central>,
    pub identity: Identity,
    pub cache: Cache,
    pub activity: ActivityBuffer,
    pub limiter: Limiter,
    pub packages: Packages,
    pub mailer: Option<Mailer>,
    pub webhook_client: WebhookClient,
    pub metrics: Metrics,
}

impl App {
    pub fn now(&self) -> Time {
        self.options.clock.now()
    }
}
