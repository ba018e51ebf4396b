//! The hash-chained logs.

use keydesk_core::{
    BatchId, LicenseId, Result,
    history::{Commit, Cursor, Entry},
};

use crate::{
    folded::folded,
    side::Journal,
    sql::{Row, Sql, Tx, Value, corrupt, inserts, sql},
};

const VERIFY_PAGE: usize = 2000;

#[derive(Debug, Clone, Default)]
pub struct LogFilter {
    pub license: Option<LicenseId>,
    pub batch: Option<BatchId>,
    /// Words that must all be in the summary, the reason, or the name of the actor or customer.
    pub search: Option<String>,
}

/// What following a log's hashes found.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Chain {
    pub entries: i64,
    /// The first entry that was edited or removed.
    pub broken_at: Option<i64>,
}

impl Journal {
    fn table(self) -> &'static str {
        match self {
            Self::Commits => "commits",
            Self::Outbox => "outbox",
        }
    }

    fn moving_head(self, head: &Cursor) -> Sql {
        let update = sql("UPDATE heads SET seq = ?, hash = ? WHERE journal = ?");
        update.bind(head.seq).bind(head.hash.as_str()).bind(self.table())
    }

    fn select(self) -> Sql {
        sql(format!("SELECT seq, hash, body FROM {} WHERE ", self.table()))
    }
}

impl LogFilter {
    fn conditions(&self) -> Sql {
        let mut conditions = Sql::default();
        if let Some(license) = self.license {
            conditions = conditions.push(" AND license_id = ?").bind(license.to_string());
        }
        if let Some(batch) = self.batch {
            conditions = conditions.push(" AND batch_id = ?").bind(batch.to_string());
        }
        let words = folded(self.search.as_deref().unwrap_or_default());
        words.split_whitespace().take(16).fold(conditions, |all, word| {
            let escaped = word.replace('!', "!!").replace('%', "!%").replace('_', "!_");
            all.push(" AND search LIKE ? ESCAPE '!'").bind(format!("%{escaped}%"))
        })
    }
}

impl<S> Tx<S> {
    pub async fn head(&mut self, journal: Journal) -> Result<Cursor> {
        let row =
            self.row(sql("SELECT seq, hash FROM heads WHERE journal = ?").bind(journal.table())).await?;
        let row = row.ok_or_else(|| corrupt("the log has no head"))?;
        Ok(Cursor { seq: row.get(0)?, hash: row.get(1)? })
    }

    /// The place of entry `seq`, or of the empty log for 0.
    pub async fn cursor_at(&mut self, seq: i64) -> Result<Option<Cursor>> {
        let Some(row) = self.row(sql("SELECT hash FROM commits WHERE seq = ?").bind(seq)).await? else {
            return Ok((seq == 0).then(Cursor::default));
        };
        Ok(Some(Cursor { seq, hash: row.get(0)? }))
    }

    /// Appends entries in the exact words in which they were first written, and gives the new head.
    pub async fn append_bodies(&mut self, journal: Journal, bodies: Vec<(String, &Entry)>) -> Result<Cursor> {
        let mut head = self.head(journal).await?;
        self.write(self.appending(journal, &mut head, bodies)).await?;
        Ok(head)
    }

    /// The statements that append after `head`, which moves on.
    pub(crate) fn appending<'a>(
        &self,
        journal: Journal,
        head: &mut Cursor,
        bodies: impl IntoIterator<Item = (String, &'a Entry)>,
    ) -> Vec<Sql> {
        let rows = bodies.into_iter().map(|(body, entry)| -> [Value; 7] {
            let (Commit { seq, hash, body }, envelope) = (head.append(body), &entry.envelope);
            let words =
                [Some(&entry.summary), Some(&entry.actor), entry.subject.as_ref(), envelope.reason.as_ref()];
            let search =
                folded(&words.into_iter().flatten().map(String::as_str).collect::<Vec<_>>().join(" "));
            let batch = envelope.batch.map(|batch| batch.to_string());
            let license = entry.license().map(|license| license.to_string());
            [
                seq.into(),
                hash.into(),
                envelope.id.to_string().into(),
                batch.into(),
                license.into(),
                search.into(),
                body.into(),
            ]
        });
        let rows = rows.collect();
        let columns = "(seq, hash, command_id, batch_id, license_id, search, body)";
        let mut statements =
            inserts(&format!("{} {} {columns} VALUES", self.insert_new(), journal.table()), rows, "");
        statements.push(journal.moving_head(head));
        statements
    }

    pub(crate) async fn set_head(&mut self, journal: Journal, head: &Cursor) -> Result<()> {
        self.run(journal.moving_head(head)).await.map(drop)
    }

    /// Oldest first.
    pub async fn commits_after(&mut self, journal: Journal, seq: i64, limit: usize) -> Result<Vec<Commit>> {
        self.commits(journal.select().push("seq > ? ORDER BY seq LIMIT ?").bind(seq).bind(limit)).await
    }

    /// Newest first.
    pub async fn commits_before(
        &mut self,
        journal: Journal,
        seq: i64,
        filter: &LogFilter,
        limit: usize,
    ) -> Result<Vec<Commit>> {
        let query = journal.select().push("seq < ?").bind(seq).append(filter.conditions());
        self.commits(query.push(" ORDER BY seq DESC LIMIT ?").bind(limit)).await
    }

    pub async fn count_commits(&mut self, journal: Journal, filter: &LogFilter) -> Result<i64> {
        self.number(
            sql(format!("SELECT count(*) FROM {} WHERE 1 = 1", journal.table())).append(filter.conditions()),
        )
        .await
    }

    pub async fn verify(&mut self, journal: Journal) -> Result<Chain> {
        let (head, mut cursor) = (self.head(journal).await?, Cursor::default());
        loop {
            let page = self.commits_after(journal, cursor.seq, VERIFY_PAGE).await?;
            if page.is_empty() {
                let broken_at = (cursor != head).then(|| (cursor.seq + 1).min(head.seq).max(1));
                return Ok(Chain { entries: head.seq, broken_at });
            }
            for commit in page {
                let stored = commit.cursor();
                if cursor.append(commit.body).cursor() != stored {
                    return Ok(Chain { entries: head.seq, broken_at: Some(cursor.seq) });
                }
            }
        }
    }

    async fn commits(&mut self, query: Sql) -> Result<Vec<Commit>> {
        let commit = |row: &Row| Ok(Commit { seq: row.get(0)?, hash: row.get(1)?, body: row.get(2)? });
        self.rows(query).await?.iter().map(commit).collect()
    }
}
