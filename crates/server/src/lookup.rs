//! What every route for customers' sites does with a key: find it, check it, and log the attempt.
//!
//! What needs the database is boxed, or each check from memory would allocate and copy its future too.

use keydesk_core::{
    Code, Error, Result, Time,
    check::{Checked, Query, Seating, StepName, check},
    records::RecordQuery,
};

use crate::{
    http::{Caller, Failure, Reply},
    state::{App, CachedLicense},
};

/// A key this long cannot be guessed, so the limit on guessing need not hold it up.
const UNGUESSABLE: usize = 24;

impl App {
    /// An address that has asked about too many unknown keys is told to wait. Its customers with long keys are still
    /// served, since they may share a host with the culprit; a short key gets no answer, or guessing would go on.
    pub(crate) async fn look_up(&self, caller: Caller, key: &str) -> Reply<Option<CachedLicense>> {
        let found = self.cache.find(key).await?;
        if found.as_ref().is_some_and(|found| found.entry.license.key.reveal().len() >= UNGUESSABLE) {
            return Ok(found);
        }
        match self.limiter.wait_after(caller.0, found.is_none(), self.now()) {
            None => Ok(found),
            Some(seconds) => {
                let message = format!(
                    "This address has asked about too many unknown keys. Try again in {seconds} seconds."
                );
                Err(Failure::from(Error::new(Code::RateLimited, message)).retry_after(seconds))
            }
        }
    }

    /// Like `look_up`, where an unknown key is a refusal, and is logged as one.
    pub(crate) async fn known(&self, action: &str, key: &str, query: &Query) -> Reply<CachedLicense> {
        let found = self.look_up(Caller::of(query), key).await?;
        found.ok_or_else(|| {
            self.note_attempt(action, Err(key), query, Some(Code::InvalidDlid));
            Error::unknown_key().into()
        })
    }

    /// The check, with the license's usage. `cached` may be replaced by a newer version of itself.
    pub(crate) async fn check(&self, cached: &mut CachedLicense, query: &mut Query) -> Reply<Checked> {
        let checked = self.check_as_cached(cached, query).await?;
        if checked.verdict.valid || self.options.database.is_none() {
            return Ok(checked);
        }
        // Another replica may have taken the activation or the upgrade a moment ago, so a refusal is made sure of.
        Box::pin(self.check_afresh(cached, query)).await
    }

    /// Like `check`, where a site that lacks only a free seat takes it if `seating` lets it.
    pub(crate) async fn check_and_seat(
        &self,
        cached: &mut CachedLicense,
        query: &mut Query,
        seating: Seating,
    ) -> Reply<Checked> {
        let checked = self.check(cached, query).await?;
        if !checked.takes_seat(&cached.effective()?, query, seating) {
            return Ok(checked);
        }
        match Box::pin(self.change_seat(cached.entry.license.key.reveal(), query, true)).await {
            Err(failure) if failure.status.is_server_error() => Err(failure),
            // Where another site was quicker, the check says so.
            _ => Box::pin(self.check_afresh(cached, query)).await,
        }
    }

    async fn check_afresh(&self, cached: &mut CachedLicense, query: &mut Query) -> Reply<Checked> {
        self.cache.refresh().await?;
        *cached = self.cache.find(cached.entry.license.key.reveal()).await?.ok_or_else(Error::unknown_key)?;
        self.check_as_cached(cached, query).await
    }

    /// Finds, checks and logs. An unknown key is a verdict too.
    pub(crate) async fn validate(
        &self,
        action: &str,
        key: &str,
        mut query: Query,
        seating: Seating,
    ) -> Reply<(Option<CachedLicense>, Checked)> {
        let mut found = self.look_up(Caller::of(&query), key).await?;
        let checked = match &mut found {
            Some(cached) => self.check_and_seat(cached, &mut query, seating).await?,
            None => check(None, &query, self.now()),
        };
        self.note_attempt(action, found.as_ref().ok_or(key), &query, checked.verdict.reason);
        Ok((found, checked))
    }

    async fn check_as_cached(&self, cached: &mut CachedLicense, query: &mut Query) -> Reply<Checked> {
        let (tier, now) = (cached.effective()?.tier, self.now());
        if tier.heartbeat.is_some() || !tier.quotas.is_empty() {
            Box::pin(self.read_live_state(cached, query, now)).await?;
        }
        let effective = cached.effective()?;
        // A replica that is not yet upgraded says "ask again".
        effective.require_understood()?;
        Ok(check(Some(&effective), query, now))
    }

    /// Heartbeats and usage, which the cache does not follow.
    async fn read_live_state(&self, cached: &mut CachedLicense, query: &mut Query, now: Time) -> Result<()> {
        let (mut tx, id) = (self.db.read().await?, cached.entry.license.id);
        // Floating seats and their heartbeats are read at one moment, or a seat that was just freed would look held.
        if cached.effective()?.tier.heartbeat.is_some() {
            let records = tx.load(RecordQuery::of_licenses([id])).await?;
            *cached = CachedLicense::of(&records, records.license(id)?);
            query.heartbeats = tx.heartbeats(id).await?;
        }
        let quotas = &cached.effective()?.tier.quotas;
        if !quotas.is_empty() {
            query.usage = Some(tx.usage(id, quotas, now).await?);
        }
        Ok(())
    }
}

/// The steps that are about the license and the caller, for routes that name no site or product.
pub(crate) fn standing(step: StepName) -> bool {
    use StepName::{AllowedIps, Expiry, Key, State};
    matches!(step, Key | State | Expiry | AllowedIps)
}
