use axum::{
    extract::RawQuery,
    http::{HeaderMap, header, uri::Authority},
    response::{IntoResponse, Response},
};
use keydesk_core::{
    Code, Error,
    check::{Query, StepName, check},
    release::Release,
};

use super::download_link::LooseQuery;
use crate::{
    http::{Caller, Reply, Segments, State},
    joomla,
    state::{App, CachedLicense},
};

/// Joomla's update feed
///
/// Joomla sends no key here, so without one it lists every release, with links that carry no authority. With an
/// entitled key it lists what the license covers, with links signed for five minutes. With any other key it is empty.
#[utoipa::path(get, path = "/api/v1/licensing/updates/{product}", tag = "updates",
    params(("dlid" = Option<String>, Query), ("domain" = Option<String>, Query, description = "Passed on in the download links")),
    responses((status = 200, description = "The feed", content_type = "application/xml")))]
pub(super) async fn feed(
    app: State,
    caller: Caller,
    Segments(name): Segments<String>,
    headers: HeaderMap,
    RawQuery(query): RawQuery,
) -> Reply<Response> {
    let (name, asked) = (name.strip_suffix(".xml").unwrap_or(&name), LooseQuery::parse(query.as_deref()));
    let (product, mut releases) = {
        let mut tx = app.db.read().await?;
        let product = tx.setup().await?.catalog.find_product(name).cloned();
        let releases =
            tx.releases(Some(product.as_ref().map_or("", |product| product.code.as_str()))).await?;
        (product, releases)
    };
    releases.retain(|release| !release.withdrawn);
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
            let covered = |release: &Release| {
                check(
                    Some(&effective),
                    &Query { released_at: Some(release.released_at), ..Query::default() },
                    app.now(),
                )
            };
            releases.retain(|release| covered(release).among(|step| step == StepName::Updates).is_ok());
        }
        None if asked.get("dlid").is_some()
            || product.as_ref().is_some_and(|product| product.private_feed) =>
        {
            releases.clear()
        }
        None => {}
    }

    let (base, releases) = (app.public_url(&headers), joomla::shortlist(releases));
    let xml = joomla::feed(product.as_ref().map(|product| (product, &releases[..])), |release| {
        let mut url = format!("{base}/api/v1/licensing/download/{}/{}.zip", release.product, release.version);
        if let Some(cached) = &cached {
            url += &format!(
                "?token={}",
                app.download_signature(&cached.entry.license, release.product.as_str(), &release.version)
            );
            url.extend(query.domain.as_ref().map(|domain| format!("&domain={domain}")));
        }
        url
    });
    Ok(([(header::CONTENT_TYPE, "application/xml; charset=utf-8")], xml).into_response())
}

impl App {
    /// The license, if it is in good standing and holds the product. Which site is asking is left to the download,
    /// since Joomla names none here. No refusal is an error: Joomla would show its admin the URL, key and all.
    async fn entitled(&self, key: &str, mut query: Query) -> Reply<Option<CachedLicense>> {
        let mut cached = match self.known("feed", key, &query).await {
            Err(failure) if failure.status.is_client_error() => return Ok(None),
            known => known?,
        };
        let outcome = self.check(&mut cached, &mut query).await?.through(StepName::Entitlement);
        self.note_attempt("feed", Ok(&cached), &query, outcome.as_ref().err().map(|error| error.code));
        Ok(outcome.is_ok().then_some(cached))
    }

    fn public_url(&self, headers: &HeaderMap) -> String {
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
