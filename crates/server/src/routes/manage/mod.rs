//! For the vendor's own programs and desks. A token is the credential.

mod activity;
mod add_ons;
mod api_tokens;
mod customers;
mod deliveries;
mod license_changes;
mod licenses;
mod notices;
mod orders;
mod releases;
mod tiers;

use axum::extract::DefaultBodyLimit;
use utoipa_axum::routes;

use crate::http::Routes;

pub(super) fn routes() -> Routes {
    let licenses = || {
        Routes::new()
            .routes(routes!(licenses::list, license_changes::create))
            .routes(routes!(licenses::read, license_changes::change))
            .routes(routes!(licenses::quote))
            .routes(routes!(activity::of_license))
            .routes(routes!(add_ons::add))
            .routes(routes!(add_ons::remove))
    };
    Routes::new()
        .nest("/api/v1/licenses", licenses())
        .nest("/api/v1/licensing/licenses", licenses())
        .routes(routes!(activity::of_unknown_keys))
        .routes(routes!(tiers::list, tiers::save))
        .routes(routes!(orders::take))
        .routes(routes!(api_tokens::list, api_tokens::create))
        .routes(routes!(api_tokens::revoke))
        .routes(routes!(api_tokens::desks))
        .routes(routes!(customers::export))
        .routes(routes!(customers::preview_erasure, customers::erase))
        .routes(routes!(releases::list))
        // An upload counts its own bytes against the limit for packages.
        .merge(Routes::new().routes(routes!(releases::upload)).layer(DefaultBodyLimit::disable()))
        .routes(routes!(releases::withdraw))
        .routes(routes!(deliveries::webhooks, deliveries::add_webhook))
        .routes(routes!(deliveries::remove_webhook))
        .routes(routes!(deliveries::list))
        .routes(routes!(deliveries::send_again))
        .routes(routes!(notices::show))
        .routes(routes!(notices::edit, notices::reset))
}
