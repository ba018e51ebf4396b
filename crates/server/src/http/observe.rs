//! What happens around every request: its time limit, its signature, its count and its log line.

use std::{
    sync::{Arc, OnceLock},
    time::{Duration, Instant},
};

use axum::{
    body::{Body, Bytes},
    extract::{MatchedPath, Request},
    http::{HeaderValue, Method, header},
    middleware::Next,
    response::{IntoResponse, Response},
};
use http_body_util::BodyExt;
use keydesk_core::{Code, Error};
use keydesk_net::Moved;

use super::{auth::ASKER, caller::Caller, failure::Failure, signing::Signing, state::State};

/// For an upload, and for what may read the whole database.
const LONG_TIMEOUT: Duration = Duration::from_secs(15 * 60);

pub(crate) async fn observe(app: State, mut request: Request, next: Next) -> Response {
    let (started, method, signing) = (Instant::now(), request.method().clone(), Signing::wanted_by(&request));
    // The route's pattern is what is logged and counted. Its path and query may hold a key.
    let matched = request.extensions().get::<MatchedPath>().cloned();
    let route = matched.as_ref().map_or("unknown", MatchedPath::as_str);
    let caller = Caller::find(&app, request.headers(), request.extensions());
    caller.notice_untrusted_proxy(&app, request.headers());
    let by_staff = request.headers().contains_key(header::AUTHORIZATION);

    let is_upload = method == Method::POST && route.starts_with("/api/v1/releases/");
    let is_long = is_upload || route.starts_with("/api/v1/customers/") || route.ends_with("/sync/v1/pull");
    let limit = if is_long { LONG_TIMEOUT } else { app.options.request_timeout };
    // A desk's large body may take as long as it keeps arriving. These routes read none without a valid token.
    let moved = Moved::default();
    if is_upload || route.ends_with("/push") {
        let counter = moved.clone();
        request.extensions_mut().insert(moved.clone());
        request = request.map(|body| {
            Body::new(body.map_frame(move |frame| {
                counter.add(frame.data_ref().map_or(0, Bytes::len));
                frame
            }))
        });
    }
    let asker = Arc::new(OnceLock::new());
    let mut response = moved
        .while_moving(|_| limit, ASKER.scope(asker.clone(), next.run(request)))
        .await
        .unwrap_or_else(|| {
            Failure::from(Error::new(
                Code::Unavailable,
                format!("{route} took over {} seconds.", limit.as_secs()),
            ))
            .into_response()
        });
    // No verdict and no customer's page may be kept by a proxy.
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
    let (ms, ip, actor) = (time.as_secs_f64() * 1000.0, caller.0, asker.get());
    // Customers' sites have the validation log, and every desk polls.
    if status.is_server_error()
        || (by_staff
            && (status.is_client_error()
                || (method != Method::GET
                    && (route.ends_with("/push") || !route.starts_with("/api/v1/sync/")))))
    {
        tracing::info!(%method, route, status = status.as_u16(), ms, %ip, actor, "request");
    } else {
        tracing::debug!(%method, route, status = status.as_u16(), ms, %ip, actor, "request");
    }
    response
}
