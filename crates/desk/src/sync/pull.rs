//! Fetching the server's log. A long one comes in stretches, and the next is fetched while the last is written.

use std::time::{Duration, Instant};

use keydesk_core::{
    Commit, Cursor, Entry, Result,
    protocol::{PAGE, Pull, Receipt},
};
use tokio::task::JoinSet;

use super::{Client, Link, SyncReport};
use crate::{Watch, Workspace, files};

/// A stretch ends at any of these. Each transaction rewrites index pages all over the file, so a few large ones are
/// quicker; but an edit at the desk waits for each, and on a slow line what was fetched should not be lost.
const MOST_ENTRIES: usize = 8 * PAGE;
const MOST_BYTES: usize = 12 << 20;
const MOST_TIME: Duration = Duration::from_secs(2);
/// Nothing is written until the first stretch is here.
const FIRST_ENTRIES: usize = 3 * PAGE;

/// Pages of the log that are taken in together.
#[derive(Default)]
pub(super) struct Stretch {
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
        watch: &Watch,
    ) -> Result<()> {
        let start = self.cursor().await?;
        let mut stretch = Stretch::after(client.clone(), start.clone(), FIRST_ENTRIES).await?;
        // Dropping the set stops the fetch.
        let mut fetching = JoinSet::new();
        loop {
            if !stretch.caught_up {
                fetching.spawn(Stretch::after(client.clone(), stretch.end.clone(), MOST_ENTRIES));
            }
            let (reached, head) = (stretch.end.seq, stretch.head);
            report.pulled += stretch.commits.len();
            self.take_in_stretch(link, stretch, already_so).await?;
            watch.reached(reached - start.seq, head - start.seq)?;
            match fetching.join_next().await {
                Some(next) => stretch = files::joined(async { next }).await?,
                None => return Ok(()),
            }
        }
    }
}

impl Stretch {
    async fn after(client: Client, cursor: Cursor, most_entries: usize) -> Result<Self> {
        let (mut stretch, started, mut bytes) = (Self { end: cursor, ..Self::default() }, Instant::now(), 0);
        while !stretch.caught_up
            && stretch.commits.len() < most_entries
            && bytes < MOST_BYTES
            && (bytes == 0 || started.elapsed() < MOST_TIME)
        {
            let pulled = match client.pull(&Pull { cursor: stretch.end.clone(), limit: PAGE }).await {
                Ok(pulled) => pulled,
                // What has arrived is kept. If the failure lasts, the next stretch reports it.
                Err(_) if bytes > 0 => break,
                Err(error) => return Err(error),
            };
            stretch.end = pulled.commits.last().map_or(stretch.end, Commit::cursor);
            stretch.caught_up = pulled.commits.is_empty() || stretch.end.seq >= pulled.head;
            stretch.head = pulled.head;
            for commit in pulled.commits {
                bytes += commit.body.len();
                stretch.entries.push(commit.entry()?);
                stretch.commits.push(commit);
            }
        }
        Ok(stretch)
    }
}
