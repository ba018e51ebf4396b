use std::io::{Seek, Write};

use axum::{
    Json,
    body::{Body, Bytes},
    http::{HeaderMap, StatusCode, header},
    response::{IntoResponse, Response},
};
use futures_util::{StreamExt, stream};
use keydesk_core::{
    AtField, Code, Error, Result, access::Permission, command::ServerCommand, records::RecordQuery,
    release::Release, text, time,
};
use serde::Deserialize;
use sha2::{Digest, Sha256};
use tokio::io::AsyncReadExt;
use utoipa::IntoParams;

use crate::{
    administration::administer,
    http::{Params, Reply, Segments, Staff, State, not_found},
    joomla::{Version, newest_first, read_manifest},
    state::App,
    transaction::note,
};

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
pub(super) struct Upload {
    /// When it was released, which lifetime licenses' updates are measured by; now where it is left out.
    date: Option<String>,
    /// Offer it as a beta although its version does not say so.
    prerelease: Option<bool>,
    /// The oldest PHP that it runs on, where the manifest has no `php_minimum`.
    php_minimum: Option<String>,
    /// Upload nothing, and only ask whether a package of this many bytes would be read.
    check_size: Option<u64>,
}

/// Lists every product's releases
#[utoipa::path(get, path = "/api/v1/releases", tag = "releases", security(("token" = [])),
    responses((status = 200, description = "By product, newest first", body = Vec<Release>)))]
pub(super) async fn list(app: State, staff: Staff) -> Reply<Json<Vec<Release>>> {
    staff.allowed(Permission::Browse)?;
    let mut releases = app.db.read().await?.releases(None).await?;
    releases.sort_by(|a, b| a.product.cmp(&b.product).then_with(|| newest_first(a, b)));
    Ok(Json(releases))
}

/// Adds a release from a Joomla package, whose manifest gives the version
#[utoipa::path(post, path = "/api/v1/releases/{product}", tag = "releases", security(("token" = [])), params(Upload),
    request_body(content = String, content_type = "application/zip"),
    responses((status = 204, description = "For `check_size`: it would be read"), (status = 201, description = "Added", body = Release), (status = 200, description = "These bytes were there already", body = Release)))]
pub(super) async fn upload(
    app: State,
    staff: Staff,
    Segments(name): Segments<String>,
    Params(upload): Params<Upload>,
    headers: HeaderMap,
    body: Body,
) -> Reply<Response> {
    let actor = staff.allowed(Permission::Administer)?;
    let product = app.db.read().await?.setup().await?.catalog.named_product(&name)?.code.clone();
    let released_at =
        text::given(upload.date.as_deref()).map(time::parse).transpose().at("date")?.unwrap_or(app.now());
    let php_minimum =
        text::given(upload.php_minimum.as_deref()).map(Version::parse).transpose().at("php_minimum")?;
    let declared = headers.get(header::CONTENT_LENGTH).and_then(|length| length.to_str().ok()?.parse().ok());
    within_limit(&app, upload.check_size.or(declared).unwrap_or(0))?;
    if upload.check_size.is_some() {
        return Ok(StatusCode::NO_CONTENT.into_response());
    }
    let (file, sha256, size) = receive(&app, body).await?;
    let read =
        tokio::task::spawn_blocking(move || read_manifest(&file).map(|manifest| (manifest, file))).await;
    let ((version, mut extension), mut file) =
        read.map_err(|_| Error::new(Code::InvalidFile, "The package cannot be read."))??;
    extension.php_minimum = php_minimum.map(|version| version.0).or(extension.php_minimum);
    let stability = if upload.prerelease == Some(true) && version.stability() == "stable" {
        "beta"
    } else {
        version.stability()
    }
    .to_owned();
    let release = Release {
        product,
        version: version.0,
        released_at,
        stability,
        sha256,
        size,
        extension,
        withdrawn: false,
    };

    // Asked before the bytes are stored, so that a refusal leaves none behind, and again under the lock.
    same_or_absent(
        app.db.read().await?.release(release.product.as_str(), &release.version).await?,
        &release,
    )?;
    file.rewind().map_err(spooling)?;
    let chunks = stream::try_unfold(tokio::fs::File::from_std(file), async |mut file| {
        let mut chunk = Vec::with_capacity(1 << 20);
        Ok::<_, std::io::Error>((file.read_buf(&mut chunk).await? > 0).then(|| (Bytes::from(chunk), file)))
    });
    app.packages.put(&release.sha256, chunks).await?;
    let mut transaction = app.transaction(actor, RecordQuery::default()).await?;
    if let Some(existing) =
        same_or_absent(transaction.tx.release(release.product.as_str(), &release.version).await?, &release)?
    {
        return Ok(Json(existing).into_response());
    }
    transaction.tx.save_release(&release).await?;
    note(
        &mut transaction,
        ServerCommand::AddRelease { product: release.product.clone(), version: release.version.clone() },
    )?;
    app.commit(transaction).await?;
    Ok((StatusCode::CREATED, Json(release)).into_response())
}

/// Withdraws a release from feeds and downloads; its version stays taken
#[utoipa::path(delete, path = "/api/v1/releases/{product}/{version}", tag = "releases", security(("token" = [])),
    responses((status = 200, description = "Withdrawn", body = Release)))]
pub(super) async fn withdraw(
    app: State,
    staff: Staff,
    Segments((product, version)): Segments<(String, String)>,
) -> Reply<Json<Release>> {
    let mut transaction =
        app.transaction(staff.allowed(Permission::Administer)?, RecordQuery::default()).await?;
    let release = transaction.tx.release(&product, &version).await?.ok_or_else(|| not_found("release"))?;
    administer(
        &mut transaction,
        ServerCommand::WithdrawRelease { product: release.product.clone(), version },
    )
    .await?;
    app.commit(transaction).await?;
    Ok(Json(Release { withdrawn: true, ..release }))
}

/// Sites keep a release's hash, so a version's bytes never change.
fn same_or_absent(existing: Option<Release>, new: &Release) -> Result<Option<Release>> {
    if existing.as_ref().is_some_and(|existing| existing.sha256 != new.sha256) {
        let message = format!(
            "Version {} is already released with other contents. Give this package a new version.",
            new.version
        );
        return Err(Error::new(Code::AlreadyExists, message));
    }
    Ok(existing)
}

fn within_limit(app: &App, size: u64) -> Result<()> {
    let limit = app.options.largest_package;
    if size > limit {
        return Err(Error::new(
            Code::TooLarge,
            format!("The package is over {} MiB, this server's limit.", limit >> 20),
        ));
    }
    Ok(())
}

/// Spools the body to a nameless file, and gives its hash and size.
async fn receive(app: &App, body: Body) -> Result<(std::fs::File, String, u64)> {
    let (mut file, mut hash, mut size) = (tempfile::tempfile().map_err(spooling)?, Sha256::new(), 0);
    let mut chunks = body.into_data_stream();
    while let Some(chunk) = chunks.next().await {
        let chunk =
            chunk.map_err(|_| Error::invalid("The package did not arrive whole. Upload it again."))?;
        size += chunk.len() as u64;
        within_limit(app, size)?;
        hash.update(&chunk);
        file.write_all(&chunk).map_err(spooling)?;
    }
    Ok((file, hex::encode(hash.finalize()), size))
}

fn spooling(error: std::io::Error) -> Error {
    keydesk_store::io_error("write to", &std::env::temp_dir(), &error)
}
