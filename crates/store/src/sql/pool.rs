//! Connections, and the time limit on each call to PostgreSQL.

use std::{
    sync::{Mutex, MutexGuard, PoisonError},
    time::{Duration, Instant},
};

use keydesk_core::{Code, Error, Result};
use sqlx::{Any, AnyPool, Transaction};

use super::failure::db_error;

/// A little over the `statement_timeout` that each transaction sets, so that a database which answers says so itself.
pub(crate) const LIMIT: Duration = Duration::from_secs(22);
/// For what may read or write a whole table.
pub(crate) const LONG_LIMIT: Duration = Duration::from_secs(15 * 60 + 2);

/// After a failover, the open connections lead nowhere and never close, and each keeps its place in sqlx's pool. So
/// silence gives up the whole pool for a new one. SQLite is never silent: its own limit is the busy timeout.
pub(crate) struct Pool {
    /// With when a transaction last began in it.
    current: Mutex<(AnyPool, Instant)>,
    is_remote: bool,
}

impl Pool {
    pub fn new(pool: AnyPool, is_remote: bool) -> Self {
        Self { current: Mutex::new((pool, Instant::now())), is_remote }
    }

    pub fn get(&self) -> AnyPool {
        self.held().0.clone()
    }

    pub async fn begin(&self, statement: &'static str) -> Result<Transaction<'static, Any>> {
        let (pool, asked_at) = (self.get(), Instant::now());
        let begun = self.within(LIMIT, pool.begin_with(statement)).await?;
        match &begun {
            Ok(_) => self.held().1 = Instant::now(),
            // Under load some wait too long while others are served. Here nobody was.
            Err(sqlx::Error::PoolTimedOut) if self.is_remote && self.held().1 < asked_at => self.replace(),
            Err(_) => {}
        }
        begun.map_err(db_error)
    }

    pub async fn within<T>(&self, limit: Duration, call: impl Future<Output = T>) -> Result<T> {
        if !self.is_remote {
            return Ok(call.await);
        }
        tokio::time::timeout(limit, call).await.map_err(|_| {
            self.replace();
            Error::new(
                Code::Unavailable,
                format!("The database was silent for {} seconds. Try again in a moment.", limit.as_secs()),
            )
        })
    }

    fn replace(&self) {
        let mut current = self.held();
        let fresh = current.0.options().clone().connect_lazy_with((*current.0.connect_options()).clone());
        *current = (fresh, Instant::now());
    }

    fn held(&self) -> MutexGuard<'_, (AnyPool, Instant)> {
        self.current.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
