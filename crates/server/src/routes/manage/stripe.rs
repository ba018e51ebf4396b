//! Stripe's webhook, and what admins set up for it.

use axum::{Json, extract::Request, http::StatusCode};
use keydesk_core::{
    Error, Result,
    access::{Actor, Permission},
    order::{Assignment, LastEvent, StripeSetup},
    records::RecordQuery,
};
use keydesk_store::{Tx, central::Central};
use serde::Deserialize;
use serde_json::{Value, json};
use utoipa::ToSchema;

use crate::{
    http::{Reply, Segments, Staff, State, WriteRequest, input, not_found},
    sales::unmatched_sales,
    state::App,
    stripe::{self, EVENTS, Event},
};

const PATH: &str = "/api/v1/licensing/stripe";
const SECRETS: &str = "stripe-secrets";
const LAST_EVENT: &str = "stripe-last-event";

#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub(super) struct SecretRequest {
    /// The endpoint's signing secret; several with commas, like test mode's and live mode's. Null removes them.
    secret: Option<String>,
}

/// Takes one of Stripe's events
#[utoipa::path(post, path = "/api/v1/licensing/stripe", tag = "stripe", request_body = Object,
    params(("Stripe-Signature" = String, Header)),
    responses((status = 200, description = "It is applied, or kept until it can be. A bad signature or body is 400", body = Object)))]
pub(super) async fn receive(app: State, request: Request) -> Reply<Json<Value>> {
    let signature =
        request.headers().get("stripe-signature").and_then(|header| Some(header.to_str().ok()?.to_owned()));
    let body = input::bytes(request, &app).await?;
    let secrets = secrets(&app, &mut app.db.read().await?).await?;
    stripe::verify(signature.as_deref(), &body, &secrets, app.now())?;
    let Event { kind, test, orders } = Event::read(&input::json(&body)?)?;

    let mut transaction = app.transaction(App::operator(), RecordQuery::default()).await?;
    app.receive(&mut transaction, &orders).await?;
    transaction.tx.set_meta(LAST_EVENT, &LastEvent { kind, received_at: transaction.now, test }).await?;
    app.commit(transaction).await?;
    Ok(Json(json!({ "received": true })))
}

/// Says how Stripe is set up, and lists the sales that need attention
#[utoipa::path(get, path = "/api/v1/stripe", tag = "stripe", security(("token" = [])),
    responses((status = 200, description = "The secret is never shown", body = StripeSetup)))]
pub(super) async fn show(app: State, staff: Staff) -> Reply<Json<StripeSetup>> {
    staff.allowed(Permission::Administer)?;
    setup(&app).await
}

/// Sets the signing secret
#[utoipa::path(put, path = "/api/v1/stripe", tag = "stripe", security(("token" = [])), request_body = SecretRequest,
    responses((status = 200, description = "How it is set up now", body = StripeSetup)))]
pub(super) async fn set_secret(app: State, write: WriteRequest) -> Reply<Json<StripeSetup>> {
    write.allowed(Permission::Administer)?;
    let asked = write.json::<SecretRequest>()?.secret;
    let secrets = Vec::from_iter(asked.iter().flat_map(|secrets| secrets.split(',')).map(str::trim));
    if !secrets.iter().all(|secret| {
        secret.starts_with("whsec_")
            && (7..=256).contains(&secret.len())
            && secret.bytes().all(|byte| byte.is_ascii_graphic())
    }) {
        let message = "A signing secret starts with whsec_. Copy it from the endpoint's page in Stripe; Keydesk needs no API key.";
        return Err(Error::invalid(message).at("secret").into());
    }
    let mut tx = app.db.write().await?;
    tx.set_meta(SECRETS, &secrets).await?;
    tx.commit().await?;
    setup(&app).await
}

/// Gives an unmatched sale its tier, or its license
#[utoipa::path(post, path = "/api/v1/stripe/unmatched/{id}", tag = "stripe", security(("token" = [])), request_body = Assignment,
    responses((status = 200, description = "What is left", body = StripeSetup)))]
pub(super) async fn assign(
    app: State,
    Segments(id): Segments<String>,
    write: WriteRequest,
) -> Reply<Json<StripeSetup>> {
    let (actor, assigned): (Actor, Assignment) = (write.allowed(Permission::Administer)?, write.json()?);
    if assigned.tier.is_some() == assigned.license.is_some() {
        return Err(Error::invalid("Give either a tier or a license.").at("tier").into());
    }
    let mut transaction = app.transaction(actor, RecordQuery::default()).await?;
    app.assign(&mut transaction, &id, &assigned).await?;
    app.commit(transaction).await?;
    setup(&app).await
}

/// Dismisses an unmatched sale that is no license, with all its events
#[utoipa::path(delete, path = "/api/v1/stripe/unmatched/{id}", tag = "stripe", security(("token" = [])),
    responses((status = 204, description = "Dismissed")))]
pub(super) async fn dismiss(app: State, staff: Staff, Segments(id): Segments<String>) -> Reply<StatusCode> {
    staff.allowed(Permission::Administer)?;
    let mut tx = app.db.write().await?;
    let events = Some(tx.unmatched_events(vec![id]).await?).filter(|events| !events.is_empty());
    for (event, _) in events.ok_or_else(|| not_found("unmatched sale"))? {
        tx.remove_unmatched(&event).await?;
    }
    tx.commit().await?;
    Ok(StatusCode::NO_CONTENT)
}

async fn secrets(app: &App, tx: &mut Tx<Central>) -> Result<Vec<String>> {
    match &app.options.stripe_secrets[..] {
        [] => Ok(tx.meta(SECRETS).await?.unwrap_or_default()),
        given => Ok(given.to_vec()),
    }
}

async fn setup(app: &App) -> Reply<Json<StripeSetup>> {
    let mut tx = app.db.read().await?;
    Ok(Json(StripeSetup {
        path: PATH.to_owned(),
        events: EVENTS.map(str::to_owned).into(),
        has_secret: !secrets(app, &mut tx).await?.is_empty(),
        from_environment: !app.options.stripe_secrets.is_empty(),
        last_event: tx.meta(LAST_EVENT).await?,
        unmatched: unmatched_sales(&mut tx).await?,
    }))
}
