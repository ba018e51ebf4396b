//! Noting when each site was last seen, off the request's path.

use std::{
    collections::HashMap,
    sync::{Mutex, PoisonError},
    time::Duration,
};

use keydesk_core::{LicenseId, Result, Site, Time, protocol::Sighting};

use crate::app::App;

const INTERVAL: Duration = Duration::from_secs(1);

#[derive(Default)]
pub(crate) struct Sightings(Mutex<HashMap<(LicenseId, String), Time>>);

impl Sightings {
    /// `site` is one that the license has activated; without it, the license itself was seen.
    pub fn note(&self, license: LicenseId, site: Option<&Site>, now: Time) {
        self.0
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
            .insert((license, site.map(Site::id).unwrap_or_default()), now);
    }
}

impl App {
    pub(crate) async fn keep_writing_sightings(&self) {
        loop {
            tokio::time::sleep(INTERVAL).await;
            self.write_sightings().await;
        }
    }

    pub(crate) async fn write_sightings(&self) {
        let noted = std::mem::take(&mut *self.sightings.0.lock().unwrap_or_else(PoisonError::into_inner));
        if noted.is_empty() {
            return;
        }
        let written: Result<()> = async {
            let mut tx = self.db.write().await?;
            let serials = tx.last_sighting().await? + 1..;
            let numbered = noted.into_iter().zip(serials);
            let sightings: Vec<_> = numbered
                .map(|(((license, site), seen_at), serial)| Sighting { serial, license, site, seen_at })
                .collect();
            tx.save_sightings(&sightings).await?;
            tx.commit().await
        }
        .await;
        if let Err(error) = written {
            tracing::warn!("last-seen times were not saved: {error}");
        }
    }
}
