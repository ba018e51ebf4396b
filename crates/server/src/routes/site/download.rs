use axum::{
    body::Body,
    extract::RawQuery,
    http::header,
    response::{IntoResponse, Response},
};
use keydesk_core::{
    Code, Error,
    check::{Seating, StepName},
    release::Release,
};

use super::download_link::LooseQuery;
use crate::{
    http::{Caller, Failure, Reply, Segments, State},
    state::{App, package_name},
};

/// Gives a package, to a key or a signed link that passes the whole check now
#[utoipa::path(get, path = "/api/v1/licensing/download/{product}/{version}", tag = "updates",
    params(("dlid" = Option<String>, Query), ("token" = Option<String>, Query), ("domain" = Option<String>, Query), ("fingerprint" = Option<String>, Query)),
    responses((status = 200, description = "The package. Every refusal is 403", content_type = "application/zip")))]
pub(super) async fn download(
    app: State,
    caller: Caller,
    Segments((name, version)): Segments<(String, String)>,
    RawQuery(query): RawQuery,
) -> Reply<Response> {
    let version = version.strip_suffix(".zip").unwrap_or(&version);
    let (product, releases) = app.offered(&name).await?;
    let (product, release) = (
        product.map_or(name, |product| product.code.to_string()),
        releases.into_iter().find(|one| one.version == version),
    );
    gate(&app, caller, (&product, version), release, &LooseQuery::parse(query.as_deref()), Seating::ByTier)
        .await
}

/// Gives a package at the address that it has on Gitea, through the same gate
#[utoipa::path(get, path = "/{owner}/{repo}/releases/download/{tag}/{file}", tag = "updates",
    params(("dlid" = Option<String>, Query), ("domain" = Option<String>, Query), ("fingerprint" = Option<String>, Query)),
    responses((status = 200, description = "The package. Every refusal is 403", content_type = "application/zip")))]
pub(super) async fn as_forge(
    app: State,
    caller: Caller,
    Segments((owner, repo, tag, file)): Segments<(String, String, String, String)>,
    RawQuery(query): RawQuery,
) -> Reply<Response> {
    let repo = format!("{owner}/{repo}");
    let (_, releases) = app.offered(&repo).await?;
    // Of an upload, the name that it has on the forge is not known, so any of its kind will do.
    let ending = |name: &str| name.rsplit('.').next().map(str::to_lowercase);
    let is_named = |one: &Release| match &one.asset {
        Some(asset) => asset.file_name.eq_ignore_ascii_case(&file),
        None => ending(&one.file_name()) == ending(&file),
    };
    let is_tagged = |one: &Release| one.has_tag(&tag) || (tag == "latest" && one.stability == "stable");
    let release = releases.into_iter().find(is_tagged).filter(is_named);
    gate(&app, caller, (&repo, &tag), release, &LooseQuery::parse(query.as_deref()), Seating::ByName).await
}

async fn gate(
    app: &App,
    caller: Caller,
    (product, version): (&str, &str),
    release: Option<Release>,
    asked: &LooseQuery,
    seating: Seating,
) -> Reply<Response> {
    let allowed = async {
        let by_link = match asked.get("token") {
            Some(token) => app.key_of_signature(token, product, version).await,
            None => Err(Error::new(
                Code::InvalidDlid,
                "A download needs a license key. Enter yours as the download key.",
            )),
        };
        // Joomla adds its stored key to a signed link, and that key still counts once the link has run out.
        let key = match (&by_link, asked.get("dlid")) {
            (Ok(key), _) => key.reveal(),
            (Err(_), Some(key)) => key,
            (Err(error), None) => return Err(error.clone().into()),
        };
        let mut query =
            caller.query(asked.get("domain"), asked.get("fingerprint"))?.asking(Some(product), None);
        query.released_at = release.as_ref().map(|release| release.released_at);
        Ok(app.validate("download", key, query, seating).await?.1.through(StepName::Updates)?)
    };
    allowed.await.map_err(Failure::forbidding)?;

    // Only someone who may have the product learns which of its versions exist.
    let release = release.ok_or_else(|| {
        Error::new(Code::NotFound, "The product has no such version. Look for updates again.")
    })?;
    package(app, &release).await
}

pub(crate) async fn package(app: &App, release: &Release) -> Reply<Response> {
    let file_name = release.file_name();
    let kind = if file_name.to_lowercase().ends_with(".zip") {
        "application/zip"
    } else {
        "application/octet-stream"
    };
    let headers = [
        (header::CONTENT_TYPE, kind.to_owned()),
        (header::CONTENT_LENGTH, release.size.to_string()),
        // Without this Joomla does not know that it is a zip, whatever the URL ends in.
        (header::CONTENT_DISPOSITION, format!("attachment; filename=\"{file_name}\"")),
    ];
    Ok((headers, Body::from_stream(app.packages.get(&package_name(&release.sha256)).await?)).into_response())
}
