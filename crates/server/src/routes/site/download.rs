use axum::{
    body::Body,
    extract::RawQuery,
    http::header,
    response::{IntoResponse, Response},
};
use keydesk_core::{Code, Error, check::StepName};

use super::download_link::LooseQuery;
use crate::http::{Caller, Failure, Reply, Segments, State};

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
    let (version, asked) =
        (version.strip_suffix(".zip").unwrap_or(&version), LooseQuery::parse(query.as_deref()));
    let (product, release) = {
        let mut tx = app.db.read().await?;
        let product = tx
            .setup()
            .await?
            .catalog
            .find_product(&name)
            .map_or(name.clone(), |product| product.code.to_string());
        let release = tx.release(&product, version).await?.filter(|release| !release.withdrawn);
        (product, release)
    };

    let allowed = async {
        let by_link = match asked.get("token") {
            Some(token) => app.key_of_signature(token, &product, version).await,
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
            caller.query(asked.get("domain"), asked.get("fingerprint"))?.asking(Some(&product), None);
        query.released_at = release.as_ref().map(|release| release.released_at);
        Ok(app.validate("download", key, query).await?.1.through(StepName::Updates)?)
    };
    allowed.await.map_err(Failure::forbidding)?;

    // Only someone who may have the product learns which of its versions exist.
    let release = release.ok_or_else(|| {
        Error::new(Code::NotFound, "The product has no such version. Look for updates again.")
    })?;
    let file_name: String = format!("{product}-{version}.zip").replace(':', "-");
    let headers = [
        (header::CONTENT_TYPE, "application/zip".to_owned()),
        (header::CONTENT_LENGTH, release.size.to_string()),
        // Without this Joomla does not know that it is a zip, whatever the URL ends in.
        (header::CONTENT_DISPOSITION, format!("attachment; filename=\"{file_name}\"")),
    ];
    Ok((headers, Body::from_stream(app.packages.get(&release.sha256).await?)).into_response())
}
