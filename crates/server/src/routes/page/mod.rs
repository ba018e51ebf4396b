//! The customer's own page: plain HTML, for a browser.

mod actions;
mod form;
mod html;
mod licenses;
mod offers;
mod session;
mod sign_in;

use axum::{
    extract::DefaultBodyLimit,
    routing::{get, post},
};
use keydesk_verify::MAX_REQUEST_BYTES;

use crate::http::Routes;

pub(crate) use form::Form;

pub(super) fn routes() -> Routes {
    Routes::new()
        .route("/license", get(sign_in::show).post(sign_in::submit))
        .route("/license/sign-out", post(sign_in::sign_out))
        .route("/license/free", post(actions::free_seat))
        .route("/license/request", post(actions::request_offline_key))
        .route("/license/download/{license}/{product}/{version}", get(actions::download))
        .route("/license/offline-key/{id}", get(actions::offline_key))
        .layer(DefaultBodyLimit::max(4 * MAX_REQUEST_BYTES))
}
