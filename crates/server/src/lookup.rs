//! What every route for customers' sites does with a key: find it, check it, and log the attempt.

use keydesk_core::{Checked, Code, Error, Query, check};

use crate::{
    app::App,
    cache::Licensed,
    http::{Caller, Failure, Reply},
};

/// A key this long cannot be guessed, so the limit on guessing need not hold it up.
const UNGUESSABLE: usize = 24;

impl App {
    /// An address that has asked about too many unknown keys is told to wait. Its customers with long keys are still
    /// served, since they may share a host with the culprit; a short key gets no answer, or guessing would go on.
    pub(crate) async fn look_up(&self, caller: Caller, key: &str) -> Reply<Option<Licensed>> {
        let found = self.licensed(key).await?;
        if found.as_ref().is_some_and(|found| found.held.license.key.reveal().len() >= UNGUESSABLE) {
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
    pub(crate) async fn known(&self, action: &str, key: &str, query: &Query) -> Reply<Licensed> {
        let found = self.look_up(Caller::of(query), key).await?;
        found.ok_or_else(|| {
            self.note_attempt(action, Err(key), query, Some(Code::InvalidDlid));
            Error::unknown_key().into()
        })
    }

    /// The check, with the license's usage. `licensed` may be replaced by a newer version of itself.
    pub(crate) async fn check(&self, licensed: &mut Licensed, query: &mut Query) -> Reply<Checked> {
        let checked = self.check_as_cached(licensed, query).await?;
        if checked.verdict.valid || self.options.database.is_none() {
            return Ok(checked);
        }
        // Another replica may have taken the activation or the upgrade a moment ago, so a refusal is made sure of.
        self.refresh().await?;
        *licensed =
            self.licensed(licensed.held.license.key.reveal()).await?.ok_or_else(Error::unknown_key)?;
        self.check_as_cached(licensed, query).await
    }

    /// Finds, checks and logs. An unknown key is a verdict too.
    pub(crate) async fn validate(
        &self,
        action: &str,
        key: &str,
        mut query: Query,
    ) -> Reply<(Option<Licensed>, Checked)> {
        let mut found = self.look_up(Caller::of(&query), key).await?;
        let checked = match &mut found {
            Some(licensed) => self.check(licensed, &mut query).await?,
            None => check(None, &query, self.now()),
        };
        self.note_attempt(action, found.as_ref().ok_or(key), &query, checked.verdict.reason);
        Ok((found, checked))
    }

    async fn check_as_cached(&self, licensed: &Licensed, query: &mut Query) -> Reply<Checked> {
        let (holding, now) = (licensed.holding()?, self.now());
        if !holding.tier.quotas.is_empty() {
            query.usage =
                Some(self.db.read().await?.usage(holding.license.id, &holding.tier.quotas, now).await?);
        }
        Ok(check(Some(&holding), query, now))
    }
}
