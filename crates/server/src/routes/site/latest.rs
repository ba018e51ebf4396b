//! For a product that updates itself.

use axum::{Json, http::HeaderMap};
use chrono::{DateTime, Utc};
use keydesk_core::{
    Code, Error, ProductCode,
    check::{Seating, StepName},
    release::parse_stability,
    text,
};
use serde::{Deserialize, Serialize};
use utoipa::{IntoParams, ToSchema};

use crate::http::{Caller, Failure, Params, Reply, Segments, State};

/// Long enough to ask the user first.
const LINK_SECONDS: i64 = 3600;

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
pub(super) struct Asked {
    #[serde(alias = "license_key")]
    dlid: Option<String>,
    domain: Option<String>,
    fingerprint: Option<String>,
    /// The least stable that will do; "stable" where it is left out.
    stability: Option<String>,
}

#[derive(Serialize, ToSchema)]
pub(super) struct Latest {
    product: ProductCode,
    version: String,
    stability: String,
    released_at: DateTime<Utc>,
    notes: Option<String>,
    file_name: String,
    size: u64,
    sha256: String,
    /// It needs no key, and works for an hour.
    download_url: String,
    /// A newer version that the license does not cover.
    uncovered_version: Option<String>,
}

/// Tells a licensed product the newest version that its license covers
#[utoipa::path(get, path = "/api/v1/licensing/latest/{product}", tag = "updates", params(Asked),
    responses((status = 200, description = "The release. Every refusal of the key is 403, and no release 404", body = Latest)))]
pub(super) async fn latest(
    app: State,
    caller: Caller,
    Segments(name): Segments<String>,
    headers: HeaderMap,
    Params(asked): Params<Asked>,
) -> Reply<Json<Latest>> {
    let least = parse_stability(text::given(asked.stability.as_deref()).unwrap_or("stable"))?;
    let query =
        caller.query(asked.domain.as_deref(), asked.fingerprint.as_deref())?.asking(Some(&name), None);
    let (found, checked) =
        app.validate("feed", &asked.dlid.unwrap_or_default(), query.clone(), Seating::ByTier).await?;
    checked.through(StepName::Updates).map_err(|error| Failure::from(error).forbidding())?;
    let cached = found.ok_or_else(Error::unknown_key)?;
    let (effective, (_, mut releases)) = (cached.effective()?, app.offered(&name).await?);
    releases.retain(|release| release.is_as_stable_as(least));
    let place = releases.iter().position(|release| effective.covers(release.released_at));
    let place = place
        .ok_or_else(|| Error::new(Code::NotFound, "This product has no release that the license covers."))?;
    let (uncovered_version, release) =
        ((place > 0).then(|| releases[0].version.clone()), releases.swap_remove(place));
    Ok(Json(Latest {
        download_url: app.download_link(
            &app.public_url(&headers),
            &release,
            (effective.license, &query),
            LINK_SECONDS,
        ),
        file_name: release.file_name(),
        product: release.product,
        version: release.version,
        stability: release.stability,
        released_at: release.released_at,
        notes: release.notes,
        size: release.size,
        sha256: release.sha256,
        uncovered_version,
    }))
}
