//! Whether a replica can do its work, and what needs a person.

use std::time::{Duration, Instant, SystemTime};

use chrono::TimeDelta;
use keydesk_core::{
    Code, Error, Result,
    delivery::{Channel, DeliveryState},
    protocol::Health,
    text, time,
};
use keydesk_store::{Tx, central::Central, free_space};

use crate::{backup::BackupState, options::Options, state::App};

/// How often a replica on PostgreSQL shows that it runs.
pub(crate) const BEAT: Duration = Duration::from_secs(2);
const PROBE_LIMIT: Duration = Duration::from_secs(5);
/// Anyone may ask for a probe, and each is a write.
const PROBE_LASTS: Duration = Duration::from_secs(1);

/// A small write can still fit in SQLite's log where the next sale would not.
const FULL: u64 = 4 << 20;
const LOW: u64 = 500 << 20;
/// SQLite needs a little room even to read. So a file of this size is kept, to be given up for a start on a full disk.
const RESERVE: (&str, u64) = ("reserve", 512 << 10);

pub(crate) fn release_reserve(options: &Options) {
    if free_space(&options.data).is_some_and(|free| free < RESERVE.1) {
        std::fs::remove_file(options.data.join(RESERVE.0)).ok();
    }
}

impl App {
    pub(crate) fn keep_reserve(&self) {
        let (file, free) = (self.options.data.join(RESERVE.0), free_space(&self.options.data).unwrap_or(0));
        let size = RESERVE.1.min(free / 2);
        if self.options.database.is_none() && file.metadata().map_or(0, |file| file.len()) < size {
            std::fs::write(file, vec![1; size as usize]).ok();
        }
    }

    pub(crate) async fn beat(&self, mut tx: Tx<Central>) -> Result<()> {
        let now = SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default().as_millis();
        tx.beat(&self.watch.replica, now.try_into().unwrap_or_default()).await?;
        tx.commit().await
    }

    pub(crate) async fn leave(&self) -> Result<()> {
        let mut tx = self.db.write_aside().await?;
        tx.remove_replica(&self.watch.replica).await?;
        tx.commit().await
    }

    /// Takes the write lock and writes, as a sale would.
    pub(crate) async fn try_writing(&self) -> Result<()> {
        let mut last = self.watch.probe.lock().await;
        if let Some((_, outcome)) = last.as_ref().filter(|(at, _)| at.elapsed() < PROBE_LASTS) {
            return outcome.clone();
        }
        let writing = async {
            if self.options.database.is_none()
                && free_space(&self.options.data).is_some_and(|free| free < FULL)
            {
                return Err(Error::new(Code::Io, "The server's disk is full. Make room on it."));
            }
            self.beat(self.db.write().await?).await
        };
        let late = |_| {
            Err(Error::new(
                Code::Unavailable,
                format!("A write took over {} seconds.", PROBE_LIMIT.as_secs()),
            ))
        };
        let outcome = tokio::time::timeout(PROBE_LIMIT, writing).await.unwrap_or_else(late);
        last.insert((Instant::now(), outcome)).1.clone()
    }

    pub(crate) async fn health(&self) -> Result<Health> {
        let mut warnings = Vec::from_iter(
            self.try_writing().await.err().map(|error| format!("Changes cannot be saved. {error}")),
        );
        let (mut tx, mut counts) = (self.db.read().await?, [0; 2]);
        for channel in [Channel::Mail, Channel::Webhook] {
            counts[0] += tx.count_deliveries(channel, DeliveryState::Pending).await?;
            counts[1] += tx.count_deliveries(channel, DeliveryState::Failed).await?;
        }
        let (backup, schedule) = (BackupState::load(&mut tx).await?, self.options.backups.as_ref());
        let overdue =
            schedule.map_or(TimeDelta::days(8), |schedule| TimeDelta::seconds(schedule.every.0.into()) * 2);
        let lacking = match backup.last_at {
            None if schedule.is_none() => {
                Some("The server has never been backed up. Start it with --backup-to.".to_owned())
            }
            Some(at) if self.now() - at > overdue => Some(format!(
                "The last backup is from {}. Check what makes them, and the server's log.",
                time::words(at)
            )),
            _ => None,
        };
        warnings.extend(backup.problem.or(lacking));
        let disk_free = free_space(&self.options.data);
        warnings.extend(
            disk_free
                .filter(|free| *free < LOW)
                .map(|free| format!("The server's disk has {} MB free. Make room on it.", free >> 20)),
        );
        warnings.extend(self.watch.warnings().values().cloned());
        let backup_schedule = schedule.map(|one| {
            let how = if one.passphrase.is_some() { "encrypted" } else { "not encrypted" };
            let every = one.every.to_string();
            format!(
                "Every {} to {}, {how}, keeping {}",
                every.trim_start_matches("1 "),
                one.to.display(),
                text::counted(one.keep, "backup")
            )
        });
        let [deliveries_waiting, deliveries_failed] = counts;
        Ok(Health {
            warnings,
            last_backup_at: backup.last_at,
            backup_schedule,
            disk_free,
            deliveries_waiting,
            deliveries_failed,
        })
    }
}
