//! When backups are made, and which are kept.

use std::path::Path;

use chrono::TimeDelta;
use keydesk_core::{Error, Result, Time};
use keydesk_store::{Database, Tx, central::Central};
use secrecy::SecretString;
use serde::{Deserialize, Serialize};

use super::{
    make::{into_folder, save},
    shelf::{Copied, SCRATCH, SEALED, Shelf},
};
use crate::{
    options::{Options, Schedule},
    server::Server,
    state::{App, Files},
};

const STATE: &str = "backup";
/// After one that failed, or whose replica died.
const RETRY: TimeDelta = TimeDelta::minutes(30);

#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct State {
    /// Of the newest that was verified, scheduled or not.
    pub last_at: Option<Time>,
    /// What went wrong with the last one.
    pub problem: Option<String>,
    /// The start of the last scheduled one, and whether it ended well.
    scheduled: Option<(Time, bool)>,
}

impl State {
    pub async fn load(tx: &mut Tx<Central>) -> Result<Self> {
        Ok(tx.meta(STATE).await?.unwrap_or_default())
    }

    fn is_due(&self, schedule: &Schedule, now: Time) -> bool {
        let every = TimeDelta::seconds(schedule.every.0.into());
        self.scheduled.is_none_or(|(at, is_done)| {
            now < at || now - at >= if is_done { every } else { every.min(RETRY) }
        })
    }
}

/// The next scheduled backup is made at once.
pub(crate) async fn make_due(tx: &mut Tx<Central>) -> Result<()> {
    let state = State::load(tx).await?;
    tx.set_meta(STATE, &State { scheduled: None, ..state }).await
}

/// The server's id in a scheduled backup's name, like `keydesk-20270115T120000Z-1a2b3c4d.db`.
pub(super) fn server_of(name: &str) -> Option<&str> {
    Some(name.strip_prefix("keydesk-")?.trim_end_matches(SEALED).strip_suffix(".db")?.split_once("Z-")?.1)
}

async fn record(
    db: &Database<Central>,
    started: Time,
    outcome: &Result<Copied>,
    is_scheduled: bool,
) -> Result<()> {
    let mut tx = db.write().await?;
    let mut state = State::load(&mut tx).await?;
    state.problem = match outcome {
        Ok(copied) => copied.warning(),
        Err(error) => Some(format!("The last backup failed. {error}")),
    };
    if outcome.is_ok() {
        state.last_at = Some(started);
        state.scheduled.iter_mut().filter(|_| is_scheduled).for_each(|(_, is_done)| *is_done = true);
    }
    tx.set_meta(STATE, &state).await?;
    tx.commit().await
}

impl Server {
    /// Copies a server, which may be running, into a new folder. Unless it is encrypted, that is a server's folder.
    pub async fn back_up(from: &Options, folder: &Path, passphrase: Option<&SecretString>) -> Result<Copied> {
        from.must_exist()?;
        let (db, started) = (from.open_own_database().await?, from.clock.now());
        let outcome = async {
            into_folder((&db, &Files::open(&from.packages_place())?, &from.data), folder, passphrase).await
        }
        .await;
        if outcome.is_ok() {
            // On a full disk the backup still counts.
            record(&db, started, &outcome, false).await.ok();
        }
        db.close().await;
        outcome
    }
}

impl App {
    fn short_id(&self) -> &str {
        self.identity.id.rsplit('-').next().unwrap_or_default()
    }

    /// After its folder is destroyed, a service manager starts the server again, and it would call every key unknown.
    pub(crate) async fn refuse_if_lost(&self) -> Result<()> {
        let Some(Schedule { to, .. }) = &self.options.backups else { return Ok(()) };
        let files = Files::open(to);
        if self.db.read().await?.has_records().await? {
            return Ok(());
        }
        if files?.names().await?.iter().filter_map(|name| server_of(name)).all(|id| id == self.short_id()) {
            return Ok(());
        }
        Err(Error::not_allowed(format!(
            "This server is empty, and {0} holds another's backups. Bring that one back with `keydesk server restore {0}`, or back this one up elsewhere.",
            to.display()
        )))
    }

    pub(crate) async fn back_up_if_due(&self) -> Result<()> {
        let (Some(schedule), now) = (&self.options.backups, self.now()) else { return Ok(()) };
        let mut tx = self.db.read().await?;
        if !State::load(&mut tx).await?.is_due(schedule, now) || !tx.has_records().await? {
            return Ok(());
        }
        drop(tx);
        // Of several replicas, the first to get here makes it.
        let mut tx = self.db.write().await?;
        if !State::load(&mut tx).await?.is_due(schedule, now) {
            return Ok(());
        }
        let state = State { scheduled: Some((now, false)), ..State::load(&mut tx).await? };
        tx.set_meta(STATE, &state).await?;
        tx.commit().await?;

        let outcome = self.back_up(schedule, now).await;
        match &outcome {
            Ok(copied) => tracing::info!(
                entries = copied.entries,
                missing_packages = copied.missing_packages.len(),
                "backed up"
            ),
            Err(error) => tracing::error!("the backup failed: {error}"),
        }
        record(&self.db, now, &outcome, true).await
    }

    async fn back_up(&self, schedule: &Schedule, now: Time) -> Result<Copied> {
        // What a crash left holds the records in the clear, and may fill the disk.
        let scratch = self.options.data.join(format!("{SCRATCH}scheduled"));
        std::fs::remove_dir_all(&scratch).ok();
        let shelf = Shelf::open(&schedule.to, &scratch)?;
        let name = format!("keydesk-{}-{}.db", now.format("%Y%m%dT%H%M%SZ"), self.short_id());
        let copied = save((&self.db, &self.packages), &shelf, &name, schedule.passphrase.as_ref()).await?;
        let own =
            shelf.files.names().await?.into_iter().filter(|name| server_of(name) == Some(self.short_id()));
        for old in Vec::from_iter(own.rev().skip(schedule.keep).filter(|old| !old.starts_with(&name))) {
            shelf.files.remove(&old).await?;
        }
        Ok(copied)
    }
}
