//! Every route, and what wraps them all.

mod health;
mod keygen;
mod manage;
mod openapi;
mod site;
mod sync;

use std::sync::Arc;

use axum::{
    Router,
    extract::DefaultBodyLimit,
    http::{StatusCode, header},
    middleware::from_fn_with_state,
    routing::get,
};
use keydesk_core::{Code, Error};

use crate::{
    http::{Failure, Routes, observe},
    state::App,
};

const BODY_LIMIT: usize = 1 << 20;

pub(crate) fn all(app: &Arc<App>) -> Router {
    let routes = [site::routes(), manage::routes(), sync::routes(), keygen::routes()]
        .into_iter()
        .fold(health::routes(), Routes::merge);
    let (router, described) = routes.split_for_parts();
    let document = axum::body::Bytes::from(openapi::document(&described));
    router
        .route("/openapi.json", get(async || ([(header::CONTENT_TYPE, "application/json")], document)))
        .fallback(async || {
            Failure::from(Error::new(Code::NotFound, "There is no such route. /openapi.json lists them all."))
        })
        .method_not_allowed_fallback(async || {
            Failure::from(Error::invalid("This route does not take that method."))
                .with_status(StatusCode::METHOD_NOT_ALLOWED)
        })
        .layer(DefaultBodyLimit::max(BODY_LIMIT))
        .layer(from_fn_with_state(app.clone(), observe))
        .with_state(app.clone())
}
