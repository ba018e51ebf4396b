//! A server that was restored from a backup no longer has everything that this desk pulled from it.

use keydesk_core::{
    Code, Error, Result,
    history::Cursor,
    protocol::{PAGE, Pull},
};
use keydesk_store::{
    Journal, Tx,
    mirror::{Mirror, Reviewed},
};

use super::{
    client::Client,
    link::{APPLIED, CURSOR, Link, SEEN},
    settle::{ChangeBuffer, replay, settle},
};
use crate::workspace::Workspace;

impl Workspace {
    /// Goes back to the last entry that both sides have, and puts every later one on the review list: a lost
    /// revocation would otherwise make a license valid again without anyone knowing. Gives how many there are.
    pub(super) async fn recover(&self, client: &Client, link: &Link) -> Result<usize> {
        // A viewer can re-apply nothing, and has no hashes to compare.
        let shared = if link.is_masked() { Cursor::default() } else { self.last_shared(client).await? };
        let copy = self.safety_copy("before-server-restore").await?;
        tracing::warn!(shared = shared.seq, copy = %copy.display(), "the server's log no longer matches this desk's");

        let error = Error::new(
            Code::Diverged,
            "The server was restored from a backup and no longer has this change. Retry it to put it back.",
        );
        let mut tx = self.db.write().await?;
        let (mut after, mut lost) = (shared.seq, 0);
        while !link.is_masked() {
            let commits = tx.commits_after(Journal::Commits, after, PAGE).await?;
            let Some(last) = commits.last() else { break };
            (after, lost) = (last.seq, lost + commits.len());
            let items =
                commits.iter().map(|commit| Ok(Reviewed { entry: commit.entry()?, error: error.clone() }));
            tx.add_to_review(&items.collect::<Result<Vec<_>>>()?).await?;
        }
        self.rewind(&mut tx, &shared).await?;
        tx.commit().await?;
        Ok(lost)
    }

    /// Takes the mirror back to `kept`, with the pending changes on top.
    pub(super) async fn rewind(&self, tx: &mut Tx<Mirror>, kept: &Cursor) -> Result<()> {
        settle(tx, None).await?;
        let mut writes = ChangeBuffer::default();
        writes.take_back(tx, Journal::Outbox, 0).await?;
        writes.take_back(tx, Journal::Commits, kept.seq).await?;
        writes.finish(tx).await?;
        tx.truncate_commits(kept).await?;
        tx.set_meta(CURSOR, kept).await?;
        tx.set_meta(APPLIED, &kept.seq).await?;
        tx.set_meta(SEEN, &0).await?;
        replay(tx).await
    }

    /// A hash covers all before it, so the entries that both sides have are a prefix, found by halving.
    async fn last_shared(&self, client: &Client) -> Result<Cursor> {
        let (mut shared, mut differs) = (Cursor::default(), self.cursor().await?.seq + 1);
        while shared.seq + 1 < differs {
            let middle = shared.seq.midpoint(differs);
            let Some(cursor) = self.db.read().await?.cursor_at(middle).await? else { break };
            match client.pull(&Pull { cursor: cursor.clone(), limit: 0 }).await {
                Ok(_) => shared = cursor,
                Err(error) if error.code == Code::Diverged => differs = middle,
                Err(error) => return Err(error),
            }
        }
        Ok(shared)
    }
}
