//! What a customer who is signed in can do.

use axum::{
    body::Bytes,
    extract::{Multipart, multipart::MultipartRejection},
    http::header,
    response::{IntoResponse, Redirect, Response},
};
use keydesk_core::{
    Code, Error, Result,
    access::{Actor, Role},
    command::Command,
    license::LicenseEdit,
    records::RecordQuery,
    signing::{self, OfflineOptions},
};
use keydesk_verify::{MAX_REQUEST_BYTES, Request};

use super::{
    form::Form,
    offers::{may_download, usable_offline_keys},
    session::Visit,
};
use crate::{
    http::{Reply, Segments},
    routes::site::package,
};

const ACTOR: &str = "Customer's page";

impl Visit {
    async fn answer(&self, work: impl Future<Output = Reply<Response>>) -> Response {
        work.await.unwrap_or_else(|failure| self.frame.failure(failure))
    }

    fn done(&self, what: &str) -> Reply<Response> {
        Ok(Redirect::to(&format!("{}?done={what}", self.frame.path)).into_response())
    }
}

pub(super) async fn free_seat(visit: Visit, body: Bytes) -> Response {
    visit
        .answer(async {
            let form = Form::read(&body);
            let visitor = visit.signed_in(Some(&form.token)).await?;
            let query = visit.caller.query(Some(&form.domain), Some(&form.fingerprint))?;
            visit.app.change_seat(visitor.license(&form.license)?.key.reveal(), &query, false).await?;
            visit.done("freed")
        })
        .await
}

pub(super) async fn download(
    visit: Visit,
    Segments((license, product, version)): Segments<(String, String, String)>,
) -> Response {
    visit
        .answer(async {
            let visitor = visit.signed_in(None).await?;
            let effective = visitor.records.effective(visitor.license(&license)?)?;
            let release = visit
                .app
                .db
                .read()
                .await?
                .release(&product, &version)
                .await?
                .filter(|release| !release.withdrawn);
            let release =
                release.ok_or_else(|| Error::new(Code::NotFound, "This version is not on offer."))?;
            may_download(&effective, &release, visit.app.now())?;
            package(&visit.app, &release).await
        })
        .await
}

pub(super) async fn offline_key(visit: Visit, Segments(id): Segments<String>) -> Response {
    visit
        .answer(async {
            let visitor = visit.signed_in(None).await?;
            let key = usable_offline_keys(&visitor.records, visit.app.now())
                .into_iter()
                .find(|(key, _)| key.id.to_string() == id);
            let text = key
                .and_then(|(key, _)| key.text.as_ref())
                .ok_or_else(|| Error::new(Code::NotFound, "This offline key is not on offer."))?;
            let headers = [
                (header::CONTENT_TYPE, "application/octet-stream"),
                (header::CONTENT_DISPOSITION, "attachment; filename=\"offline-key.lic\""),
            ];
            Ok((headers, format!("{text}\n")).into_response())
        })
        .await
}

/// It only joins the signing queue. The signing key is on an admin's desk, and never here.
pub(super) async fn request_offline_key(
    visit: Visit,
    upload: Result<Multipart, MultipartRejection>,
) -> Response {
    visit
        .answer(async {
            let (token, file) = read_upload(upload.map_err(|_| no_file())?).await?;
            let visitor = visit.signed_in(Some(&token)).await?;
            let request = Request::parse(file).map_err(Error::from)?;
            let license = visitor.records.license_with_key(&request.license_key).ok_or_else(|| {
                Error::invalid("This request file was made with another license key. Enter your key in the product, and make it again.")
            })?;
            let options = OfflineOptions { deployments: vec![request.deployment_id.clone()], ..OfflineOptions::default() };
            signing::draft(&visitor.records, license, &options, visit.app.now())?;
            let actor = Actor { name: ACTOR.to_owned(), role: Role::Support };
            let mut transaction = visit.app.transaction(actor, RecordQuery::of_licenses([license.id])).await?;
            let edit = LicenseEdit::RequestOfflineKey { license: license.id, deployment: request.deployment_id, since: Some(transaction.now) };
            transaction.execute(Command::License(edit), None)?;
            visit.app.commit(transaction).await?;
            visit.done("requested")
        })
        .await
}

fn no_file() -> Error {
    Error::invalid("No file arrived. Choose the request file that the product wrote.")
}

/// Gives the form's token and its file.
async fn read_upload(mut upload: Multipart) -> Result<(String, Bytes)> {
    let too_large = || {
        Error::new(
            Code::TooLarge,
            format!("This is no request file: those have {} KiB at most.", MAX_REQUEST_BYTES / 1024),
        )
    };
    let (mut token, mut file) = (String::new(), None);
    while let Some(field) = upload.next_field().await.map_err(|_| too_large())? {
        let is_token = field.name() == Some("token");
        let bytes = field.bytes().await.map_err(|_| too_large())?;
        if is_token {
            token = String::from_utf8_lossy(&bytes).into_owned();
        } else {
            file = Some(bytes);
        }
    }
    Ok((token, file.filter(|file| !file.is_empty()).ok_or_else(no_file)?))
}
