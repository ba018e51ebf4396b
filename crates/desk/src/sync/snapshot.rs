//! Taking the records as they are, where the log cannot bring them up to date: on a new desk, after an erasure, and on
//! one that was away for longer than routine entries are kept.

use std::{
    collections::{BTreeMap, btree_map},
    fs::File,
    io::{BufRead, BufReader, BufWriter, Seek, Write},
};

use keydesk_core::{
    Code, Error, Result, customer,
    history::{Commit, Entry},
    protocol::{PROTOCOL, Receipt, SnapshotPage, SnapshotRequest},
    records::{Change, Record, RecordId, RecordQuery},
};
use keydesk_store::{Journal, Tx, io_error, mirror::Mirror};

use super::{
    link::{APPLIED, SEEN, STALE, is_stale},
    lost::list_lost_records,
    peer::Peer,
    recover::{PUT_BACK, PutBack, START_TIME, time_after},
    report::SyncReport,
    settle::{Reversal, changes_after, next_page, replay},
};
use crate::{progress::Progress, workspace::Workspace};

/// An erasure or a fold while the pages are read spoils them.
const TRIES: usize = 3;
const CHUNK: usize = 5000;

impl Workspace {
    /// The log has been pulled.
    pub(super) async fn take_snapshot_if_stale(
        &self,
        peer: &Peer,
        already_so: &[Receipt],
        report: &mut SyncReport,
        progress: &Progress,
    ) -> Result<()> {
        for _ in 0..TRIES {
            if !is_stale(&mut self.db.read().await?).await? {
                return Ok(());
            }
            // The pages wait in a file, so that edits go on while they arrive and the records change all at once.
            let (spool, head, count) = self.download(peer, progress).await?;
            self.pull(peer, &[], report, &Progress::default()).await?;
            let mut tx = self.db.write().await?;
            if let Some(later) = changes_after(&mut tx, head).await? {
                tx.mark_answered(already_so).await?;
                report.lost += self.replace_records(&mut tx, peer, (spool, count), &later, progress).await?;
                return tx.commit().await;
            }
        }
        Err(Error::new(
            Code::Unavailable,
            "The server's records kept changing while they were fetched. Sync again.",
        ))
    }

    /// Gives the records, one on each line, the entry that they are no older than, and their number.
    async fn download(&self, peer: &Peer, progress: &Progress) -> Result<(File, i64, usize)> {
        let failed = |error| io_error("write to", self.path(), &error);
        let mut spool = BufWriter::new(tempfile::tempfile_in(self.path()).map_err(failed)?);
        let (mut request, mut count) = (SnapshotRequest { after: None }, 0);
        loop {
            progress.reached(0, 1)?;
            let SnapshotPage { head, records, next } =
                peer.client.sync(PROTOCOL, "snapshot", &request).await?;
            count += records.len();
            records.iter().try_for_each(|record| writeln!(spool, "{}", record.get())).map_err(failed)?;
            let Some(next) = next else {
                let mut spool = spool.into_inner().map_err(|error| failed(error.into_error()))?;
                return spool.rewind().map(|()| (spool, head.seq, count)).map_err(failed);
            };
            request.after = Some((head, next));
        }
    }

