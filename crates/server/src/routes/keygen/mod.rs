//! The part of Keygen's API that products already written against it use. Its policy is our tier, and its machine is
//! our activation.

mod auth;
mod errors;
mod licenses;
mod machines;
mod resources;
mod validation;

use axum::{
    http::{StatusCode, header},
    response::{IntoResponse, Response},
    routing::any,
};
use keydesk_core::{Code, Error};
use serde::Deserialize;
use serde_json::Value;
use utoipa_axum::routes;

use super::Routes;
use errors::Refusal;

pub(super) const JSON_API: &str = "application/vnd.api+json";

type Answer = Result<Response, Refusal>;

/// By name, since the account in front of it may be there or not.
#[derive(Deserialize)]
struct Id {
    id: String,
}

pub(super) fn routes() -> Routes {
    let routes = || {
        Routes::new()
            .routes(routes!(licenses::me))
            .routes(routes!(licenses::read))
            .routes(routes!(licenses::entitlements))
            .routes(routes!(validation::by_key))
            .routes(routes!(validation::by_id))
            .routes(routes!(machines::list))
            .routes(routes!(machines::create))
            .routes(routes!(machines::read, machines::delete))
    };
    let unknown = async || {
        Refusal::from(Error::new(
            Code::NotFound,
            "This server has only Keygen's routes for validating and activating.",
        ))
    };
    Routes::new()
        .nest("/v1", routes())
        .nest("/v1/accounts/{account}", routes())
        .route("/v1/{*rest}", any(unknown))
}

fn document(status: StatusCode, body: &Value) -> Response {
    (status, [(header::CONTENT_TYPE, JSON_API)], body.to_string()).into_response()
}
