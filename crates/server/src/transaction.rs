//! The server's transaction: changes, their log entries and their webhook calls are written together.

use keydesk_core::{
    BatchId, Result,
    access::Actor,
    delivery::NewWebhook,
    history::Entry,
    records::{RecordQuery, Records},
};
use keydesk_store::{
    Observer,
    central::{Central, Queued},
};

use crate::{delivery::calls_for, state::App};

pub(crate) type Transaction = keydesk_store::Transaction<Central, WebhookCalls>;

pub(crate) struct WebhookCalls {
    webhooks: Vec<NewWebhook>,
    calls: Vec<Queued>,
    changed: bool,
}

impl Observer for WebhookCalls {
    fn executed(&mut self, entry: &Entry, _: Option<BatchId>, records: &Records) {
        self.calls.extend(calls_for(&self.webhooks, entry, records));
        self.changed = true;
    }
}

impl App {
    /// Takes the write lock.
    pub(crate) async fn transaction(&self, actor: Actor, to_load: RecordQuery) -> Result<Transaction> {
        let mut tx = self.db.write().await?;
        let calls = WebhookCalls { webhooks: tx.webhooks().await?, calls: Vec::new(), changed: false };
        let mut transaction = Transaction::new(tx, actor, self.now(), calls).await?;
        transaction.load(to_load).await?;
        Ok(transaction)
    }

    /// Once this returns, this replica answers by the changes.
    pub(crate) async fn commit(&self, mut transaction: Transaction) -> Result<()> {
        transaction.tx.enqueue(std::mem::take(&mut transaction.observer.calls)).await?;
        if transaction.commit().await?.is_some_and(|calls| calls.changed) {
            self.cache.refresh_or_distrust().await;
        }
        Ok(())
    }
}
