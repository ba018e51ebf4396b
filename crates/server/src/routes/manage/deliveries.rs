//! Webhooks, and the log of what was sent.

use axum::{Json, http::StatusCode};
use keydesk_core::{
    AtField, Endpoint, Error, Source,
    access::Permission,
    command::ServerCommand,
    delivery::{Delivery, DeliveryState, NewWebhook, Webhook},
    records::RecordQuery,
};
use keydesk_store::OsSource;
use serde::Deserialize;
use utoipa::ToSchema;

use crate::{
    administration::{administer, host_of},
    delivery::new_secret,
    http::{Reply, Segments, Staff, State, WriteRequest, not_found},
    transaction::note,
};

const MOST_WEBHOOKS: usize = 10;
const SHOWN: usize = 200;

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
        about: Webhook { id: OsSource.id().to_string(), url, created_at: app.now() },
    };
    let mut transaction = app.transaction(actor, RecordQuery::default()).await?;
    if transaction.tx.webhooks().await?.len() >= MOST_WEBHOOKS {
        return Err(Error::not_allowed(format!(
            "A server has {MOST_WEBHOOKS} webhooks at most. Remove one first."
        ))
        .into());
    }
    transaction.tx.add_webhook(&webhook).await?;
    note(
        &mut transaction,
        ServerCommand::AddWebhook { id: webhook.about.id.clone(), host: host_of(&webhook.about.url) },
    )?;
    app.commit(transaction).await?;
    Ok((StatusCode::CREATED, Json(webhook)))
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

/// Gives the latest 200 mails and webhook calls
#[utoipa::path(get, path = "/api/v1/deliveries", tag = "notices", security(("token" = [])), responses((status = 200, description = "Newest first", body = Vec<Delivery>)))]
pub(super) async fn list(app: State, staff: Staff) -> Reply<Json<Vec<Delivery>>> {
    staff.allowed(Permission::Administer)?;
    Ok(Json(app.db.read().await?.deliveries(SHOWN).await?))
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
    let delivery = Delivery { state: DeliveryState::Pending, due_at: app.now(), ..earlier };
    tx.update_delivery(&delivery).await?;
    tx.commit().await?;
    Ok(Json(delivery))
}
