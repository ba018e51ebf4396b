//! Fetching the server's log. A long one comes in batches, and the next is fetched while the last is written.

use std::time::{Duration, Instant};

use keydesk_core::{
    Result,
    history::{Commit, Cursor, Entry},
    protocol::{PAGE, Pull, Receipt},
};
use tokio::task::JoinSet;

use super::{client::Client, link::Link, report::SyncReport};
use crate::{files, progress::Progress, workspace::Workspace};

/// A batch ends at any of these. Each transaction rewrites index pages all over the file, so a few large ones are
/// quicker; but an edit at the desk waits for each, and on a slow line what was fetched should not be lost.
const MOST_ENTRIES: usize = 8 * PAGE;
const MOST_BYTES: usize = 12 << 20;
const MOST_TIME: Duration = Duration::from_secs(2);
/// Nothing is written until the first batch is here.
const FIRST_ENTRIES: usize = 3 * PAGE;

/// Pages of the log that are taken in together.
#[derive(Default)]
pub(super) struct PullBatch {
    pub commits: Vec<Commit>,
    pub entries: Vec<Entry>,
    pub caught_up: bool,
    end: Cursor,
    head: i64,
}

impl Workspace {
    pub(super) async fn pull(
        &self,
        client: &Client,
        link: &Link,
        already_so: &[Receipt],
        report: &mut SyncReport,
        progress: &Progress,
    ) -> Result<()> {
        let start = self.cursor().await?;
        let mut batch = PullBatch::after(client.clone(), start.clone(), FIRST_ENTRIES).await?;
        // Dropping the set stops the fetch.
        let mut fetching = JoinSet::new();
        loop {
            if !batch.caught_up {
                fetching.spawn(PullBatch::after(client.clone(), batch.end.clone(), MOST_ENTRIES));
            }
            let (reached, head) = (batch.end.seq, batch.head);
            report.pulled += batch.commits.len();
            self.take_in_batch(link, batch, already_so).await?;
            progress.reached(reached - start.seq, head - start.seq)?;
            match fetching.join_next().await {
                Some(next) => batch = files::joined(async { next }).await?,
                None => return Ok(()),
            }
        }
    }
}

impl PullBatch {
    async fn after(client: Client, cursor: Cursor, most_entries: usize) -> Result<Self> {
        let (mut batch, started, mut bytes) = (Self { end: cursor, ..Self::default() }, Instant::now(), 0);
        while !batch.caught_up
            && batch.commits.len() < most_entries
            && bytes < MOST_BYTES
            && (bytes == 0 || started.elapsed() < MOST_TIME)
        {
            let pulled = match client.pull(&Pull { cursor: batch.end.clone(), limit: PAGE }).await {
                Ok(pulled) => pulled,
                // What has arrived is kept. If the failure lasts, the next batch reports it.
                Err(_) if bytes > 0 => break,
                Err(error) => return Err(error),
            };
            batch.end = pulled.commits.last().map_or(batch.end, Commit::cursor);
            batch.caught_up = pulled.commits.is_empty() || batch.end.seq >= pulled.head;
            batch.head = pulled.head;
            for commit in pulled.commits {
                bytes += commit.body.len();
                batch.entries.push(commit.entry()?);
                batch.commits.push(commit);
            }
        }
        Ok(batch)
    }
}
