//! Opening a database, and its transactions.

use std::{marker::PhantomData, path::Path, sync::Arc, time::Duration};

use keydesk_core::{Error, Result};
use sqlx::{
    AssertSqlSafe, ConnectOptions, Connection as _, Executor,
    any::{AnyConnectOptions, AnyPoolOptions},
};
use tokio::sync::{Mutex, OwnedMutexGuard};

use crate::{
    log::UpgradeProgress,
    os::{sqlite_name, sqlite_url},
    postgres,
    side::Side,
    sql::{Connection, Dialect, LIMIT, LONG_LIMIT, Pool, Tx, corrupt, db_error, sql},
};

#[derive(Clone)]
pub struct Database<S> {
    pub(crate) pool: Arc<Pool>,
    /// On SQLite, one connection. Another's write would empty its cache, so they all go through this one.
    writing: Arc<Pool>,
    side: PhantomData<S>,
    pub(crate) postgres: bool,
    /// Writers in one process queue here in order, instead of polling for SQLite's lock or tying up connections.
    writer: Arc<Mutex<()>>,
}

const READ: &str = "BEGIN";
const READ_POSTGRES: &str =
    "BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY; SET LOCAL statement_timeout = '20s'";
/// PostgreSQL ends the transaction of a replica that has frozen, and so frees the lock before the others give up.
const WRITE_POSTGRES: &str = "BEGIN ISOLATION LEVEL READ COMMITTED; SET LOCAL statement_timeout = '20s'; \
                              SET LOCAL idle_in_transaction_session_timeout = '12s'; SET LOCAL tcp_user_timeout = '12s'";

/// FULL makes every acknowledged write survive a power cut; on macOS only with `fullfsync`.
/// The window and the CLI may share a file, so writers wait.
/// Each many-row statement would keep its undo pages in a temporary file.
fn sqlite_setup(page_size: u32, cache_kib: u32) -> AssertSqlSafe<String> {
    AssertSqlSafe(format!(
        "PRAGMA busy_timeout = 30000; PRAGMA synchronous = FULL; PRAGMA fullfsync = ON; \
         PRAGMA page_size = {page_size}; PRAGMA cache_size = -{cache_kib}; \
         PRAGMA journal_size_limit = 67108864; PRAGMA temp_store = MEMORY"
    ))
}

impl<S: Side> Database<S> {
    /// Creates the file where there is none, and brings it up to date.
    ///
    /// A failure leaves the file closed, since Windows cannot move or remove one that SQLite has open.
    pub async fn sqlite(path: &Path) -> Result<Self> {
        Self::sqlite_reporting(path, None).await
    }

    /// Like `sqlite`, and says how an upgrade goes.
    pub async fn sqlite_reporting(path: &Path, progress: Option<&UpgradeProgress>) -> Result<Self> {
        let options = options(&sqlite_url(&sqlite_name(path)?))?;
        let pool = |connections, cache_kib| {
            AnyPoolOptions::new()
                .max_connections(connections)
                .test_before_acquire(false)
                .idle_timeout(None)
                .max_lifetime(None)
                .after_connect(move |connection, _| {
                    Box::pin(async move {
                        connection.execute(sqlite_setup(S::PAGE_SIZE, cache_kib)).await.map(drop)
                    })
                })
        };
        let writing =
            Arc::new(Pool::new(pool(1, S::WRITER_CACHE_KIB).connect_lazy_with(options.clone()), false));
        let pool =
            Arc::new(Pool::new(pool(4, S::READER_CACHE_KIB).connect_lazy_with(options.clone()), false));
        let database = Self { pool, writing, side: PhantomData, postgres: false, writer: Arc::default() };

        // sqlx retries a failed `after_connect` until it times out, so a damaged file is found on a plain connection first.
        let mut first = options.connect().await.map_err(db_error)?;
        let ready = async {
            first.execute(sqlite_setup(S::PAGE_SIZE, S::READER_CACHE_KIB)).await.map_err(db_error)?;
            database.upgrade(Some(path), progress).await
        };
        let ready = ready.await;
        first.close().await.ok();
        if ready.is_err() {
            database.close().await;
        }
        ready.map(|()| database)
    }

    /// `may_upgrade` says whether an earlier release's layout may be changed, which stops that release's replicas.
    pub async fn postgres(url: &str, may_upgrade: bool) -> Result<Self> {
        let options = options(&postgres::as_libpq_reads(url)?)?;
        let pool = AnyPoolOptions::new().max_connections(8).acquire_timeout(Duration::from_secs(2));
        let pool = Arc::new(Pool::new(pool.connect_lazy_with(options.clone()), true));
        // The pool would retry until its time-out, and then not say what was wrong.
        pool.within(LIMIT, postgres::try_out(&options)).await??;
        let database =
            Self { writing: pool.clone(), pool, side: PhantomData, postgres: true, writer: Arc::default() };
        if !may_upgrade {
            database.refuse_if_older().await?;
        }
        database.upgrade(None, None).await?;
        postgres::require_grants(&mut database.read().await?).await?;
        Ok(database)
    }

