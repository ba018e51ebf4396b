//! A desk's copy of the server's log.

use keydesk_core::{
    Result,
    history::{Commit, Cursor, Entry},
};

use super::side::Mirror;
use crate::{
    log::START,
    side::Journal,
    sql::{Tx, sql},
};

impl Tx<Mirror> {
    /// Stores entries in the exact words in which the server wrote them. `head` is the place of the last.
    pub async fn store_commits(&mut self, commits: Vec<(Commit, &Entry)>, head: &Cursor) -> Result<()> {
        self.write(self.storing(Journal::Commits, commits, head)?).await
    }

    /// Adds to the outbox entries whose changes the stored records have already.
    pub async fn append_only(&mut self, entries: &[Entry]) -> Result<()> {
        let head = self.head(Journal::Outbox).await?;
        self.write(self.appending(Journal::Outbox, head, entries)?).await
    }

    /// Forgets the log after `kept`. With `whole`, all of it goes, and the log starts anew from `kept`.
    pub async fn truncate_log(&mut self, kept: &Cursor, whole: bool) -> Result<()> {
        self.run(sql("DELETE FROM log WHERE seq > ?").bind(if whole { 0 } else { kept.seq })).await?;
        if whole {
            self.set_meta(START, kept).await?;
        }
        self.forget_removals_after(if whole { 0 } else { kept.seq }).await?;
        self.set_head(Journal::Commits, kept).await
    }
}
