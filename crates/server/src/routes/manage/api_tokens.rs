use axum::{Json, http::StatusCode};
use keydesk_core::{
    Error,
    access::{ApiToken, NewApiToken, Permission, Role},
};
use serde::Deserialize;
use utoipa::ToSchema;

use crate::http::{Reply, Segments, Staff, State, WriteRequest, not_found};

#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub(super) struct TokenRequest {
    /// What the history calls whoever uses it.
    name: String,
    role: Role,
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
    write.allowed(Permission::Administer)?;
    let TokenRequest { name, role } = write.json()?;
    Ok((StatusCode::CREATED, Json(app.create_token(&name, role).await?)))
}

/// Revokes a token, at once and on every replica
#[utoipa::path(delete, path = "/api/v1/tokens/{id}", tag = "tokens", security(("token" = [])), responses((status = 204, description = "Revoked")))]
pub(super) async fn revoke(app: State, staff: Staff, Segments(id): Segments<String>) -> Reply<StatusCode> {
    staff.allowed(Permission::Administer)?;
    // This also keeps the last admin from locking everyone out.
    if id == staff.token_id() {
        return Err(Error::not_allowed(
            "This is the token in use. Connect with a new one first, then revoke this one.",
        )
        .into());
    }
    let mut tx = app.db.write().await?;
    tx.revoke_api_token(&id, app.now()).await?.then_some(()).ok_or_else(|| not_found("token"))?;
    tx.commit().await?;
    Ok(StatusCode::NO_CONTENT)
}
