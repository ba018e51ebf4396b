use axum::{
    extract::RawQuery,
    http::{HeaderMap, header, uri::Authority},
    response::{IntoResponse, Response},
};
use keydesk_core::{
    Code, Error, Result,
    catalog::Product,
    check::{Query, Seating, StepName},
    release::Release,
};

use super::download_link::{LooseQuery, bare_link};
use crate::{
    http::{Caller, Reply, Segments, State, not_found},
    joomla,
    state::{App, CachedLicense},
    version::newest_first,
};

const XML: [(header::HeaderName, &str); 1] = [(header::CONTENT_TYPE, "application/xml; charset=utf-8")];

/// Joomla fetches the feed again just before it installs, so this is enough.
const LINK_SECONDS: i64 = 300;

/// Joomla's update feed
///
/// Joomla by itself sends no key here, so without one it lists every release, with links that carry no authority. With
/// a key it lists what the site could download now, with links signed for five minutes.
#[utoipa::path(get, path = "/api/v1/licensing/updates/{product}", tag = "updates",
    params(("dlid" = Option<String>, Query), ("domain" = Option<String>, Query, description = "Checked as a download checks it")),
    responses((status = 200, description = "The feed", content_type = "application/xml")))]
pub(super) async fn feed(
    app: State,
    caller: Caller,
    Segments(name): Segments<String>,
    headers: HeaderMap,
    RawQuery(query): RawQuery,
) -> Reply<Response> {
    let (name, asked) = (name.strip_suffix(".xml").unwrap_or(&name), LooseQuery::parse(query.as_deref()));
    let (product, mut releases) = app.offered(name).await?;
    let query = caller
        .query(asked.get("domain"), None)
        .or_else(|_| caller.query(None, None))?
        .asking(Some(name), None);

    let cached = match (asked.get("dlid"), &product) {
        (Some(key), _) => app.entitled(key, query.clone()).await?,
        (None, Some(_)) => None,
        (None, None) => return Err(Error::new(Code::NotFound, "There is no such product.").into()),
    };
    match &cached {
        Some(cached) => {
            let effective = cached.effective()?;
            releases.retain(|release| effective.covers(release.released_at));
        }
        None if asked.get("dlid").is_some()
            || product.as_ref().is_some_and(|product| product.private_feed) =>
        {
            releases.clear()
        }
        None => {}
    }

    let (base, releases) = (app.public_url(&headers), joomla::shortlist(releases));
    let code = product.as_ref().map_or("", |product| product.code.as_str());
    let changelog = format!("{base}/api/v1/licensing/updates/{code}/changelog.xml");
    let xml = joomla::feed(product.as_ref().map(|product| (product, &releases[..])), &changelog, |release| {
        match &cached {
            Some(cached) => app.download_link(&base, release, (&cached.entry.license, &query), LINK_SECONDS),
            None => bare_link(&base, release),
        }
    });
    Ok((XML, xml).into_response())
}

/// The notes of a product's releases, as Joomla shows them beside an update
#[utoipa::path(get, path = "/api/v1/licensing/updates/{product}/changelog.xml", tag = "updates",
    responses((status = 200, description = "Unless the product's feed is private", content_type = "application/xml")))]
pub(super) async fn changelog(app: State, Segments(name): Segments<String>) -> Reply<Response> {
    let (product, releases) = app.offered(&name).await?;
    product.filter(|product| !product.private_feed).ok_or_else(|| not_found("product"))?;
    Ok((XML, joomla::changelog(&joomla::shortlist(releases))).into_response())
}

impl App {
    /// The product that answers to `name`, and its releases that are not withdrawn, newest first.
    pub(super) async fn offered(&self, name: &str) -> Result<(Option<Product>, Vec<Release>)> {
        let mut tx = self.db.read().await?;
        let product = tx.setup().await?.catalog.find_product(name).cloned();
        let mut releases =
            tx.releases(Some(product.as_ref().map_or("", |product| product.code.as_str()))).await?;
        releases.retain(|release| !release.withdrawn);
        releases.sort_by(newest_first);
        Ok((product, releases))
    }

    /// The license, if it could download. Where no site is named, that is left to the download, to which Joomla adds
    /// it. No refusal is an error: Joomla would show its admin the URL, key and all.
    async fn entitled(&self, key: &str, mut query: Query) -> Reply<Option<CachedLicense>> {
        let mut cached = match self.known("feed", key, &query).await {
            Err(failure) if failure.status.is_client_error() => return Ok(None),
            known => known?,
        };
        let checked = self.check_and_seat(&mut cached, &mut query, Seating::ByTier).await?;
        let outcome = checked.among(|step| step != StepName::Binding || query.domain.is_some());
        self.note_attempt("feed", Ok(&cached), &query, outcome.as_ref().err().map(|error| error.code));
        Ok(outcome.is_ok().then_some(cached))
    }

    pub(super) fn public_url(&self, headers: &HeaderMap) -> String {
        self.options.public_url.clone().unwrap_or_else(|| {
            let host = headers.get(header::HOST).and_then(|host| Authority::try_from(host.as_bytes()).ok());
            let secure = !self.options.trusted_proxies.is_empty()
                && headers.get("x-forwarded-proto").is_some_and(|scheme| scheme == "https");
            format!(
                "{}://{}",
                if secure { "https" } else { "http" },
                host.as_ref().map_or("localhost", Authority::as_str)
            )
        })
    }
}
