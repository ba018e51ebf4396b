//! The validation log and last-seen times. A request only adds to a buffer, which is written once a second.

use std::{
    collections::{HashMap, HashSet},
    fmt::Write,
    net::Ipv4Addr,
    sync::{Mutex, MutexGuard, PoisonError, atomic::Ordering},
    time::Instant,
};

use chrono::TimeDelta;
use keydesk_core::{
    Code, Domain, LicenseId, LicenseKey, Result, Site, Time,
    check::{Attempt, Query},
    records::RecordQuery,
    seat::{LastSeen, SuspectedSharing},
};
use keydesk_store::central::AttemptBatch;

use crate::state::{App, CachedLicense, subscriber};

/// One for each value of an id's last byte, and one more for unknown keys.
const SHARES: usize = 257;

/// With the database down, attempts past this are dropped, so that memory stays bounded.
const MOST_BUFFERED: usize = 500_000;

/// A site is noted as seen once in this many seconds, which is plenty for "last seen".
const SEEN_PERIOD: i64 = 600;

fn held<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

pub(crate) fn share(license: Option<LicenseId>) -> usize {
    license.map_or(SHARES - 1, |id| id.0.as_bytes()[15].into())
}

impl App {
    /// `license` is the key itself where no license has it.
    pub(crate) fn note_attempt(
        &self,
        action: &str,
        license: Result<&CachedLicense, &str>,
        query: &Query,
        reason: Option<Code>,
    ) {
        let erased = license.ok().map(|cached| &cached.entry.license).filter(|license| license.erased);
        let stored = erased.map(|license| query.stored_for(license));
        let (query, now) = (stored.as_ref().unwrap_or(query), self.now());
        self.metrics.count_attempt(reason);
        license.iter().for_each(|cached| self.note_last_seen(cached, query, now));
        let id = license.ok().map(|cached| cached.entry.license.id);
        let site = query
            .domain
            .as_ref()
            .map(Domain::as_str)
            .or(query.fingerprint.as_ref().map(|machine| machine.as_str()));
        let product: String =
            query.product.iter().flat_map(|name| name.chars()).filter(|c| !c.is_control()).take(64).collect();
        let who = match license {
            Ok(cached) => cached.entry.license.id.to_string(),
            Err(key) => {
                key.parse::<LicenseKey>().map(|key| key.masked().reveal().to_owned()).unwrap_or_default()
            }
        };
        let (reason, ip) = (
            reason.map(|code| code.to_string()).unwrap_or_default(),
            query.ip.unwrap_or(Ipv4Addr::UNSPECIFIED.into()),
        );

        let (batches, count) = &mut *held(&self.activity.attempts);
        if *count < MOST_BUFFERED {
            batches.resize_with(SHARES, AttemptBatch::default);
            let batch = &mut batches[share(id)];
            // No field can hold a tab or a line break: each was parsed or filtered.
            writeln!(
                batch.lines,
                "{who}\t{}\t{action}\t{reason}\t{product}\t{}\t{ip}",
                now.timestamp(),
                site.unwrap_or_default()
            )
            .ok();
            (batch.count, *count) = (batch.count + 1, *count + 1);
        }
    }

    fn note_last_seen(&self, cached: &CachedLicense, query: &Query, now: Time) {
        let activations = &cached.entry.activations;
        let is_named = |site: &Site| match site {
            Site::Domain(domain) => query.domain.as_ref() == Some(domain),
            Site::Fingerprint(machine) => query.fingerprint.as_ref() == Some(machine),
        };
        let place =
            activations.iter().position(|activation| is_named(&activation.site)).unwrap_or(activations.len());
        let period = u32::try_from(now.timestamp() / SEEN_PERIOD).unwrap_or(0);
        if cached.entry.noted[place].swap(period, Ordering::Relaxed) != period {
            let site = activations.get(place).map(|activation| activation.site.id()).unwrap_or_default();
            held(&self.activity.last_seen).insert((cached.entry.license.id, site), now);
        }
    }

