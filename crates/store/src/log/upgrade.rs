//! Moving format 1's logs to today's chain. It is one transaction, so whatever cuts it off, the next start begins anew.

use std::sync::Arc;

use keydesk_core::{
    Result, format1,
    history::{Cursor, Entry},
};

use crate::{
    side::{Journal, Side},
    sql::{Row, Tx, corrupt, sql},
};

const PAGE: usize = 2000;

/// Is told how many of how many entries are done.
pub type UpgradeProgress = Arc<dyn Fn(u64, u64) + Send + Sync>;

impl<S: Side> Tx<S> {
    pub(crate) async fn upgrade_logs(&mut self, progress: Option<&UpgradeProgress>) -> Result<()> {
        let journals = if S::JOURNAL == Journal::Outbox {
            &[Journal::Commits, Journal::Outbox][..]
        } else {
            &[Journal::Commits]
        };
        let (mut done, mut total) = (0, 0);
        for journal in journals {
            total += self.head(*journal).await?.seq.unsigned_abs();
        }
        for &journal in journals {
            let table = format!("format1_{}", journal.name());
            let (stated, mut old, mut head) =
                (self.head(journal).await?, format1::Cursor::default(), Cursor::default());
            loop {
                let query =
                    sql(format!("SELECT seq, hash, body FROM {table} WHERE seq > ? ORDER BY seq LIMIT ?"));
                let read = |row: &Row| {
                    Ok(format1::Commit { seq: row.get(0)?, hash: row.get(1)?, body: row.get(2)? })
                };
                let page = self
                    .rows(query.bind(old.seq).bind(PAGE))
                    .await?
                    .iter()
                    .map(read)
                    .collect::<Result<Vec<_>>>()?;
                if page.is_empty() {
                    break;
                }
                progress.inspect(|report| report(done, total));
                done += page.len() as u64;
                let entries = page.iter().map(|commit| serde_json::from_str(&commit.body).map_err(corrupt));
                let entries = entries.collect::<Result<Vec<Entry>>>()?;
                let commits = page.into_iter().zip(&entries).map(|(commit, entry)| {
                    let was_whole = old.follow(&commit);
                    let mut commit = commit.upgraded(&mut head, entry);
                    // New hashes must not make an entry that was edited pass for a whole one.
                    if !was_whole {
                        commit.hash = hex::encode([0; 32]);
                    }
                    (commit, entry)
                });
                let commits = commits.collect();
                self.write(self.storing(journal, commits, &head)?).await?;
            }
            // Nor a log whose end was cut off.
            let is_whole = (stated.seq, &stated.hash) == (old.seq, &old.hash);
            self.set_head(journal, if is_whole { &head } else { &stated }).await?;
        }
        let rest = if S::JOURNAL == Journal::Outbox {
            &[
                "UPDATE queue SET outcome = old.outcome FROM format1_outbox old WHERE old.seq = queue.seq AND old.outcome IS NOT NULL",
                "DROP TABLE format1_outbox",
            ][..]
        } else {
            &["INSERT INTO format1_cursors SELECT seq, hash, seq, 0 FROM format1_commits"]
        };
        self.write(
            rest.iter().chain(&["DROP TABLE format1_commits"]).map(|statement| sql(*statement)).collect(),
        )
        .await?;
        progress.filter(|_| total > 0).inspect(|report| report(total, total));
        Ok(())
    }
}
