//! For customers' sites. The license key is the credential.

mod activation;
mod download;
mod download_link;
mod feed;
mod repos;
mod usage;
mod validate;

use axum::routing::get;
use utoipa_axum::routes;

use crate::http::Routes;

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
        .routes(routes!(download::download))
}
