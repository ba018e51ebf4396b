use axum::Json;
use keydesk_core::is_staging_folder;
use serde::Deserialize;
use utoipa::ToSchema;

use super::validate::Answer;
use crate::{
    http::{Body, Caller, Reply, State, Text},
    state::App,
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
///
/// A copy in a folder like `example.com/staging/` frees nothing, since the seat is the live site's.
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
    let mut cached =
        if !activate && asked.fingerprint.is_none() && asked.domain.as_deref().is_some_and(is_staging_folder)
        {
            app.known("deactivate", &asked.dlid, &query).await?
        } else {
            app.change_seat(&asked.dlid, &query, activate).await?.0
        };
    let verdict = app.check(&mut cached, &mut query).await?.verdict;
    Ok(Json(Answer { verdict, nonce: asked.nonce.map(String::from) }))
}
