//! Adding entries to a log.

use keydesk_core::{
    Result, Source,
    history::{Commit, Cursor, Entry},
};
use sha2::{Digest, Sha256};

use crate::{
    folded::folded,
    os::OsSource,
    side::Journal,
    sql::{Sql, Tx, Value, corrupt, inserts, sql},
};

impl<S> Tx<S> {
    /// The statements that append newly decided entries after `head`.
    pub(crate) fn appending(
        &self,
        journal: Journal,
        mut head: Cursor,
        entries: &[Entry],
    ) -> Result<Vec<Sql>> {
        let seed = OsSource.random()?;
        let commits = entries.iter().map(|entry| {
            let salt = Sha256::new().chain_update(seed).chain_update(head.seq.to_be_bytes()).finalize();
            let is_routine = journal == Journal::Commits && entry.is_routine();
            (head.append(hex::encode(&salt[..16]), is_routine, entry.body()), entry)
        });
        let commits = commits.collect();
        self.storing(journal, commits, &head)
    }

    /// The statements that store entries as they are, and make `head` the log's.
    pub(crate) fn storing(
        &self,
        journal: Journal,
        commits: Vec<(Commit, &Entry)>,
        head: &Cursor,
    ) -> Result<Vec<Sql>> {
        let row = |(commit, entry): (Commit, &Entry)| -> Result<[Value; 10]> {
            Ok([
                commit.seq.into(),
                hex::decode(commit.hash).map_err(corrupt)?.into(),
                hex::decode(commit.proof).map_err(corrupt)?.into(),
                commit.routine.into(),
                entry.decided_at.into(),
                entry.envelope.id.0.into(),
                entry.envelope.batch.map(|batch| batch.0).into(),
                entry.license().into(),
                folded(&entry.search_text()).into(),
                Value::Body(commit.body),
            ])
        };
        let columns =
            "(seq, hash, proof, routine, decided_at, command_id, batch_id, license_id, search, body)";
        let insert = format!("{} {} {columns} VALUES", self.insert_new(), journal.table());
        let mut statements = inserts(&insert, commits.into_iter().map(row).collect::<Result<_>>()?, "");
        statements.push(moving_head(journal, head));
        Ok(statements)
    }

    pub(crate) async fn set_head(&mut self, journal: Journal, head: &Cursor) -> Result<()> {
        self.run(moving_head(journal, head)).await.map(drop)
    }
}

fn moving_head(journal: Journal, Cursor { seq, hash, chain }: &Cursor) -> Sql {
    let update = sql("UPDATE heads SET seq = ?, hash = ?, chain = ? WHERE journal = ?");
    update.bind(*seq).bind(hash.as_str()).bind(chain.as_str()).bind(journal.name())
}
