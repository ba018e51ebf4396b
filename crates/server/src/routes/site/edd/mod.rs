//! Easy Digital Downloads' licensing protocol, which installed WordPress plugins and themes speak.
//!
//! A refusal is a 200 too, since any other status makes an updater leave the store alone for an hour. That is just what
//! it should do when the server cannot reach its data.

mod license;
mod request;
mod version;

use axum::{
    Json,
    extract::Request,
    http::header,
    response::{IntoResponse, Response},
};
use keydesk_core::{Code, Error};
use maud::{DOCTYPE, html};
use serde_json::{Map, Value};

use crate::{
    http::{Caller, Reply, Segments, State, input::bytes, not_found},
    wordpress::{as_html, changelog_of},
};
pub(crate) use request::Asked;

/// Answers an installed WordPress plugin or theme; also at `/`
///
/// The parameters may come in the query or in a form.
#[utoipa::path(method(get, post), path = "/edd", tag = "sites",
    params(("edd_action" = String, Query, description = "activate_license, check_license, deactivate_license or get_version"),
        ("license" = Option<String>, Query), ("item_id" = Option<String>, Query), ("item_name" = Option<String>, Query), ("url" = Option<String>, Query)),
    responses((status = 200, description = "As Easy Digital Downloads answers, refusals too", body = Object)))]
pub(super) async fn answer(app: State, caller: Caller, request: Request) -> Reply<Json<Value>> {
    let (headers, query) = (request.headers().clone(), request.uri().query().unwrap_or_default().to_owned());
    let asked = Asked::read(caller, &headers, query.as_bytes(), &bytes(request, &app).await?);
    let base = app.public_url(&headers);
    Ok(Json(match asked.get("edd_action").unwrap_or_default() {
        "activate_license" => license::activate(&app, &asked).await?,
        "check_license" => license::check(&app, &asked).await?,
        "deactivate_license" => license::deactivate(&app, &asked).await?,
        "get_version" => {
            let mut replies = Map::new();
            for (name, one) in asked.batch()? {
                replies.insert(name, version::reply(&app, &one, &base).await?);
            }
            if replies.is_empty() { version::reply(&app, &asked, &base).await? } else { replies.into() }
        }
        _ => {
            return Err(
                Error::new(Code::NotFound, "There is no such route. /openapi.json lists them all.").into()
            );
        }
    }))
}

/// Shows the changelog of a WordPress product's newest release
#[utoipa::path(get, path = "/edd/changelog/{product}", tag = "updates",
    responses((status = 200, description = "A page, unless the product's feed is private", content_type = "text/html")))]
pub(super) async fn changelog(app: State, Segments(name): Segments<String>) -> Reply<Response> {
    let catalog = app.db.read().await?.setup().await?.catalog;
    let product = catalog
        .find_product(&name)
        .filter(|product| !product.private_feed)
        .ok_or_else(|| not_found("product"))?;
    let releases = version::releases(&app, product, false).await?;
    let changelog = changelog_of(releases.first().ok_or_else(|| not_found("release"))?);
    let page = html! {
        (DOCTYPE)
        html lang="en" { head { meta charset="utf-8"; title { (product.name) } } body { h1 { (product.name) } (as_html(&changelog)) } }
    };
    let headers = [
        (header::CONTENT_TYPE, "text/html; charset=utf-8"),
        (header::CONTENT_SECURITY_POLICY, "default-src 'none'"),
    ];
    Ok((headers, page.into_string()).into_response())
}
