use axum::{Json, http::StatusCode};
use keydesk_core::{
    Error,
    access::{ApiToken, NewApiToken, Permission, Role},
    command::ServerCommand,
    protocol::DeskInfo,
    records::RecordQuery,
};
use serde::Deserialize;
use utoipa::{IntoParams, ToSchema};

use crate::{
    administration::administer,
    desks::list_desks,
    http::{Params, Reply, Segments, Staff, State, WriteRequest, not_found},
};

#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub(super) struct TokenRequest {
    /// What the history calls whoever uses it.
    name: String,
    role: Role,
    /// A date, a time, or a span like "90 days"; never where it is left out.
    expires: Option<String>,
}

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
pub(super) struct Revoking {
    /// Also ask the token's desks to remove their copies of the records, when they next try to sync.
    remove_copy: Option<bool>,
}

/// Lists the desks, each with its version and its last sync
#[utoipa::path(get, path = "/api/v1/desks", tag = "tokens", security(("token" = [])), responses((status = 200, description = "Latest sync first", body = Vec<DeskInfo>)))]
pub(super) async fn desks(app: State, staff: Staff) -> Reply<Json<Vec<DeskInfo>>> {
    staff.allowed(Permission::Administer)?;
    Ok(Json(list_desks(&mut app.db.read().await?).await?))
}

/// Lists the tokens, revoked ones too
#[utoipa::path(get, path = "/api/v1/tokens", tag = "tokens", security(("token" = [])), responses((status = 200, description = "Oldest first", body = Vec<ApiToken>)))]
pub(super) async fn list(app: State, staff: Staff) -> Reply<Json<Vec<ApiToken>>> {
    staff.allowed(Permission::Administer)?;
    Ok(Json(app.db.read().await?.api_tokens().await?))
}

/// Makes a token
#[utoipa::path(post, path = "/api/v1/tokens", tag = "tokens", security(("token" = [])), request_body = TokenRequest,
    responses((status = 201, description = "The token is shown this once", body = NewApiToken)))]
pub(super) async fn create(app: State, write: WriteRequest) -> Reply<(StatusCode, Json<NewApiToken>)> {
    let actor = write.allowed(Permission::Administer)?;
    let TokenRequest { name, role, expires } = write.json()?;
    Ok((StatusCode::CREATED, Json(app.create_token(actor, &name, role, expires.as_deref()).await?)))
}

/// Revokes a token, at once and on every replica
#[utoipa::path(delete, path = "/api/v1/tokens/{id}", tag = "tokens", security(("token" = [])), params(Revoking), responses((status = 204, description = "Revoked")))]
pub(super) async fn revoke(
    app: State,
    staff: Staff,
    Segments(id): Segments<String>,
    Params(Revoking { remove_copy }): Params<Revoking>,
) -> Reply<StatusCode> {
    let actor = staff.allowed(Permission::Administer)?;
    // This also keeps the last admin from locking everyone out.
    if id == staff.token_id() {
        return Err(Error::not_allowed(
            "This is the token in use. Connect with a new one first, then revoke this one.",
        )
        .into());
    }
    let mut transaction = app.transaction(actor, RecordQuery::default()).await?;
    let token = transaction.tx.api_tokens().await?.into_iter().find(|token| token.id == id);
    let (name, remove_copy) = (token.ok_or_else(|| not_found("token"))?.name, remove_copy == Some(true));
    administer(&mut transaction, ServerCommand::RevokeApiToken { id, name, remove_copy }).await?;
    app.commit(transaction).await?;
    Ok(StatusCode::NO_CONTENT)
}
