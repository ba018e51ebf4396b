//! What desks push and pull.

mod current;
mod format1;
mod push;

use axum::{extract::DefaultBodyLimit, routing::any};
use keydesk_core::{Code, Error, protocol::PROTOCOL};
use utoipa_axum::routes;

use crate::http::{Failure, Routes};

const BODY_LIMIT: usize = 32 << 20;

pub(super) fn routes() -> Routes {
    let current = Routes::new()
        .routes(routes!(current::hello))
        .routes(routes!(current::push))
        .routes(routes!(current::pull))
        .routes(routes!(current::snapshot))
        .routes(routes!(current::history))
        .routes(routes!(current::bulk_sizes))
        .routes(routes!(current::seen));
    let format1 = Routes::new()
        .routes(routes!(format1::hello))
        .routes(routes!(format1::push))
        .routes(routes!(format1::pull))
        .routes(routes!(current::seen));
    let routes =
        Routes::new().nest(&format!("/api/v1/sync/v{PROTOCOL}"), current).nest("/api/v1/sync/v1", format1);
    routes.route("/api/v1/sync/{version}/{step}", any(unsupported)).layer(DefaultBodyLimit::max(BODY_LIMIT))
}

async fn unsupported() -> Failure {
    let message = format!(
        "This server speaks versions 1 to {PROTOCOL} of the sync protocol only. Update Keydesk on the older side."
    );
    Error::new(Code::UnsupportedProtocol, message).into()
}
