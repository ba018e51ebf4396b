use axum::{
    Json,
    http::{HeaderMap, header},
    response::IntoResponse,
};
use keydesk_core::{access::Permission, protocol::ServerKey};
use keydesk_store::Journal;
use utoipa_axum::routes;

use crate::http::{Caller, Reply, Routes, Staff, State};

pub(super) fn routes() -> Routes {
    Routes::new()
        .routes(routes!(healthz))
        .routes(routes!(readyz))
        .routes(routes!(metrics))
        .routes(routes!(public_key))
}

/// Says that the process is up, without touching the database
#[utoipa::path(get, path = "/healthz", tag = "server", responses((status = 200, description = "Up", body = String)))]
async fn healthz() -> &'static str {
    "ok"
}

/// Says that the database answers
#[utoipa::path(get, path = "/readyz", tag = "server", responses((status = 200, description = "Ready", body = String)))]
async fn readyz(app: State) -> Reply<&'static str> {
    app.db.read().await?.head(Journal::Commits).await?;
    Ok("ok")
}

/// Gives this replica's figures for Prometheus
///
/// From this computer it needs no token; through a proxy or from elsewhere, a viewer's will do.
#[utoipa::path(get, path = "/metrics", tag = "server", security((), ("token" = [])),
    responses((status = 200, description = "OpenMetrics text", body = String, content_type = "application/openmetrics-text")))]
async fn metrics(app: State, caller: Caller, headers: HeaderMap) -> Reply<impl IntoResponse> {
    let proxied =
        ["x-forwarded-for", "forwarded", "x-real-ip"].iter().any(|name| headers.contains_key(*name));
    if proxied || !caller.0.is_loopback() {
        Staff::find(&app, &headers).await?.allowed(Permission::Browse)?;
    }
    app.metrics.cached.set(i64::try_from(app.cache.len()).unwrap_or(i64::MAX));
    Ok((
        [(header::CONTENT_TYPE, "application/openmetrics-text; version=1.0.0; charset=utf-8")],
        app.metrics.text(),
    ))
}

/// Gives the key that signs replies, for a vendor to build into a product
#[utoipa::path(get, path = "/api/v1/licensing/public-key", tag = "server", responses((status = 200, description = "The key", body = ServerKey)))]
async fn public_key(app: State) -> Reply<Json<ServerKey>> {
    Ok(Json(ServerKey {
        hex: app.identity.public_key()?.to_hex(),
        public_url: app.options.public_url.clone(),
    }))
}
