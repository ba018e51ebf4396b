//! What differs between a desk's database and the server's. The type says which, so neither can run the other's queries.

use keydesk_core::{Result, records::Records};
use sqlx::migrate::Migrator;

use crate::{
    records::Touched,
    sql::{Dialect, Sql, Tx},
};

pub(crate) static SHARED: Migrator = sqlx::migrate!("../../migrations/shared");
pub(crate) static DESK: Migrator = sqlx::migrate!("../../migrations/desk");
pub(crate) static SERVER: Migrator = sqlx::migrate!("../../migrations/server");

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Journal {
    /// The server's log, and a desk's copy of it.
    Commits,
    /// A desk's changes that the server has not confirmed.
    Outbox,
}

impl Journal {
    pub(crate) fn table(self) -> &'static str {
        match self {
            Self::Commits => "log",
            Self::Outbox => "queue",
        }
    }

    /// Its row in `heads`.
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Commits => "commits",
            Self::Outbox => "outbox",
        }
    }
}

pub trait Side: Sized + Send + Sync + 'static {
    /// Where the changes that are decided here go.
    const JOURNAL: Journal;
    const SQLITE: Dialect;
    const PAGE_SIZE: u32;
    const READER_CACHE_KIB: u32;
    const WRITER_CACHE_KIB: u32;

    /// Those that follow the shared ones.
    fn migrations() -> &'static Migrator;

    /// Runs `statements`, which write the records that were `touched`, and keeps derived tables in step. `records` has
    /// them as they are now. Gives the statements that can wait until the next records have been read.
    fn write_records(
        tx: &mut Tx<Self>,
        statements: Vec<Sql>,
        touched: &Touched,
        records: &Records,
    ) -> impl Future<Output = Result<Vec<Sql>>> + Send;
}

pub(crate) fn has_server_table(name: &str) -> bool {
    SHARED.iter().chain(SERVER.iter()).any(|one| one.sql.as_str().contains(&format!("CREATE TABLE {name} ")))
}
