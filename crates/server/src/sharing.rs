//! Finding the keys that are in use from unusually many places, in the validation log.

use std::{
    collections::{HashMap, HashSet},
    time::Instant,
};

use chrono::TimeDelta;
use keydesk_core::{Result, Site, catalog::Catalog, records::RecordQuery, seat::SuspectedSharing};

use crate::{
    activity::{SHARES, held, lines_since},
    state::{App, subscriber},
};

impl App {
    /// A survey reads the whole log, so the next waits a hundred times as long as it took.
    pub(crate) async fn survey_if_due(&self) -> Result<()> {
        let (mut surveyed, started) = (self.activity.surveyed.lock().await, Instant::now());
        let last = self.db.read().await?.last_attempt().await?;
        if surveyed.is_none_or(|(again_at, seen)| seen != last && started >= again_at) {
            let found = if last > 0 { self.survey().await? } else { Vec::new() };
            *held(&self.activity.suspects) = found;
            *surveyed = Some((started + started.elapsed() * 100, last));
        }
        Ok(())
    }

    pub(crate) async fn survey_again(&self) -> Result<()> {
        *self.activity.surveyed.lock().await = None;
        self.survey_if_due().await
    }

    /// By the latest survey. It never waits for one.
    pub(crate) async fn suspected_sharing(&self) -> Result<Vec<SuspectedSharing>> {
        let (found, mut suspects) = (held(&self.activity.suspects).clone(), Vec::new());
        for (sharing, replaced_at) in &found {
            if self.db.read().await?.key_replaced_at(sharing.license).await? == *replaced_at {
                suspects.push(*sharing);
            }
        }
        Ok(suspects)
    }

    /// Each with when its key was last replaced. What was done with the key before that does not count.
    async fn survey(&self) -> Result<Vec<(SuspectedSharing, i64)>> {
        let since = self.now() - TimeDelta::days(SuspectedSharing::DAYS);
        let (mut records, mut found) = (self.db.read().await?.setup().await?, Vec::new());
        for part in 0..SHARES - 1 {
            let mut tx = self.db.read().await?;
            let rows = tx.attempts(part, since).await?;
            let after = |start: i64| lines_since(&rows, start.max(since.timestamp()) + 1);
            for first in notable(after(0), &records.catalog) {
                let (id, replaced_at) = (first.license.to_string(), tx.key_replaced_at(first.license).await?);
                let own = after(replaced_at).filter(|[who, ..]| *who == id);
                found
                    .extend(notable(own, &records.catalog).into_iter().map(|sharing| (sharing, replaced_at)));
            }
        }
        let to_load = RecordQuery::of_licenses(found.iter().map(|(sharing, _)| sharing.license));
        self.db.read().await?.load_more(&mut records, to_load).await?;
        found.retain(|(sharing, _)| {
            let effective = records.license(sharing.license).and_then(|one| records.effective(one));
            effective.is_ok_and(|one| sharing.is_unusual_for(&one))
        });
        found.sort_by_key(|(sharing, _)| sharing.license);
        Ok(found)
    }
}

fn notable<'a>(attempts: impl Iterator<Item = [&'a str; 7]>, catalog: &Catalog) -> Vec<SuspectedSharing> {
    let mut places: HashMap<&str, (HashSet<&str>, HashSet<&str>)> = HashMap::new();
    for [license, .., site, ip] in attempts {
        let (sites, addresses) = places.entry(license).or_default();
        sites.extend((!site.is_empty()).then_some(site));
        addresses.insert(ip);
    }
    let sharing = |(license, (sites, addresses)): (&str, (HashSet<&str>, HashSet<&str>))| {
        // The rough count spares parsing the sites of nearly every license.
        let rough = Some(SuspectedSharing {
            license: license.parse().ok()?,
            sites: sites.len(),
            addresses: addresses.len(),
        })
        .filter(SuspectedSharing::is_notable)?;
        let sites = sites
            .iter()
            .filter(|site| !site.parse().is_ok_and(|domain| catalog.is_development(&Site::Domain(domain))))
            .count();
        let addresses =
            addresses.iter().filter_map(|ip| ip.parse().ok().map(subscriber)).collect::<HashSet<_>>().len();
        Some(SuspectedSharing { sites, addresses, ..rough }).filter(SuspectedSharing::is_notable)
    };
    places.into_iter().filter_map(sharing).collect()
}
