//! Webhooks, and the log of what was sent.

use axum::{Json, http::StatusCode};
use keydesk_core::{
    AtField, Endpoint, Error, Source,
    access::Permission,
    command::ServerCommand,
    delivery::{Delivery, DeliveryQuery, DeliveryState, NewWebhook, Webhook},
    records::RecordQuery,
};
use keydesk_store::OsSource;
use serde::Deserialize;
use serde_json::{Value, json};
use utoipa::ToSchema;

use crate::{
    administration::{administer, host_of},
    delivery::new_secret,
    http::{Params, Reply, Segments, Staff, State, WriteRequest, not_found},
    transaction::note,
};

const MOST_WEBHOOKS: usize = 10;
const OVERLAP: chrono::TimeDelta = chrono::TimeDelta::days(1);
const USUAL_PAGE: u32 = 200;
const LARGEST_PAGE: u32 = 1000;

#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub(super) struct WebhookRequest {
    /// https, or http on the server's own computer.
    url: String,
}

/// Lists the webhooks
#[utoipa::path(get, path = "/api/v1/webhooks", tag = "notices", security(("token" = [])), responses((status = 200, description = "Oldest first", body = Vec<Webhook>)))]
pub(super) async fn webhooks(app: State, staff: Staff) -> Reply<Json<Vec<Webhook>>> {
    staff.allowed(Permission::Administer)?;
    Ok(Json(app.db.read().await?.webhooks().await?.into_iter().map(|webhook| webhook.about).collect()))
}

/// Adds a webhook, which is called for every change from now on
#[utoipa::path(post, path = "/api/v1/webhooks", tag = "notices", security(("token" = [])), request_body = WebhookRequest,
    responses((status = 201, description = "The secret is shown this once", body = NewWebhook)))]
pub(super) async fn add_webhook(app: State, write: WriteRequest) -> Reply<(StatusCode, Json<NewWebhook>)> {
    let actor = write.allowed(Permission::Administer)?;
    let url = write.json::<WebhookRequest>()?.url.parse::<Endpoint>().at("url")?.url().to_string();
    let webhook = NewWebhook {
        secret: new_secret()?,
        former_secret: None,
        about: Webhook {
            id: OsSource.id().to_string(),
            url,
            created_at: app.now(),
            former_secret_until: None,
        },
    };
    let mut transaction = app.transaction(actor, RecordQuery::default()).await?;
    if transaction.tx.webhooks().await?.len() >= MOST_WEBHOOKS {
        return Err(Error::not_allowed(format!(
            "A server has {MOST_WEBHOOKS} webhooks at most. Remove one first."
        ))
        .into());
    }
    transaction.tx.save_webhook(&webhook).await?;
    note(
        &mut transaction,
        ServerCommand::AddWebhook { id: webhook.about.id.clone(), host: host_of(&webhook.about.url) },
    )?;
    app.commit(transaction).await?;
    Ok((StatusCode::CREATED, Json(webhook)))
}

/// Gives a webhook a new secret. For a day, calls are signed with the former one too
#[utoipa::path(post, path = "/api/v1/webhooks/{id}/secret", tag = "notices", security(("token" = [])),
    responses((status = 200, description = "The secret is shown this once", body = NewWebhook)))]
pub(super) async fn roll_secret(
    app: State,
    staff: Staff,
    Segments(id): Segments<String>,
) -> Reply<Json<NewWebhook>> {
    let mut transaction =
        app.transaction(staff.allowed(Permission::Administer)?, RecordQuery::default()).await?;
    let webhook = transaction.tx.webhooks().await?.into_iter().find(|webhook| webhook.about.id == id);
    let mut webhook = webhook.ok_or_else(|| not_found("webhook"))?;
    webhook.former_secret = Some(std::mem::replace(&mut webhook.secret, new_secret()?));
    webhook.about.former_secret_until = Some(transaction.now + OVERLAP);
    transaction.tx.save_webhook(&webhook).await?;
    note(&mut transaction, ServerCommand::RollWebhookSecret { id, host: host_of(&webhook.about.url) })?;
    app.commit(transaction).await?;
    Ok(Json(webhook))
}

/// Removes a webhook; what is still queued for it is dropped
#[utoipa::path(delete, path = "/api/v1/webhooks/{id}", tag = "notices", security(("token" = [])), responses((status = 204, description = "Removed")))]
pub(super) async fn remove_webhook(
    app: State,
    staff: Staff,
    Segments(id): Segments<String>,
) -> Reply<StatusCode> {
    let mut transaction =
        app.transaction(staff.allowed(Permission::Administer)?, RecordQuery::default()).await?;
    let webhook = transaction.tx.webhooks().await?.into_iter().find(|webhook| webhook.about.id == id);
    let host = host_of(&webhook.ok_or_else(|| not_found("webhook"))?.about.url);
    administer(&mut transaction, ServerCommand::RemoveWebhook { id, host }).await?;
    app.commit(transaction).await?;
    Ok(StatusCode::NO_CONTENT)
}

/// Lists mails and webhook calls
#[utoipa::path(get, path = "/api/v1/deliveries", tag = "notices", params(DeliveryQuery), security(("token" = [])), responses((status = 200, description = "Newest first", body = Vec<Delivery>)))]
pub(super) async fn list(
    app: State,
    staff: Staff,
    Params(asked): Params<DeliveryQuery>,
) -> Reply<Json<Vec<Delivery>>> {
    staff.allowed(Permission::Administer)?;
    let limit = asked.limit.unwrap_or(USUAL_PAGE).clamp(1, LARGEST_PAGE) as usize;
    Ok(Json(app.db.read().await?.deliveries(&asked, limit).await?))
}

/// Tries every mail and webhook call again whose last try failed
#[utoipa::path(post, path = "/api/v1/deliveries/retry", tag = "notices", security(("token" = [])), responses((status = 200, description = "How many are queued, as `retried`", body = Object)))]
pub(super) async fn retry_all(app: State, staff: Staff) -> Reply<Json<Value>> {
    staff.allowed(Permission::Administer)?;
    let mut tx = app.db.write().await?;
    let retried =
        tx.retry_deliveries(None, &[DeliveryState::Pending, DeliveryState::Failed], app.now()).await?;
    tx.commit().await?;
    Ok(Json(json!({ "retried": retried })))
}

/// Sends a mail or a webhook call again, now
#[utoipa::path(post, path = "/api/v1/deliveries/{id}/retry", tag = "notices", security(("token" = [])), responses((status = 200, description = "Queued", body = Delivery)))]
pub(super) async fn send_again(
    app: State,
    staff: Staff,
    Segments(id): Segments<String>,
) -> Reply<Json<Delivery>> {
    staff.allowed(Permission::Administer)?;
    let mut tx = app.db.write().await?;
    let earlier = tx.delivery(&id).await?.ok_or_else(|| not_found("delivery"))?;
    let delivery = earlier.again(app.now());
    tx.update_delivery(&delivery).await?;
    tx.commit().await?;
    Ok(Json(delivery))
}
