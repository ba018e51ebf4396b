//! What every route for customers' sites does with a key: find it, check it, and log the attempt.

use keydesk_core::{
    Code, Error,
    check::{Checked, Query, StepName, check},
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
    ) -> Reply<(Option<CachedLicense>, Checked)> {
        let mut found = self.look_up(Caller::of(&query), key).await?;
        let checked = match &mut found {
            Some(cached) => self.check(cached, &mut query).await?,
            None => check(None, &query, self.now()),
        };
        self.note_attempt(action, found.as_ref().ok_or(key), &query, checked.verdict.reason);
        Ok((found, checked))
    }

    async fn check_as_cached(&self, cached: &CachedLicense, query: &mut Query) -> Reply<Checked> {
        let (effective, now) = (cached.effective()?, self.now());
        // A replica that is not yet upgraded says "ask again".
        effective.require_understood()?;
        if !effective.tier.quotas.is_empty() {
            query.usage =
                Some(self.db.read().await?.usage(effective.license.id, &effective.tier.quotas, now).await?);
        }
        Ok(check(Some(&effective), query, now))
    }
}

/// The steps that are about the license and the caller, for routes that name no site or product.
pub(crate) fn standing(step: StepName) -> bool {
    use StepName::{AllowedIps, Expiry, Key, State};
    matches!(step, Key | State | Expiry | AllowedIps)
}
