//! What the system owes its users, and who holds it.

use std::collections::{BTreeMap, BTreeSet};

use keydesk_core::{CommandId, LicenseId};
use keydesk_desk::*;

use crate::support::*;

#[derive(Default)]
pub struct Ledger {
    /// Every command that a desk acknowledged, and that nobody has retried or discarded since.
    pub made: BTreeSet<CommandId>,
    /// Every revocation that nobody has discarded. A desk may send one again under a new id, so these go by their effect.
    pub revoked: BTreeSet<LicenseId>,
    /// Commands whose answer a restore took from the server. It may answer differently the next time.
    pub forgotten: BTreeSet<CommandId>,
}

impl Ledger {
    pub fn write_off(&mut self, change: &HistoryEntry) {
        self.made.remove(&change.id);
        if is_revocation(change) {
            self.revoked.remove(&change.license.unwrap());
        }
    }
}

pub fn is_revocation(change: &HistoryEntry) -> bool {
    change.summary == "Revoked"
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
