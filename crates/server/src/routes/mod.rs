//! Every route, and what wraps them all.

mod health;
mod keygen;
mod manage;
mod openapi;
mod page;
mod site;
mod sync;

use std::{sync::Arc, time::Duration};

use axum::{
    Router,
    extract::{DefaultBodyLimit, OriginalUri},
    http::{HeaderName, Method, StatusCode, header},
    middleware::from_fn_with_state,
    response::{IntoResponse, Response},
    routing::get,
};
use keydesk_core::{Code, Error};
use tower_http::cors::{AllowHeaders, Any, CorsLayer};

use crate::{
    http::{Failure, Routes, observe},
    state::App,
};

pub(crate) use {
    manage::GiteaEvent,
    page::Form as PageForm,
    site::{EddRequest, LooseQuery},
};

const BODY_LIMIT: usize = 1 << 20;

pub(crate) fn all(app: &Arc<App>) -> Router {
    let (by_key, by_key_described) = site::routes().merge(keygen::routes()).split_for_parts();
    let others = [manage::routes(), sync::routes(), page::routes()];
    let (others, mut described) = others.into_iter().fold(health::routes(), Routes::merge).split_for_parts();
    described.merge(by_key_described);
    let document = axum::body::Bytes::from(openapi::document(&described));
    let others = others
        .route("/openapi.json", get(async || ([(header::CONTENT_TYPE, "application/json")], document)))
        .fallback(async || {
            Failure::from(Error::new(Code::NotFound, "There is no such route. /openapi.json lists them all."))
        });
    let wrapped = |router: Router<Arc<App>>| {
        router
            .method_not_allowed_fallback(wrong_method)
            .layer(DefaultBodyLimit::max(BODY_LIMIT))
            .layer(from_fn_with_state(app.clone(), observe))
    };
    wrapped(others).merge(wrapped(by_key).layer(from_any_page())).with_state(app.clone())
}

/// For the routes whose credential is the license key. No cookie counts there, so a page gains nothing by its origin.
fn from_any_page() -> CorsLayer {
    let exposed = ["date", "digest", "keygen-date", "keygen-digest", "keygen-signature", "retry-after"];
    CorsLayer::new()
        .allow_origin(Any)
        .allow_methods([Method::GET, Method::POST, Method::DELETE])
        .allow_headers(AllowHeaders::mirror_request())
        .expose_headers(exposed.map(HeaderName::from_static))
        .max_age(Duration::from_secs(3600))
        .vary([])
}

async fn wrong_method(OriginalUri(uri): OriginalUri) -> Response {
    let (status, error) =
        (StatusCode::METHOD_NOT_ALLOWED, Error::invalid("This route does not take that method."));
    if uri.path().starts_with("/v1/") {
        return keygen::Refusal::new(status, "METHOD_NOT_ALLOWED", error).into_response();
    }
    Failure::from(error).with_status(status).into_response()
}