    /// Writes every buffered attempt, and up to `most_last_seen` last-seen times.
    pub(crate) async fn write_activity(&self, most_last_seen: usize) {
        if held(&self.activity.attempts).1 == 0 && held(&self.activity.last_seen).is_empty() {
            return;
        }
        let written = async {
            // The buffers are taken only once the database answers, so an outage loses none of them.
            let mut tx = self.db.write().await?;
            let (batches, _) = std::mem::take(&mut *held(&self.activity.attempts));
            let noted: Vec<_> = {
                let mut waiting = held(&self.activity.last_seen);
                std::iter::from_fn(|| waiting.pop_first()).take(most_last_seen).collect()
            };
            let numbered = noted.into_iter().zip(tx.last_seen_serial().await? + 1..);
            let last_seen: Vec<_> = numbered
                .map(|(((license, site), seen_at), serial)| LastSeen { serial, license, site, seen_at })
                .collect();
            tx.save_last_seen(&last_seen).await?;
            tx.log_attempts(batches, self.now()).await?;
            tx.prune_attempts(self.options.log_attempts.into(), self.log_start()).await?;
            tx.commit().await
        };
        written.await.unwrap_or_else(|error| tracing::warn!("the validation log was not written: {error}"));
    }

    /// The newest attempts with one license's key, or with keys that no license has.
    pub(crate) async fn recent_attempts(
        &self,
        license: Option<LicenseId>,
        most: usize,
    ) -> Result<Vec<Attempt>> {
        let rows = self.db.read().await?.attempts(share(license), self.log_start()).await?;
        let wanted = license.map(|id| id.to_string()).unwrap_or_default();
        let lines = rows.iter().flat_map(|row| row.lines().rev()).filter(|line| line.starts_with(&wanted));
        Ok(lines
            .filter_map(fields)
            .filter_map(|fields| attempt(fields, license.is_none()))
            .take(most)
            .collect())
    }

    /// The keys that are in use from unusually many places.
    pub(crate) async fn suspected_sharing(&self) -> Result<Vec<SuspectedSharing>> {
        let mut survey = self.activity.suspected_sharing.lock().await;
        let (started, last) = (Instant::now(), self.db.read().await?.last_attempt().await?);
        // Desks ask every few seconds, so a survey is kept for a hundred times as long as it took.
        if let Some((_, _, suspected_sharing)) =
            survey.as_ref().filter(|(again_at, seen, _)| *seen == last || started < *again_at)
        {
            return Ok(suspected_sharing.clone());
        }
        let mut suspected_sharing = Vec::new();
        let since = self.now() - TimeDelta::days(SuspectedSharing::DAYS);
        for share in (0..SHARES - 1).filter(|_| last > 0) {
            suspected_sharing.extend(notable(&self.db.read().await?.attempts(share, since).await?));
        }
        let records = self
            .db
            .read()
            .await?
            .load(RecordQuery::of_licenses(suspected_sharing.iter().map(|sharing| sharing.license)))
            .await?;
        suspected_sharing.retain(|sharing| {
            records
                .license(sharing.license)
                .and_then(|one| records.effective(one))
                .is_ok_and(|one| sharing.is_unusual_for(&one))
        });
        suspected_sharing.sort_by_key(|sharing| sharing.license);
        *survey = Some((started + started.elapsed() * 100, last, suspected_sharing.clone()));
        Ok(suspected_sharing)
    }

    fn log_start(&self) -> Time {
        self.now() - TimeDelta::days(self.options.log_days.into())
    }
}

fn fields(line: &str) -> Option<[&str; 7]> {
    let mut parts = line.split('\t');
    let fields = std::array::from_fn(|_| parts.next());
    fields[6].map(|_| fields.map(Option::unwrap_or_default))
}

fn attempt([who, at, action, reason, product, site, ip]: [&str; 7], unknown_key: bool) -> Option<Attempt> {
    let given = |text: &str| (!text.is_empty()).then(|| text.to_owned());
    Some(Attempt {
        at: Time::from_timestamp(at.parse().ok()?, 0)?,
        action: action.to_owned(),
        reason: given(reason).and_then(|code| serde_json::from_value(code.into()).ok()),
        product: given(product),
        site: given(site),
        ip: ip.parse().ok()?,
        key: given(who).filter(|_| unknown_key),
    })
}

fn notable(rows: &[String]) -> Vec<SuspectedSharing> {
    let mut places: HashMap<&str, (HashSet<&str>, HashSet<&str>)> = HashMap::new();
    for [license, .., site, ip] in rows.iter().flat_map(|row| row.lines()).filter_map(fields) {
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
            .filter(|site| !site.parse::<Domain>().is_ok_and(|domain| domain.is_development()))
            .count();
        let addresses =
            addresses.iter().filter_map(|ip| ip.parse().ok().map(subscriber)).collect::<HashSet<_>>().len();
        Some(SuspectedSharing { sites, addresses, ..rough }).filter(SuspectedSharing::is_notable)
    };
    places.into_iter().filter_map(sharing).collect()
}
