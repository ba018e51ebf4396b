use axum::Json;
use keydesk_core::{
    Site,
    check::{Seating, Verdict},
    text,
};
use serde::{Deserialize, Serialize};
use utoipa::{IntoParams, ToSchema};

use crate::{
    http::{Body, Caller, Params, Reply, State, Text},
    state::App,
};

/// Whatever is left out is not checked.
#[derive(Deserialize, ToSchema, IntoParams)]
#[into_params(parameter_in = Query)]
pub(super) struct Validation {
    /// The license key; also taken as `license_key`.
    #[serde(alias = "license_key")]
    dlid: String,
    /// A code, name or repository; also taken as `product_id`.
    #[serde(alias = "product_id")]
    #[param(value_type = Option<String>)]
    product: Option<Text>,
    feature: Option<String>,
    domain: Option<String>,
    fingerprint: Option<String>,
    /// Only this quota must have room, not all of them.
    meter: Option<String>,
    /// Given back in the reply.
    #[param(value_type = Option<String>)]
    nonce: Option<Text>,
}

#[derive(Serialize, ToSchema)]
pub(super) struct Answer {
    #[serde(flatten)]
    pub verdict: Verdict,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub nonce: Option<String>,
}

/// Says whether a key works; this takes a seat only on a tier with `auto_activate`
#[utoipa::path(get, path = "/api/v1/licensing/validate", tag = "sites", params(Validation),
    responses((status = 200, description = "A verdict, valid or not", body = Answer)))]
pub(super) async fn by_query(
    app: State,
    caller: Caller,
    Params(asked): Params<Validation>,
) -> Reply<Json<Answer>> {
    answer(&app, caller, asked, Seating::ByTier).await
}

/// Says whether a key works, with the key kept out of the URL
#[utoipa::path(post, path = "/api/v1/licensing/validate", tag = "sites", request_body = Validation,
    responses((status = 200, description = "A verdict, valid or not", body = Answer)))]
pub(super) async fn by_body(
    app: State,
    caller: Caller,
    Body(asked): Body<Validation>,
) -> Reply<Json<Answer>> {
    answer(&app, caller, asked, Seating::ByTier).await
}

async fn answer(app: &App, caller: Caller, asked: Validation, seating: Seating) -> Reply<Json<Answer>> {
    let mut query = caller.query(asked.domain.as_deref(), asked.fingerprint.as_deref())?;
    query = query.asking(asked.product.map(String::from).as_deref(), asked.feature.as_deref());
    query.meter = text::given(asked.meter.as_deref()).map(str::to_owned);
    let machine = query.fingerprint.clone().map(Site::Fingerprint);
    let (found, checked) = app.validate("validate", &asked.dlid, query, seating).await?;
    if let Some((cached, machine)) = found.zip(machine).filter(|_| checked.verdict.heartbeat.is_some()) {
        Box::pin(app.ping(cached.entry.license.id, &machine)).await?;
    }
    Ok(Json(Answer { verdict: checked.verdict, nonce: asked.nonce.map(String::from) }))
}

/// The same, for clients that send `license_key` and `product_id`; a domain that the license names takes a free seat
#[utoipa::path(post, path = "/api/v1/license/validate", tag = "sites", request_body = Validation,
    responses((status = 200, description = "A verdict, valid or not", body = Answer)))]
pub(super) async fn by_older_names(
    app: State,
    caller: Caller,
    Body(asked): Body<Validation>,
) -> Reply<Json<Answer>> {
    answer(&app, caller, asked, Seating::ByName).await
}
