//! A desk's side: every write also keeps the list and its search index in step.

use std::collections::BTreeSet;

use keydesk_core::{
    Result,
    records::{Change, Record, RecordId, RecordQuery, Records},
    seat::LastSeen,
};
use sqlx::migrate::Migrator;

use crate::{
    records::{Touched, touched},
    side::{DESK, Journal, Side},
    sql::{Dialect, Sql, Tx, sql},
};

const AUTOMERGE: &str = "INSERT INTO listing_search (listing_search, rank) VALUES ('automerge', ?)";

#[derive(Clone)]
pub struct Mirror;

impl Side for Mirror {
    const JOURNAL: Journal = Journal::Outbox;
    const SQLITE: Dialect = Dialect::Packed;
    /// Large pages suit imports.
    const PAGE_SIZE: u32 = 16384;
    const READER_CACHE_KIB: u32 = 32_000;
    /// Holds the indexes that an import of a million licenses writes all over.
    const WRITER_CACHE_KIB: u32 = 64_000;

    fn migrations() -> &'static Migrator {
        &DESK
    }

    async fn write_records(
        tx: &mut Tx<Self>,
        statements: Vec<Sql>,
        touched: &Touched<'_>,
        records: &Records,
    ) -> Result<Vec<Sql>> {
        let last_seen = tx.last_seen_to_list(touched).await?;
        tx.write(statements).await?;
        tx.list_touched(touched, records, &last_seen).await
    }
}

impl Tx<Mirror> {
    /// Writes changes whose log entries are already stored: what a pull brought, or pending ones set aside.
    pub async fn apply(&mut self, changes: &[Change]) -> Result<()> {
        let touched = touched(changes);
        let is_stored = |id: RecordId| touched.get(&id).is_none_or(|net| net.before.is_some());
        let mut to_load = RecordQuery::default();
        for record in touched.values().filter_map(|net| net.after.or(net.before)) {
            to_load.licenses.extend(record.license().filter(|id| is_stored(RecordId::License(*id))));
            if let Record::License(license) = record {
                to_load
                    .customers
                    .extend(Some(license.customer).filter(|id| is_stored(RecordId::Customer(*id))));
            }
        }
        let statements = self.statements(&touched, 0);
        let mut records = self.load(to_load).await?;
        changes.iter().for_each(|change| records.apply(change));
        let rest = Mirror::write_records(self, statements, &touched, &records).await?;
        self.write(rest).await
    }

    /// No site appears twice in `last_seen`.
    pub async fn save_last_seen(&mut self, last_seen: &[LastSeen]) -> Result<()> {
        self.write_last_seen(last_seen).await?;
        self.relist(BTreeSet::from_iter(last_seen.iter().map(|one| one.license))).await
    }

    /// For large jobs. SQLite writes while the caller goes on, and the search index merges its parts sixteen at a time
    /// instead of four, which rewrites each half as often.
    pub async fn expect_many_writes(&mut self) -> Result<()> {
        self.queue_writes(sql(AUTOMERGE).bind(4_i64));
        self.write(vec![sql(AUTOMERGE).bind(0_i64)]).await
    }
}
