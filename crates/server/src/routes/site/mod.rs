//! For customers' sites. The license key is the credential.

mod activation;
mod download;
mod download_link;
mod edd;
mod feed;
mod latest;
mod repos;
mod usage;
mod validate;

use axum::routing::{any, get};
use utoipa_axum::routes;

use crate::http::Routes;

pub(super) use download::package;
pub(crate) use {download_link::LooseQuery, edd::Asked as EddRequest};

pub(super) fn routes() -> Routes {
    Routes::new()
        .routes(routes!(validate::by_query, validate::by_body))
        .routes(routes!(validate::by_older_names))
        .routes(routes!(activation::activate))
        .routes(routes!(activation::deactivate))
        .routes(routes!(usage::count))
        .routes(routes!(repos::check_dlid))
        .routes(routes!(repos::list))
        .routes(routes!(feed::feed))
        .route("/api/v1/licensing/updates/{product}/extension.xml", get(feed::feed))
        .routes(routes!(feed::changelog))
        .routes(routes!(latest::latest))
        .routes(routes!(download::download))
        .routes(routes!(download::as_forge))
        .routes(routes!(edd::answer))
        .route("/edd/", any(edd::answer))
        .route("/", any(edd::answer))
        .routes(routes!(edd::changelog))
}
