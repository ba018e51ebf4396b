//! For a Git forge that gates its own releases by license.

use axum::{
    Json,
    http::{HeaderMap, header},
};
use keydesk_core::{
    Domain, ProductCode,
    check::{Seating, StepName, Verdict},
    text,
};
use serde::{Deserialize, Serialize};
use utoipa::{IntoParams, ToSchema};

use crate::{
    http::{Caller, Failure, Params, Reply, Segments, State},
    lookup::standing,
};

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
pub(super) struct Asked {
    dlid: Option<String>,
    /// Else the request's Origin, else its Referer.
    domain: Option<String>,
}

#[derive(Serialize, ToSchema)]
pub(super) struct Repo {
    owner: String,
    name: String,
    product: ProductCode,
    /// Held through an add-on, and not the tier.
    is_custom: bool,
}

/// Says whether a key may have a repository's releases; a domain that the license names takes a free seat
#[utoipa::path(get, path = "/api/v1/repos/{owner}/{repo}/releases/check-dlid", tag = "sites", params(Asked),
    responses((status = 200, description = "It may. Every refusal is 403", body = Verdict)))]
pub(super) async fn check_dlid(
    app: State,
    caller: Caller,
    Segments((owner, repo)): Segments<(String, String)>,
    headers: HeaderMap,
    Params(asked): Params<Asked>,
) -> Reply<Json<Verdict>> {
    // A browser sends the origin "null" where it will not tell.
    let from_header = |name| {
        headers
            .get(name)?
            .to_str()
            .ok()
            .filter(|address| address.contains("://") && address.parse::<Domain>().is_ok())
    };
    let domain = text::given(asked.domain.as_deref())
        .or_else(|| from_header(header::ORIGIN))
        .or_else(|| from_header(header::REFERER));
    let verdict = async {
        let query = caller.query(domain, None)?.asking(Some(&format!("{owner}/{repo}")), None);
        let (_, checked) = app
            .validate("validate", asked.dlid.as_deref().unwrap_or_default(), query, Seating::ByName)
            .await?;
        checked.through(StepName::Updates)?;
        Ok(Json(checked.verdict))
    };
    verdict.await.map_err(Failure::forbidding)
}

/// Lists the repositories of the products that a key holds
#[utoipa::path(get, path = "/api/v1/licenses/{dlid}/repos", tag = "sites",
    responses((status = 200, description = "In the catalog's order", body = Vec<Repo>)))]
pub(super) async fn list(
    app: State,
    caller: Caller,
    Segments(key): Segments<String>,
) -> Reply<Json<Vec<Repo>>> {
    let mut query = caller.query(None, None)?;
    let mut cached = app.known("validate", &key, &query).await?;
    let checked = app.check(&mut cached, &mut query).await?;
    checked.among(standing)?;
    let tier = cached.effective()?.tier;
    let repos = checked.verdict.products.into_iter().filter_map(|product| {
        let (owner, name) = cached.catalog.product(product.as_str())?.repo_parts()?;
        Some(Repo {
            owner: owner.to_owned(),
            name: name.to_owned(),
            is_custom: !tier.grants(&product),
            product,
        })
    });
    Ok(Json(repos.collect()))
}
