//! A transaction's connection, which can work through a backlog of statements while its owner prepares more.

use std::sync::mpsc;

use keydesk_core::{Code, Error, Result};
use sqlx::{Any, AnyConnection, Transaction, any::AnyArguments, query::Query};
use tokio::{runtime::Handle, sync::OwnedMutexGuard, task::JoinHandle};

use super::failure::db_error;

pub(crate) type Statement = Query<'static, Any, AnyArguments>;

struct Open {
    transaction: Transaction<'static, Any>,
    _turn: Option<OwnedMutexGuard<()>>,
}

/// With neither part, a statement of the backlog has failed, and the transaction is rolled back.
pub(crate) struct Connection {
    idle: Option<Open>,
    backlog: Option<(mpsc::Sender<Statement>, JoinHandle<Result<Open>>)>,
}

impl Connection {
    /// `turn` is held until the transaction ends.
    pub fn new(transaction: Transaction<'static, Any>, turn: Option<OwnedMutexGuard<()>>) -> Self {
        Self { idle: Some(Open { transaction, _turn: turn }), backlog: None }
    }

    /// Statements run in the order in which they are queued. If one fails, `ready` and `commit` say so.
    pub fn queue(&mut self, statement: Statement) {
        if let Some(mut open) = self.idle.take() {
            let (sender, statements) = mpsc::channel::<Statement>();
            // A task could end up waiting behind the very code that it is meant to overlap, so this is a thread.
            let working = tokio::task::spawn_blocking(move || {
                for statement in statements {
                    Handle::current()
                        .block_on(statement.execute(&mut *open.transaction))
                        .map_err(db_error)?;
                }
                Ok(open)
            });
            self.backlog = Some((sender, working));
        }
        self.backlog.as_ref().map(|(sender, _)| sender.send(statement));
    }

    /// Waits for the backlog.
    pub async fn ready(&mut self) -> Result<&mut AnyConnection> {
        if let Some((sender, working)) = self.backlog.take() {
            drop(sender);
            self.idle = Some(working.await.map_err(|_| abandoned())??);
        }
        self.idle.as_mut().map(|open| &mut *open.transaction).ok_or_else(abandoned)
    }

    pub async fn commit(mut self) -> Result<()> {
        self.ready().await?;
        let Open { transaction, _turn } = self.idle.ok_or_else(abandoned)?;
        transaction.commit().await.map_err(db_error)
    }
}

fn abandoned() -> Error {
    Error::new(Code::Unavailable, "A write to the database was cut off, so nothing was saved. Try again.")
}