    /// One consistent snapshot.
    pub async fn read(&self) -> Result<Tx<S>> {
        self.begin(if self.postgres { READ_POSTGRES } else { READ }, None).await
    }

    /// The only writer, across every process and replica, until it ends.
    pub async fn write(&self) -> Result<Tx<S>> {
        let turn = Some(self.writer.clone().lock_owned().await);
        if !self.postgres {
            // A deferred transaction that reads and then writes fails at once, whatever the busy timeout.
            return self.begin("BEGIN IMMEDIATE", turn).await;
        }
        // A sequence would hand out numbers that commit out of order, and a desk's cursor would skip entries.
        let mut tx = self.begin(WRITE_POSTGRES, turn).await?;
        tx.rows(sql("SELECT seq FROM heads WHERE journal = 'commits' FOR UPDATE")).await?;
        Ok(tx)
    }

    /// For writes that the commit log does not order, such as usage counters: on PostgreSQL they need not wait for it.
    pub async fn write_aside(&self) -> Result<Tx<S>> {
        if self.postgres { self.begin(WRITE_POSTGRES, None).await } else { self.write().await }
    }

    async fn begin(&self, statement: &'static str, turn: Option<OwnedMutexGuard<()>>) -> Result<Tx<S>> {
        let pool = if turn.is_some() { &self.writing } else { &self.pool };
        let connection = Connection::new(pool.begin(statement).await?, turn);
        let dialect = if self.postgres { Dialect::Postgres } else { S::SQLITE };
        Ok(Tx::new(connection, pool.clone(), dialect, [READ, READ_POSTGRES].contains(&statement)))
    }

    /// Writes a consistent copy of a SQLite database to a new or empty file, while it stays in use.
    pub async fn copy_to(&self, path: &Path) -> Result<()> {
        let name = sqlite_name(path)?;
        let copied = sqlx::query("VACUUM INTO $1").bind(name.as_str()).execute(&self.pool.get()).await;
        // On a full disk, SQLite leaves the copy's journal behind.
        std::fs::remove_file(format!("{name}-journal")).ok();
        copied.map(drop).map_err(db_error)
    }

    /// After an erasure: rewrites a SQLite file without its free pages, and empties its write-ahead log. PostgreSQL only
    /// marks the space for reuse, since a rewrite would stop every check meanwhile. Says whether it is done; a reader in
    /// another program can keep the write-ahead log from being emptied.
    pub async fn purge(&self) -> Result<bool> {
        let pool = self.writing.get();
        if self.postgres {
            return self
                .pool
                .within(LONG_LIMIT, sqlx::raw_sql("VACUUM").execute(&pool))
                .await?
                .map(|_| true)
                .map_err(db_error);
        }
        let _turn = self.writer.lock().await;
        // In memory, the new file would take as much as the database.
        sqlx::raw_sql("PRAGMA temp_store = FILE; VACUUM; PRAGMA temp_store = MEMORY")
            .execute(&pool)
            .await
            .map_err(db_error)?;
        let busy = sqlx::query_scalar::<_, i64>("PRAGMA wal_checkpoint(TRUNCATE)").fetch_one(&pool);
        Ok(busy.await.map_err(db_error)? == 0)
    }

    /// Closing folds SQLite's write-ahead log back into the file. It waits for every open transaction.
    pub async fn close(&self) {
        for pool in [&self.writing, &self.pool] {
            pool.within(Duration::from_secs(5), pool.get().close()).await.ok();
        }
    }

    /// Reads every page of a SQLite file.
    pub async fn check_integrity(&self) -> Result<()> {
        if self.postgres {
            return Ok(());
        }
        let verdict =
            self.read().await?.row(sql("PRAGMA quick_check(1)")).await?.map(|row| row.get::<String>(0));
        match verdict.transpose()?.as_deref() {
            Some("ok") => Ok(()),
            _ => Err(corrupt("some of its pages do not add up")),
        }
    }
}

fn options(url: &str) -> Result<AnyConnectOptions> {
    sqlx::any::install_default_drivers();
    // The address may hold a password, so it is not echoed.
    let options: AnyConnectOptions =
        url.parse().map_err(|_| Error::invalid("The database address is not a URL."))?;
    Ok(options.disable_statement_logging())
}
