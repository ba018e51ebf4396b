//! Taking and freeing seats at a site's own request.

use chrono::TimeDelta;
use keydesk_core::{Code, Error, LicenseId, check::Query, command::Command};

use crate::{
    heartbeats::{free_silent, hear},
    http::{Failure, Reply},
    state::{App, CachedLicense},
};

impl App {
    /// Only freeing a seat is limited. That bounds the history, and never keeps a customer from a seat that is free.
    async fn wait_to_deactivate(&self, license: LicenseId) -> Reply<Option<i64>> {
        let (most, since) = (self.options.deactivations_a_day as usize, self.now() - TimeDelta::days(1));
        if most == 0 {
            return Ok(None);
        }
        let times = self.db.read().await?.deactivations(license, since).await?;
        Ok(times.iter().rev().nth(most - 1).map(|oldest| (*oldest - since).num_seconds()))
    }

    /// Activates or deactivates the site that `query` names. Gives the license afterwards, and whether it changed.
    pub(crate) async fn change_seat(
        &self,
        key: &str,
        query: &Query,
        activate: bool,
    ) -> Reply<(CachedLicense, bool)> {
        let action = if activate { "activate" } else { "deactivate" };
        // An unknown key is turned away before it can take the write lock.
        let known = self.known(action, key, query).await?;
        // Floating seats are meant to change hands all day.
        let floats = known.effective()?.tier.heartbeat.is_some();
        if !activate
            && !floats
            && let Some(seconds) = self.wait_to_deactivate(known.entry.license.id).await?
        {
            self.note_attempt(action, Ok(&known), query, Some(Code::RateLimited));
            let most = self.options.deactivations_a_day;
            let message = format!(
                "This license has freed {most} seats in the last day, which is the most. Try again later, or ask the vendor to free it."
            );
            return Err(Failure::from(Error::new(Code::RateLimited, message)).retry_after(seconds));
        }
        let outcome = async {
            let mut transaction = self.site_transaction([known.entry.license.id]).await?;
            let license = transaction.records.license_with_key(key).ok_or_else(Error::unknown_key)?.clone();
            let query = query.stored_for(&license);
            let Query { domain, fingerprint, ip, .. } = query.clone();
            let tier = transaction.records.effective(&license)?.tier;
            let (site, floats) = (query.site(tier.binding), tier.heartbeat.is_some());
            let command = match site.clone() {
                _ if activate => {
                    Command::Activate { license: license.id, domain, fingerprint, ip, at: transaction.now }
                }
                Some(site) => Command::Deactivate { license: license.id, site },
                None => {
                    return Err(Error::new(
                        Code::BindingRequired,
                        "Name the domain or the machine to deactivate.",
                    ));
                }
            };
            if floats {
                free_silent(&mut transaction, license.id).await?;
            }
            let changed = transaction.execute(command, None).map(|entry| entry.is_some());
            if let Some(site) = site.filter(|_| floats && changed.is_ok()) {
                hear(&mut transaction, license.id, &site).await?;
            }
            let cached = CachedLicense::of(&transaction.records, &license);
            // The clocks that a refused machine has started are what frees a seat for it later.
            if floats || changed.is_ok() {
                self.commit(transaction).await?;
            }
            Ok((cached, changed?))
        };
        let outcome = outcome.await;
        let cached = outcome.as_ref().map_or(&known, |(cached, _)| cached);
        self.note_attempt(action, Ok(cached), query, outcome.as_ref().err().map(|error| error.code));
        Ok(outcome?)
    }
}
