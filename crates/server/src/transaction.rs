//! The server's transaction: changes, their log entries, webhook calls and mails are written together.

use keydesk_core::{
    BatchId, Result,
    access::{Actor, Role},
    command::{Command, ServerCommand},
    delivery::NewWebhook,
    history::Entry,
    records::{Record, RecordQuery, Records},
};
use keydesk_store::{
    Observer,
    central::{Central, Queued},
};

use crate::{
    delivery::{calls_for, notice_of},
    state::App,
};

pub(crate) type Transaction = keydesk_store::Transaction<Central, Announcements>;

#[derive(Default)]
pub(crate) struct Announcements {
    webhooks: Vec<NewWebhook>,
    calls: Vec<Queued>,
    changed: bool,
    changed_catalog: bool,
}

impl Observer for Announcements {
    fn executed(&mut self, entry: &Entry, _: Option<BatchId>, records: &Records) {
        self.calls.extend(calls_for(&self.webhooks, entry, records));
        self.calls.extend(notice_of(entry, records));
        self.changed = true;
        self.changed_catalog |=
            entry.changes.iter().any(|change| matches!(change.after, Some(Record::Tier(_))));
    }
}

impl App {
    /// Takes the write lock.
    pub(crate) async fn transaction(&self, actor: Actor, to_load: RecordQuery) -> Result<Transaction> {
        let mut tx = self.db.write().await?;
        let calls = Announcements { webhooks: tx.webhooks().await?, ..Announcements::default() };
        let mut transaction = Transaction::new(tx, actor, self.now(), calls).await?;
        transaction.load(to_load).await?;
        Ok(transaction)
    }

    /// Reads, and writes nothing.
    pub(crate) async fn preview(&self, actor: Actor) -> Result<Transaction> {
        Transaction::new(self.db.read().await?, actor, self.now(), Announcements::default()).await
    }

    /// Whoever runs `keydesk server` on the server's own computer, and the server's own jobs.
    pub(crate) fn operator() -> Actor {
        Actor { name: "The server".to_owned(), role: Role::Admin }
    }

    /// Once this returns, this replica answers by the changes.
    pub(crate) async fn commit(&self, mut transaction: Transaction) -> Result<()> {
        if transaction.observer.changed_catalog {
            self.match_all(&mut transaction).await?;
        }
        queue_calls(&mut transaction).await?;
        if transaction.commit().await?.is_some_and(|calls| calls.changed) {
            self.cache.refresh_or_distrust().await;
        }
        Ok(())
    }
}

pub(crate) async fn queue_calls(transaction: &mut Transaction) -> Result<()> {
    transaction.tx.enqueue(std::mem::take(&mut transaction.observer.calls)).await
}

/// Enters what was done to the server in the history.
pub(crate) fn note(transaction: &mut Transaction, command: ServerCommand) -> Result<()> {
    transaction.execute(Command::Server(command), None).map(drop)
}
