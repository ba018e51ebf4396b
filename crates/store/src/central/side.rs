//! The server's side, which has no derived tables.

use keydesk_core::{Result, records::Records, seat::LastSeen};
use sqlx::migrate::Migrator;

use crate::{
    records::Touched,
    side::{Journal, SERVER, Side},
    sql::{Sql, Tx},
};

#[derive(Clone)]
pub struct Central;

impl Side for Central {
    const JOURNAL: Journal = Journal::Commits;
    /// It writes last-seen times all over its file, a page for each.
    const PAGE_SIZE: u32 = 8192;

    fn migrations() -> &'static Migrator {
        &SERVER
    }

    async fn write_records(
        tx: &mut Tx<Self>,
        statements: Vec<Sql>,
        _: &Touched<'_>,
        _: &Records,
    ) -> Result<Vec<Sql>> {
        tx.write(statements).await.map(|()| Vec::new())
    }
}

impl Tx<Central> {
    /// No site appears twice in `last_seen`.
    pub async fn save_last_seen(&mut self, last_seen: &[LastSeen]) -> Result<()> {
        self.write_last_seen(last_seen).await
    }
}
