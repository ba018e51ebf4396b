//! A database transaction, and how statements run in it.

use std::{marker::PhantomData, sync::Arc, time::Duration};

use keydesk_core::Result;

use super::{
    connection::Connection,
    failure::db_error,
    pool::{LIMIT, LONG_LIMIT, Pool},
    statement::{Dialect, Row, Sql, Value, inserts, over_items, sql},
};

/// Rolled back unless it is committed. `S` is the side whose tables it may use.
pub struct Tx<S> {
    connection: Connection,
    pool: Arc<Pool>,
    limit: Duration,
    pub(crate) dialect: Dialect,
    only_reads: bool,
    /// Set by `queue_writes`: what to run just before the commit.
    last_write: Option<Sql>,
    side: PhantomData<S>,
}

impl<S> Tx<S> {
    pub(crate) fn new(connection: Connection, pool: Arc<Pool>, dialect: Dialect, only_reads: bool) -> Self {
        Self { connection, pool, limit: LIMIT, dialect, only_reads, last_write: None, side: PhantomData }
    }

    /// Raises the time limits, for work on whole tables.
    pub async fn take_time(&mut self) -> Result<()> {
        self.limit = LONG_LIMIT;
        let raise = "SELECT set_config('statement_timeout', '15min', true), set_config('idle_in_transaction_session_timeout', '2min', true)";
        if self.is_postgres() { self.rows(sql(raise)).await.map(drop) } else { Ok(()) }
    }

    pub(crate) fn is_postgres(&self) -> bool {
        self.dialect == Dialect::Postgres
    }

    pub(crate) fn only_reads(&self) -> bool {
        self.only_reads
    }

    /// From here on, the database writes while the caller goes on. `last` runs just before the commit.
    pub(crate) fn queue_writes(&mut self, last: Sql) {
        self.last_write = Some(last);
    }

    pub async fn commit(mut self) -> Result<()> {
        self.write(Vec::from_iter(self.last_write.clone())).await?;
        self.pool.within(self.limit, self.connection.commit()).await?
    }

    /// Gives the number of rows changed.
    pub(crate) async fn run(&mut self, sql: Sql) -> Result<u64> {
        let done = sql.query(self.dialect).execute(self.connection.ready().await?);
        let done = self.pool.within(self.limit, done).await?;
        Ok(done.map_err(db_error)?.rows_affected())
    }

    pub(crate) async fn rows(&mut self, sql: Sql) -> Result<Vec<Row>> {
        let rows = sql.query(self.dialect).fetch_all(self.connection.ready().await?);
        let rows = self.pool.within(self.limit, rows).await?;
        Ok(rows.map_err(db_error)?.into_iter().map(Row).collect())
    }

    pub(crate) async fn row(&mut self, sql: Sql) -> Result<Option<Row>> {
        Ok(self.rows(sql).await?.into_iter().next())
    }

    pub(crate) async fn number(&mut self, sql: Sql) -> Result<i64> {
        Ok(self.row(sql).await?.map(|row| row.get::<Option<i64>>(0)).transpose()?.flatten().unwrap_or(0))
    }

    /// After `queue_writes`, these are only queued, and a later call reports their failure.
    pub(crate) async fn write(&mut self, statements: Vec<Sql>) -> Result<()> {
        for statement in statements {
            if self.last_write.is_some() {
                self.connection.queue(statement.query(self.dialect));
            } else {
                self.run(statement).await?;
            }
        }
        Ok(())
    }

    /// Runs `head`, which ends in `IN`, over any number of items.
    pub(crate) async fn rows_in(&mut self, head: &str, items: Vec<impl Into<Value>>) -> Result<Vec<Row>> {
        let mut rows = Vec::new();
        for statement in over_items(head, items) {
            rows.extend(self.rows(statement).await?);
        }
        Ok(rows)
    }

    pub(crate) async fn insert<const N: usize>(
        &mut self,
        head: &str,
        rows: Vec<[Value; N]>,
        tail: &str,
    ) -> Result<()> {
        self.write(inserts(head, rows, tail)).await
    }

    /// How to begin a statement whose failure ends the transaction. Unless it is told so, SQLite keeps a copy of every
    /// page that the statement touches, to undo it alone.
    pub(crate) fn insert_new(&self) -> &'static str {
        if self.is_postgres() { "INSERT INTO" } else { "INSERT OR FAIL INTO" }
    }
}
