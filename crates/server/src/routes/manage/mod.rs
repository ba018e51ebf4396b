//! For the vendor's own programs and desks. A token is the credential.

mod activity;
mod add_ons;
mod api_tokens;
mod customers;
mod deliveries;
mod gitea;
mod license_changes;
mod licenses;
mod mail;
mod notices;
mod orders;
mod releases;
mod stripe;
mod tiers;

use axum::extract::DefaultBodyLimit;
use utoipa_axum::routes;

use crate::http::Routes;
pub(crate) use gitea::Event as GiteaEvent;

pub(super) fn routes() -> Routes {
    let licenses = || {
        Routes::new()
            .routes(routes!(licenses::list, license_changes::create))
            .routes(routes!(licenses::read, license_changes::change))
            .routes(routes!(licenses::quote))
            .routes(routes!(orders::of_license))
            .routes(routes!(mail::key_mail, mail::send_key))
            .routes(routes!(activity::of_license))
            .routes(routes!(add_ons::add))
            .routes(routes!(add_ons::remove))
    };
    Routes::new()
        .nest("/api/v1/licenses", licenses())
        .nest("/api/v1/licensing/licenses", licenses())
        .routes(routes!(activity::of_unknown_keys))
        .routes(routes!(activity::refusals))
        .routes(routes!(tiers::list, tiers::save))
        .routes(routes!(orders::take))
        .routes(routes!(stripe::receive))
        .routes(routes!(stripe::show, stripe::set_secret))
        .routes(routes!(stripe::assign, stripe::dismiss))
        .routes(routes!(api_tokens::list, api_tokens::create))
        .routes(routes!(api_tokens::revoke))
        .routes(routes!(api_tokens::desks))
        .routes(routes!(customers::export))
        .routes(routes!(customers::mails))
        .routes(routes!(customers::preview_erasure, customers::erase))
        .routes(routes!(releases::list))
        // An upload counts its own bytes against the limit for packages.
        .merge(Routes::new().routes(routes!(releases::upload)).layer(DefaultBodyLimit::disable()))
        .routes(routes!(releases::edit, releases::withdraw))
        .routes(routes!(gitea::receive))
        .routes(routes!(gitea::show, gitea::save, gitea::remove))
        .routes(routes!(deliveries::webhooks, deliveries::add_webhook))
        .routes(routes!(deliveries::remove_webhook))
        .routes(routes!(deliveries::roll_secret))
        .routes(routes!(deliveries::list))
        .routes(routes!(deliveries::send_again))
        .routes(routes!(deliveries::retry_all))
        .routes(routes!(mail::show, mail::save, mail::remove))
        .routes(routes!(mail::test))
        .routes(routes!(notices::show))
        .routes(routes!(notices::edit, notices::reset))
}
