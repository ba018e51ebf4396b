use std::io::Write;

use axum::{
    Json,
    body::Body,
    http::{HeaderMap, StatusCode, header},
    response::{IntoResponse, Response},
};
use futures_util::StreamExt;
use keydesk_core::{
    Code, Error, Result,
    access::Permission,
    command::ServerCommand,
    records::RecordQuery,
    release::{Release, ReleaseEdit, ReleaseOptions},
};
use serde::Deserialize;
use utoipa::IntoParams;

use crate::{
    administration::administer,
    http::{Params, Reply, Segments, Staff, State, WriteRequest, not_found},
    releases::{edited, spooling},
    state::App,
    transaction::note,
    version::newest_first,
};

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
pub(super) struct Upload {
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

/// Adds a release from a Joomla package, a WordPress plugin or theme, or with `version` any other file
#[utoipa::path(post, path = "/api/v1/releases/{product}", tag = "releases", security(("token" = [])), params(ReleaseOptions, Upload),
    request_body(content = String, content_type = "application/zip"),
    responses((status = 204, description = "For `check_size`: it would be read"), (status = 201, description = "Added", body = Release), (status = 200, description = "These bytes were there already", body = Release)))]
pub(super) async fn upload(
    app: State,
    staff: Staff,
    Segments(name): Segments<String>,
    Params(options): Params<ReleaseOptions>,
    Params(upload): Params<Upload>,
    headers: HeaderMap,
    body: Body,
) -> Reply<Response> {
    let actor = staff.allowed(Permission::Administer)?;
    let product = app.db.read().await?.setup().await?.catalog.named_product(&name)?.code.clone();
    let declared = headers.get(header::CONTENT_LENGTH).and_then(|length| length.to_str().ok()?.parse().ok());
    within_limit(&app, upload.check_size.or(declared).unwrap_or(0))?;
    if upload.check_size.is_some() {
        return Ok(StatusCode::NO_CONTENT.into_response());
    }
    let (release, is_new) =
        app.add_release(actor, &product, receive(&app, body).await?, (options, None)).await?;
    Ok((if is_new { StatusCode::CREATED } else { StatusCode::OK }, Json(release)).into_response())
}

/// Changes what a release says about itself; its bytes and its version stay
#[utoipa::path(patch, path = "/api/v1/releases/{product}/{version}", tag = "releases", security(("token" = [])), request_body = ReleaseEdit,
    responses((status = 200, description = "The release", body = Release)))]
pub(super) async fn edit(
    app: State,
    Segments((product, version)): Segments<(String, String)>,
    write: WriteRequest,
) -> Reply<Json<Release>> {
    let (actor, edit): (_, ReleaseEdit) = (write.allowed(Permission::Administer)?, write.json()?);
    let mut transaction = app.transaction(actor, RecordQuery::default()).await?;
    let old = transaction.tx.release(&product, &version).await?.ok_or_else(|| not_found("release"))?;
    let new = edited(old.clone(), &edit, transaction.now)?;
    let changes = [
        ("date", old.released_at != new.released_at),
        ("stability", old.stability != new.stability),
        ("Joomla versions", old.joomla != new.joomla),
        ("oldest PHP", old.extension != new.extension),
        ("notes", old.notes != new.notes),
    ];
    let fields =
        Vec::from_iter(changes.into_iter().filter(|(_, changed)| *changed).map(|(name, _)| name.to_owned()));
    if !fields.is_empty() {
        transaction.tx.save_release(&new).await?;
        note(&mut transaction, ServerCommand::EditRelease { product: old.product, version, fields })?;
        app.commit(transaction).await?;
    }
    Ok(Json(new))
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

/// Spools the body to a nameless file.
async fn receive(app: &App, body: Body) -> Result<std::fs::File> {
    let (mut file, mut size) = (tempfile::tempfile().map_err(spooling)?, 0);
    let mut chunks = body.into_data_stream();
    while let Some(chunk) = chunks.next().await {
        let chunk =
            chunk.map_err(|_| Error::invalid("The package did not arrive whole. Upload it again."))?;
        size += chunk.len() as u64;
        within_limit(app, size)?;

        file.write_all(&chunk).map_err(spooling)?;
    }
    Ok(file)
}
