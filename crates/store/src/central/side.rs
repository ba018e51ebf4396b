//! The server's side: every write also keeps the count of each tier's licenses in step.

use std::collections::BTreeMap;

use keydesk_core::{
    Result,
    records::{Record, Records},
    seat::LastSeen,
};
use sqlx::migrate::Migrator;

use crate::{
    records::Touched,
    side::{Journal, SERVER, Side},
    sql::{Dialect, Sql, Tx, inserts},
};

#[derive(Clone)]
pub struct Central;

impl Side for Central {
    const JOURNAL: Journal = Journal::Commits;
    /// Its rows are copied to and from PostgreSQL as they are.
    const SQLITE: Dialect = Dialect::Sqlite;
    /// It writes last-seen times all over its file, a page for each.
    const PAGE_SIZE: u32 = 8192;
    /// The licenses that it checks are in its own memory.
    const READER_CACHE_KIB: u32 = 4000;
    const WRITER_CACHE_KIB: u32 = 16_000;

    fn migrations() -> &'static Migrator {
        &SERVER
    }

    async fn write_records(
        tx: &mut Tx<Self>,
        statements: Vec<Sql>,
        touched: &Touched<'_>,
        _: &Records,
    ) -> Result<Vec<Sql>> {
        let mut moves = BTreeMap::<&str, i64>::new();
        for (record, step) in touched.values().flat_map(|net| [(net.before, -1), (net.after, 1)]) {
            if let Some(Record::License(license)) = record {
                *moves.entry(license.tier.as_str()).or_default() += step;
            }
        }
        let rows = moves.into_iter().filter(|(_, by)| *by != 0).map(|(tier, by)| [tier.into(), by.into()]);
        let adding =
            "ON CONFLICT (tier) DO UPDATE SET licenses = license_counts.licenses + excluded.licenses";
        let counting = inserts("INSERT INTO license_counts VALUES", rows.collect(), adding);
        tx.write(statements).await.map(|()| counting)
    }
}

impl Tx<Central> {
    /// No site appears twice in `last_seen`.
    pub async fn save_last_seen(&mut self, last_seen: &[LastSeen]) -> Result<()> {
        self.write_last_seen(last_seen).await
    }
}
