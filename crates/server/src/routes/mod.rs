mod activation;
mod health;
mod sync;
mod validate;

use std::sync::Arc;

use axum::{
    Router,
    extract::DefaultBodyLimit,
    http::StatusCode,
    routing::{get, post},
};
use keydesk_core::{Code, Error};

use crate::{app::App, http::Failure};

const BODY_LIMIT: usize = 1 << 20;

pub(crate) fn all() -> Router<Arc<App>> {
    Router::new()
        .route("/healthz", get(health::healthz))
        .route("/readyz", get(health::readyz))
        .route("/api/v1/licensing/validate", get(validate::by_query).post(validate::by_body))
        .route("/api/v1/license/validate", post(validate::by_body))
        .route("/api/v1/licensing/activate", post(activation::activate))
        .route("/api/v1/licensing/deactivate", post(activation::deactivate))
        .nest("/api/v1/sync", sync::routes())
        .layer(DefaultBodyLimit::max(BODY_LIMIT))
        .fallback(async || Failure::from(Error::new(Code::NotFound, "There is no such route.")))
        .method_not_allowed_fallback(async || {
            Failure::with_status(
                StatusCode::METHOD_NOT_ALLOWED,
                Error::invalid("This route does not take that method."),
            )
        })
}
