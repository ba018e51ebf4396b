//! What happens around every request: its time limit, its signature, its count and its log line.

use std::time::{Duration, Instant};

use axum::{
    extract::{MatchedPath, Request},
    http::{HeaderValue, Method, header},
    middleware::Next,
    response::{IntoResponse, Response},
};
use keydesk_core::{Code, Error};

use super::{caller::Caller, failure::Failure, signing::Signing, state::State};

/// For an upload, and for what may read the whole database.
const LONG_TIMEOUT: Duration = Duration::from_secs(15 * 60);

pub(crate) async fn observe(app: State, request: Request, next: Next) -> Response {
    let (started, method, signing) = (Instant::now(), request.method().clone(), Signing::wanted_by(&request));
    // The route's pattern is what is logged and counted. Its path and query may hold a key.
    let matched = request.extensions().get::<MatchedPath>().cloned();
    let route = matched.as_ref().map_or("unknown", MatchedPath::as_str);
    let caller = Caller::find(&app, request.headers(), request.extensions());
    let by_staff = request.headers().contains_key(header::AUTHORIZATION);

    let is_long = (method == Method::POST && route.starts_with("/api/v1/releases/"))
        || route.starts_with("/api/v1/customers/")
        || route.ends_with("/sync/v1/pull");
    let limit = if is_long { LONG_TIMEOUT } else { app.options.request_timeout };
    let mut response = tokio::time::timeout(limit, next.run(request)).await.unwrap_or_else(|_| {
        Failure::from(Error::new(
            Code::Unavailable,
            format!("{route} took over {} seconds.", limit.as_secs()),
        ))
        .into_response()
    });
    // No verdict may be kept by a proxy, and nothing here is a page.
    response
        .headers_mut()
        .entry(header::CACHE_CONTROL)
        .or_insert(HeaderValue::from_static("private, no-store"));
    response.headers_mut().insert(header::X_CONTENT_TYPE_OPTIONS, HeaderValue::from_static("nosniff"));
    if let Some(signing) = signing {
        response = signing.sign(&app, response).await;
    }

    let (status, time) = (response.status(), started.elapsed());
    app.metrics.count_request(route, status.as_u16(), time);
    let (ms, ip) = (time.as_secs_f64() * 1000.0, caller.0);
    // Customers' sites have the validation log, and every desk polls.
    if status.is_server_error()
        || (by_staff
            && (status.is_client_error()
                || (method != Method::GET
                    && (route.ends_with("/push") || !route.starts_with("/api/v1/sync/")))))
    {
        tracing::info!(%method, route, status = status.as_u16(), ms, %ip, "request");
    } else {
        tracing::debug!(%method, route, status = status.as_u16(), ms, %ip, "request");
    }
    response
}
