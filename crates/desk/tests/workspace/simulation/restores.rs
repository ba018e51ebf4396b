//! Backups and restores. A restore may take a change with it only by destroying its last copy.

use std::{collections::BTreeSet, path::PathBuf};

use keydesk_core::{CommandId, LicenseId, records::RecordQuery};
use keydesk_store::{Database, Journal, mirror::Mirror};

use super::{
    invariants::already_so,
    ledger::{Held, entries, is_revocation, revoked_at},
    world::*,
};
use crate::support::*;

#[derive(Clone)]
pub struct DeskBackup {
    pub who: usize,
    file: PathBuf,
    changes: Vec<CommandId>,
}

/// The commands, and the revocations of licenses, that someone has a copy of. After an erasure, a revocation is left
/// only in the license itself.
#[derive(Default)]
struct Copies {
    commands: BTreeSet<CommandId>,
    revocations: BTreeSet<LicenseId>,
}

impl World {
    pub async fn back_up_server(&mut self) {
        let backup = self.central.back_up(&format!("backup-{}", self.server_backups.len())).await;
        self.server_backups.push(backup);
        self.saw(None, "server backed up");
    }

    pub async fn restore_server(&mut self) {
        let (backup, before) = (self.pick(&self.server_backups.clone()), self.on_server().await);
        self.ledger.note_erased(&self.server_log().await);
        let answered = self.answered().await;
        self.central.restore(&backup).await;
        let after = self.on_server().await;
        self.saw(
            None,
            if before.commands == after.commands { "server restored" } else { "server went back" },
        );
        self.ledger.forgotten.extend(&before.commands - &after.commands);
        // A refusal is forgotten too, and a delayed copy of its request may then get another answer.
        self.ledger.forgotten.extend(&answered - &self.answered().await);
        self.write_off_last_copies(before, after).await;
    }

    pub async fn back_up_desk(&mut self, who: usize) {
        let desk = &self.desks[who];
        let file = desk.file(&format!("backup-{}", self.desk_backups.len()));
        desk.backup(&file, None).await.unwrap();
        let changes = Held::by(desk).await.changes.into_keys().collect();
        self.desk_backups.push(DeskBackup { who, file, changes });
        self.saw(who, "desk backed up");
    }

    pub async fn restore_desk(&mut self) {
        let DeskBackup { who, file, changes } = self.pick(&self.desk_backups.clone());
        let before = Held::by(&self.desks[who]).await;
        let mut destroyed = Copies::default();
        destroyed.add(&self.desks[who]).await;
        let kept = self.desks[who].home.restore(&file, None).await.unwrap().unwrap();
        self.desks[who].restart().await;
        let after = Held::by(&self.desks[who]).await;
        assert_eq!(
            Vec::from_iter(after.changes.keys().copied()),
            changes,
            "the desk is not as it was backed up"
        );
        assert!(
            commands_in(kept).await.is_superset(&before.changes.keys().copied().collect()),
            "what the restore replaced was not kept"
        );

        self.saw(who, if before.gone_from(&after).count() > 0 { "desk went back" } else { "desk restored" });
        if after.changes.values().any(|change| change.pending) {
            self.saw(who, "desk's restore brought back a queue");
        }
        let on_server = self.on_server().await;
        if who != VIEWER && self.write_off_last_copies(destroyed, on_server).await {
            self.saw(who, "desk's restore dropped unsent changes");
        }
    }

    /// Writes off what is in `destroyed`, and neither in `left` nor at a desk. Says whether there was any.
    async fn write_off_last_copies(&mut self, destroyed: Copies, mut left: Copies) -> bool {
        for who in STAFF {
            left.add(&self.desks[who]).await;
        }
        let ledger = &mut self.ledger;
        let owed = ledger.made.len();
        ledger.made = &ledger.made - &(&destroyed.commands - &left.commands);
        ledger.revoked = &ledger.revoked - &(&destroyed.revocations - &left.revocations);
        ledger.made.len() < owed
    }

    async fn answered(&self) -> BTreeSet<CommandId> {
        let (server, made) = (self.central.store().await, Vec::from_iter(self.ledger.made.iter().copied()));
        let receipts = server.read().await.unwrap().receipts(&made, 0).await.unwrap();
        server.close().await;
        receipts.into_keys().collect()
    }

    /// What the server has committed, or has found to be so already. Of a refused command it keeps no copy.
    async fn on_server(&self) -> Copies {
        let (server, mut copies) = (self.central.store().await, Copies::default());
        copies
            .commands
            .extend(entries(&server, Journal::Commits).await.iter().map(|entry| entry.envelope.id));
        {
            let mut tx = server.read().await.unwrap();
            let ids = tx.licenses_after(None, None, 10_000).await.unwrap();
            let records = tx.load(RecordQuery::of_licenses(ids)).await.unwrap();
            copies.revocations.extend(records.licenses().filter(|one| one.revoked).map(|one| one.id));
        }
        copies.commands.extend(already_so(&server, self.ledger.made.iter().copied()).await);
        server.close().await;
        copies
    }
}

impl Copies {
    async fn add(&mut self, desk: &Desk) {
        let held = Held::by(desk).await;
        self.revocations.extend(revoked_at(desk).await);
        self.commands.extend(held.changes.keys());
        let revocations = held.changes.values().filter(|change| is_revocation(change));
        self.revocations.extend(revocations.filter_map(|change| change.license));
    }
}

async fn commands_in(file: PathBuf) -> BTreeSet<CommandId> {
    let copy = Database::<Mirror>::sqlite(&file).await.unwrap();
    let mut ids = BTreeSet::from_iter(copy.read().await.unwrap().review_ids().await.unwrap());
    for journal in [Journal::Commits, Journal::Outbox] {
        ids.extend(entries(&copy, journal).await.iter().map(|entry| entry.envelope.id));
    }
    copy.close().await;
    ids
}
