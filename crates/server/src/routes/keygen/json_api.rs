//! The JSON:API form of Keygen's replies.

use axum::{
    http::{StatusCode, header},
    response::{IntoResponse, Response},
};
use serde::Deserialize;
use serde_json::Value;

pub(crate) const JSON_API: &str = "application/vnd.api+json";

/// By name, since the account in front of it may be there or not.
#[derive(Deserialize)]
pub(super) struct Id {
    pub id: String,
}

pub(super) fn document(status: StatusCode, body: &Value) -> Response {
    (status, [(header::CONTENT_TYPE, JSON_API)], body.to_string()).into_response()
}
