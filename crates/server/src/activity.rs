//! The validation log and last-seen times. A request only adds to a buffer, which is written once a second.

use std::{
    collections::BTreeSet,
    fmt::Write,
    hash::BuildHasher,
    net::Ipv4Addr,
    sync::{Mutex, MutexGuard, PoisonError},
};

use chrono::TimeDelta;
use keydesk_core::{
    Code, Domain, LicenseId, LicenseKey, Result, Site, Time,
    check::{Attempt, Query, Refusal},
    seat::LastSeen,
};
use keydesk_store::central::AttemptBatch;

use crate::state::{App, CachedLicense};

/// One for each value of an id's last byte, and one more for unknown keys.
pub(crate) const SHARES: usize = 257;

/// What tells desks that the last-seen times which they have are from before a restore.
pub(crate) const EPOCH: &str = "last-seen-epoch";

/// With the database down, attempts past this are dropped, so that memory stays bounded.
const MOST_BUFFERED: usize = 500_000;

/// With this many last-seen times waiting, a further site is noted at its next check.
const MOST_WAITING: usize = 100_000;

/// A site is noted as seen once in this many seconds, which is plenty for "last seen".
const SEEN_PERIOD: i64 = 600;

pub(crate) fn held<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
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
        let site = activations.iter().map(|activation| &activation.site).find(|site| is_named(site));
        let (id, period) = (cached.entry.license.id, now.timestamp() / SEEN_PERIOD);
        let seen = &mut *held(&self.activity.last_seen);
        if std::mem::replace(&mut seen.period, period) != period {
            seen.noted.clear();
        }
        let hash = seen.noted.hasher().hash_one((id, site));
        if seen.waiting.len() < MOST_WAITING && seen.noted.insert(hash) {
            seen.waiting.insert((id, site.map(Site::id).unwrap_or_default()), now);
        }
    }

    /// Writes every buffered attempt, and up to `most_last_seen` last-seen times.
    pub(crate) async fn write_activity(&self, most_last_seen: usize) {
        if held(&self.activity.attempts).1 == 0 && held(&self.activity.last_seen).waiting.is_empty() {
            return;
        }
        let written = async {
            // The buffers are taken only once the database answers, so an outage loses none of them.
            let mut tx = self.db.write().await?;
            let (batches, _) = std::mem::take(&mut *held(&self.activity.attempts));
            let noted: Vec<_> = {
                let waiting = &mut held(&self.activity.last_seen).waiting;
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
        let (wanted, start) = (license.map(|id| id.to_string()).unwrap_or_default(), self.log_start());
        let rows = self.db.read().await?.attempts(share(license), start).await?;
        let lines = lines_since(&rows, start.timestamp()).filter(|[who, ..]| who.starts_with(&wanted));
        Ok(lines.filter_map(|line| attempt(line, license.is_none())).take(most).collect())
    }

    /// The latest refusal of `site` by each license.
    pub(crate) async fn refusals_of(&self, site: &str) -> Result<Vec<Refusal>> {
        const ROWS: usize = 500;
        let names = [
            site.trim().to_owned(),
            site.parse::<Domain>().map(|domain| domain.to_string()).unwrap_or_default(),
        ];
        let (mut tx, mut refusals) = (self.db.read().await?, Vec::<Refusal>::new());
        for name in BTreeSet::from_iter(names).into_iter().filter(|name| !name.is_empty()) {
            let rows = tx.attempts_with(&format!("\t{name}\t"), self.log_start(), ROWS).await?;
            for line in lines_since(&rows, self.log_start().timestamp()) {
                let (Ok(license), Some(attempt)) = (line[0].parse(), attempt(line, false)) else { continue };
                let is_refusal = attempt.reason.is_some() && attempt.site.as_ref() == Some(&name);
                if is_refusal && refusals.iter().all(|other| other.license != license) {
                    refusals.push(Refusal { license, attempt });
                }
            }
        }
        Ok(refusals)
    }

    fn log_start(&self) -> Time {
        self.now() - TimeDelta::days(self.options.log_days.into())
    }
}

/// Newest first, each split into its fields. A row has the time of its last line, so it may also hold older ones.
pub(crate) fn lines_since(rows: &[String], start: i64) -> impl Iterator<Item = [&str; 7]> {
    let lines = rows.iter().flat_map(|row| row.lines().rev()).filter_map(fields);
    lines.filter(move |[_, at, ..]| at.parse().is_ok_and(|at: i64| at >= start))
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
