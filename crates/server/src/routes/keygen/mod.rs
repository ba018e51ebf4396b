//! The part of Keygen's API that products already written against it use. Its policy is our tier, and its machine is
//! our activation.

mod auth;
mod errors;
mod files;
pub(super) mod json_api;
mod licenses;
mod machine_list;
mod machines;
mod resources;
mod validation;

use axum::routing::{any, post};
use keydesk_core::{Code, Error};
use utoipa_axum::routes;

use crate::http::Routes;
pub(super) use errors::Refusal;

pub(super) fn routes() -> Routes {
    let routes = || {
        Routes::new()
            .routes(routes!(licenses::me))
            .routes(routes!(licenses::read))
            .routes(routes!(licenses::entitlements))
            .routes(routes!(validation::by_key))
            .routes(routes!(validation::by_id))
            .routes(routes!(machine_list::of_license))
            .routes(routes!(machine_list::list, machines::create))
            .routes(routes!(machines::ping))
            .route("/machines/{id}/actions/ping-heartbeat", post(machines::ping))
            .routes(routes!(files::of_license))
            .routes(routes!(files::of_machine))
            .routes(routes!(machines::read, machines::delete))
    };
    let unknown = async || {
        Refusal::from(Error::new(
            Code::NotFound,
            "This server has only Keygen's routes for validating, activating, heartbeats and files.",
        ))
    };
    Routes::new()
        .nest("/v1", routes())
        .nest("/v1/accounts/{account}", routes())
        .route("/v1/{*rest}", any(unknown))
}