    /// Gives how many items it adds to the review list.
    async fn replace_records(
        &self,
        tx: &mut Tx<Mirror>,
        peer: &Peer,
        (spool, count): (File, usize),
        later: &[Change],
        progress: &Progress,
    ) -> Result<usize> {
        let put_back: Option<PutBack> = tx.meta(PUT_BACK).await?;
        if let Some(put_back) = &put_back {
            let mut pending = Reversal::new(Journal::Outbox, 0, i64::MAX);
            while let Some(page) = pending.next(tx).await? {
                tx.overwrite_records(&page.concat()).await?;
            }
            tx.overwrite_records(&put_back.reversal).await?;
            tx.keep_records().await?;
        }
        let erased_before = if tx.has_records().await? { Some(tx.erased_ids().await?) } else { None };
        tx.expect_many_writes().await?;
        tx.clear_records().await?;
        let mut lines = BufReader::new(spool).lines();
        for done in (0..count).step_by(CHUNK) {
            progress.reached(done, count)?;
            let record = |line: std::io::Result<String>| {
                let line = line.map_err(|error| io_error("read", self.path(), &error))?;
                serde_json::from_str(&line).map_err(|error| {
                    Error::new(Code::Corrupt, format!("A record from the server cannot be read: {error}."))
                })
            };
            tx.add_records(&lines.by_ref().take(CHUNK).map(record).collect::<Result<Vec<Record>>>()?).await?;
        }
        tx.overwrite_records(later).await?;
        if let Some(known) = erased_before {
            tx.purge_if_more_erased(known).await?;
        }
        let mut lost = 0;
        if let Some(put_back) = &put_back {
            let changes = lost_records(tx, put_back).await?;
            lost = list_lost_records(tx, changes, &peer.link.actor, self.now()).await?;
        }
        tx.relist_all().await?;
        let head = tx.head(Journal::Commits).await?;
        // While the log can still tell which of the pending changes the server has.
        replay(tx).await?;
        if !peer.link.is_masked() && lacks_what_server_has(tx).await? {
            let last = time_after(tx, head.seq - 1).await?;
            tx.set_meta(START_TIME, &last).await?;
            tx.truncate_log(&head, true).await?;
        }
        tx.set_meta(APPLIED, &head.seq).await?;
        tx.set_meta(SEEN, &0).await?;
        tx.remove_meta(STALE).await?;
        tx.remove_meta(PUT_BACK).await.map(|()| lost)
    }
}

/// Whether the log has holes that no entry accounts for, since the server was restored to before it made them.
async fn lacks_what_server_has(tx: &mut Tx<Mirror>) -> Result<bool> {
    Ok(tx.verify(Journal::Commits, false).await?.broken_at.is_some()
        && tx.verify(Journal::Commits, true).await?.broken_at.is_none())
}

/// How the records that this desk kept differ from those that the server was restored to.
async fn lost_records(tx: &mut Tx<Mirror>, put_back: &PutBack) -> Result<BTreeMap<RecordId, Change>> {
    let (mut differing, mut restored, mut seq) =
        (tx.changed_since_kept().await?, BTreeMap::new(), put_back.fork);
    while let Some(commits) = next_page(tx, Journal::Commits, &mut seq).await? {
        let entries = commits.iter().map(Commit::entry).collect::<Result<Vec<Entry>>>()?;
        let since_restore = entries
            .into_iter()
            .filter(|entry| Some(entry.decided_at) > put_back.time && !entry.is_incomplete());
        for change in since_restore.flat_map(|entry| entry.changes) {
            if let Some(btree_map::Entry::Vacant(first)) =
                change.record().map(|record| restored.entry(record.id()))
            {
                first.insert(change.before);
            }
        }
    }
    differing.retain(|id, change| {
        change.before = restored.remove(id).unwrap_or_else(|| change.before.take());
        change.before != change.after
    });
    // An erasure that the server has and this desk had not heard of is no loss, but what else this desk had may be.
    let (erased, mut of_erased) = (tx.erased_ids().await?, BTreeMap::<_, Vec<Change>>::new());
    let is_erased =
        |change: &Change| change.record().and_then(Record::owner).is_some_and(|id| erased.contains(&id));
    for (_, change) in differing.extract_if(.., |_, change| is_erased(change)) {
        if let Some(license) = change.record().and_then(Record::license) {
            of_erased.entry(license).or_default().push(change);
        }
    }
    for (id, changes) in of_erased {
        let records =
            tx.load(RecordQuery { offline_keys_of: [id].into(), ..RecordQuery::of_licenses([id]) }).await?;
        for change in customer::missing_after_erasure(&records, records.license(id)?, changes) {
            differing.extend(change.record().map(Record::id).map(|id| (id, change)));
        }
    }
    Ok(differing)
}
