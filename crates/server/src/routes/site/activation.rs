use axum::Json;
use chrono::TimeDelta;
use keydesk_core::{
    Code, Error, LicenseId,
    access::{Actor, Role},
    check::Query,
    command::Command,
    history::SITE_ACTOR,
    records::RecordQuery,
};
use serde::Deserialize;
use utoipa::ToSchema;

use super::validate::Answer;
use crate::{
    http::{Body, Caller, Failure, Reply, State, Text},
    state::{App, CachedLicense},
};

/// With both a domain and a fingerprint, the one that the tier counts is meant.
#[derive(Deserialize, ToSchema)]
pub(super) struct SiteRequest {
    #[serde(alias = "license_key")]
    dlid: String,
    domain: Option<String>,
    fingerprint: Option<String>,
    /// Given back in the reply.
    nonce: Option<Text>,
}

/// Takes a seat; repeating it takes no second one
#[utoipa::path(post, path = "/api/v1/licensing/activate", tag = "sites", request_body = SiteRequest,
    responses((status = 200, description = "The verdict for that site. No free seat is 409, any other refusal 403", body = Answer)))]
pub(super) async fn activate(
    app: State,
    caller: Caller,
    Body(asked): Body<SiteRequest>,
) -> Reply<Json<Answer>> {
    answer(&app, caller, asked, true).await
}

/// Frees a seat, on an expired license too; repeating it is a success
#[utoipa::path(post, path = "/api/v1/licensing/deactivate", tag = "sites", request_body = SiteRequest,
    responses((status = 200, description = "The verdict that the site would now get", body = Answer)))]
pub(super) async fn deactivate(
    app: State,
    caller: Caller,
    Body(asked): Body<SiteRequest>,
) -> Reply<Json<Answer>> {
    answer(&app, caller, asked, false).await
}

async fn answer(app: &App, caller: Caller, asked: SiteRequest, activate: bool) -> Reply<Json<Answer>> {
    let mut query = caller.query(asked.domain.as_deref(), asked.fingerprint.as_deref())?;
    let (mut cached, _) = app.change_seat(&asked.dlid, &query, activate).await?;
    let verdict = app.check(&mut cached, &mut query).await?.verdict;
    Ok(Json(Answer { verdict, nonce: asked.nonce.map(String::from) }))
}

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
        if !activate && let Some(seconds) = self.wait_to_deactivate(known.entry.license.id).await? {
            self.note_attempt(action, Ok(&known), query, Some(Code::RateLimited));
            let most = self.options.deactivations_a_day;
            let message = format!(
                "This license has freed {most} seats in the last day, which is the most. Try again later, or ask the vendor to free it."
            );
            return Err(Failure::from(Error::new(Code::RateLimited, message)).retry_after(seconds));
        }
        let outcome = async {
            let actor = Actor { name: SITE_ACTOR.to_owned(), role: Role::Support };
            let mut transaction =
                self.transaction(actor, RecordQuery::of_licenses([known.entry.license.id])).await?;
            let license = transaction.records.license_with_key(key).ok_or_else(Error::unknown_key)?.clone();
            let query = query.stored_for(&license);
            let Query { domain, fingerprint, ip, .. } = query.clone();
            let command = match query.site(transaction.records.effective(&license)?.tier.binding) {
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
            let changed = transaction.execute(command, None)?.is_some();
            let cached = CachedLicense::of(&transaction.records, &license);
            self.commit(transaction).await?;
            Ok((cached, changed))
        };
        let outcome = outcome.await;
        let cached = outcome.as_ref().map_or(&known, |(cached, _)| cached);
        self.note_attempt(action, Ok(cached), query, outcome.as_ref().err().map(|error| error.code));
        Ok(outcome?)
    }
}
