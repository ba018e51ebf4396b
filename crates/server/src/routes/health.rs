use axum::{
    Json,
    http::{HeaderMap, header},
    response::IntoResponse,
};
use keydesk_core::{
    access::Permission,
    protocol::{Health, ServerKey},
};
use keydesk_store::free_space;
use utoipa_axum::routes;

use crate::http::{Caller, Reply, Routes, Staff, State};

pub(super) fn routes() -> Routes {
    Routes::new()
        .routes(routes!(healthz))
        .routes(routes!(readyz))
        .routes(routes!(metrics))
        .routes(routes!(health))
        .routes(routes!(public_key))
}

/// Says that the process is up, without touching the database
#[utoipa::path(get, path = "/healthz", tag = "server", responses((status = 200, description = "Up", body = String)))]
async fn healthz() -> &'static str {
    "ok"
}

/// Says that a change could be saved
#[utoipa::path(get, path = "/readyz", tag = "server", responses((status = 200, description = "Ready", body = String)))]
async fn readyz(app: State) -> Reply<&'static str> {
    app.try_writing().await?;
    Ok("ok")
}

/// Says how the server is doing, and what needs a person
#[utoipa::path(get, path = "/api/v1/health", tag = "server", security(("token" = [])), responses((status = 200, description = "Its state", body = Health)))]
async fn health(app: State, staff: Staff) -> Reply<Json<Health>> {
    staff.allowed(Permission::Administer)?;
    Ok(Json(app.health().await?))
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
    let writable = app.try_writing().await.is_ok();
    // The rest must get out while the database is away, and before Prometheus gives up.
    let health =
        tokio::time::timeout(std::time::Duration::from_secs(3), app.health()).await.ok().and_then(Result::ok);
    let of = |figure: fn(&Health) -> i64| health.as_ref().map(figure);
    let last_backup = health.as_ref().and_then(|health| health.last_backup_at);
    let gauges = [
        ("cached_licenses", "Licenses in this replica's memory", app.cache.len().try_into().ok()),
        ("writable", "1 if a change could be saved", Some(writable.into())),
        (
            "warnings",
            "What needs a person; `keydesk health` lists it",
            of(|health| health.warnings.len() as i64),
        ),
        (
            "deliveries_waiting",
            "Mails and webhook calls in the queue",
            of(|health| health.deliveries_waiting),
        ),
        (
            "deliveries_failed",
            "Mails and webhook calls that were given up",
            of(|health| health.deliveries_failed),
        ),
        (
            "disk_free_bytes",
            "Room on the disk of this replica's folder",
            free_space(&app.options.data).and_then(|free| free.try_into().ok()),
        ),
        (
            "backup_age_seconds",
            "Since the last verified backup began",
            last_backup.map(|at| (app.now() - at).num_seconds()),
        ),
    ];
    Ok((
        [(header::CONTENT_TYPE, "application/openmetrics-text; version=1.0.0; charset=utf-8")],
        app.metrics.text(&gauges),
    ))
}

/// Gives the key that signs replies, for a vendor to build into a product
#[utoipa::path(get, path = "/api/v1/licensing/public-key", tag = "server", responses((status = 200, description = "The key", body = ServerKey)))]
async fn public_key(app: State) -> Reply<Json<ServerKey>> {
    Ok(Json(ServerKey {
        hex: app.identity.public_key()?.to_hex(),
        public_url: app.options.public_url.clone(),
        staged: app.identity.staged_keys()?.iter().map(|key| key.to_hex()).collect(),
    }))
}
