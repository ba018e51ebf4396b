//! What the system owes its users, and who holds it.

use std::collections::{BTreeMap, BTreeSet};

use keydesk_core::{CommandId, LicenseId, history::Entry, license::Status};
use keydesk_desk::*;
use keydesk_store::{Database, Journal, Side};

use crate::support::*;

#[derive(Default)]
pub struct Ledger {
    /// Every command that a desk acknowledged, and that nobody has retried or discarded since.
    pub made: BTreeSet<CommandId>,
    /// Every revocation that nobody has discarded. A desk may send one again under a new id, so these go by their effect.
    pub revoked: BTreeSet<LicenseId>,
    /// Commands whose answer a restore took from the server. It may answer differently the next time.
    pub forgotten: BTreeSet<CommandId>,
    /// Commands that an erasure took, on a server that may have been restored since.
    pub erased: BTreeSet<CommandId>,
}

impl Ledger {
    /// An erased command is owed to nobody. Its effect stays in the records, and a revocation is still owed by that.
    pub fn note_erased(&mut self, log: &[Entry]) {
        for entry in log.iter().filter(|entry| entry.is_incomplete()) {
            self.made.remove(&entry.envelope.id);
            self.erased.insert(entry.envelope.id);
        }
    }

    pub fn write_off(&mut self, change: &HistoryEntry) {
        self.made.remove(&change.id);
        if is_revocation(change) {
            self.revoked.remove(&change.license.unwrap());
        }
    }
}

pub fn is_records(change: &HistoryEntry) -> bool {
    change.summary.ends_with("as this desk had it") || change.summary.ends_with("from a desk's copy")
}

pub fn is_revocation(change: &HistoryEntry) -> bool {
    change.summary == "Revoked"
}

pub async fn revoked_at(desk: &Desk) -> BTreeSet<LicenseId> {
    let views = desk.views(LicenseFilter::default()).await;
    views.iter().filter(|view| view.status == Status::Revoked).map(|view| view.id).collect()
}

/// Every change that someone at a desk can find: in its history, pending or not, or on its review list.
pub struct Held {
    pub changes: BTreeMap<CommandId, HistoryEntry>,
    pub reviews: Vec<ReviewItem>,
}

impl Held {
    pub async fn by(desk: &Desk) -> Self {
        let (log, reviews) = (desk.log(None, None).await, desk.reviews().await);
        let changes = log.into_iter().chain(reviews.iter().map(|item| item.change.clone()));
        Self { changes: changes.map(|change| (change.id, change)).collect(), reviews }
    }

    pub fn gone_from<'a>(&'a self, later: &'a Self) -> impl Iterator<Item = &'a HistoryEntry> {
        self.changes.values().filter(|change| !later.changes.contains_key(&change.id))
    }

    pub fn reviews(&self, id: CommandId) -> bool {
        self.reviews.iter().any(|item| item.change.id == id)
    }
}

pub async fn entries(database: &Database<impl Side>, journal: Journal) -> Vec<Entry> {
    let commits = database.read().await.unwrap().commits_after(journal, 0, 10_000).await.unwrap();
    commits.iter().map(|commit| commit.entry().unwrap()).collect()
}
