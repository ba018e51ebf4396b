//! Everything that a running server holds.

use keydesk_core::Time;
use keydesk_store::{Database, central::Central};

use super::{
    activity::ActivityBuffer, cache::Cache, files::Files, identity::Identity, limiter::Limiter,
    mailer::Mailer, metrics::Metrics, orders::OrderQueue, watch::Watch, webhook_client::WebhookClient,
};
use crate::options::Options;

pub(crate) struct App {
    pub options: Options,
    pub db: Database<Central>,
    pub identity: Identity,
    pub cache: Cache,
    pub activity: ActivityBuffer,
    pub orders: OrderQueue,
    pub limiter: Limiter,
    pub packages: Files,
    pub watch: Watch,
    /// The one from the environment.
    pub mailer: Option<Mailer>,
    /// Held while this replica has a connection to the mail server.
    pub sending_mail: tokio::sync::Mutex<()>,
    /// Counts the links that each address asks for on the customer's page.
    pub link_limiter: Limiter,
    pub webhook_client: WebhookClient,
    pub metrics: Metrics,
}

impl App {
    pub fn now(&self) -> Time {
        self.options.clock.now()
    }
}
