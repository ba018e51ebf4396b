//! Reading requests, with every mistake answered in the API's own error form.

use std::sync::Arc;

use axum::{
    body::Bytes,
    extract::{FromRequest, FromRequestParts, Path, Query, Request},
    http::{StatusCode, header, request::Parts},
};
use keydesk_core::{Code, Error, Result};
use keydesk_net::Moved;
use serde::{Deserialize, de::DeserializeOwned};
use sha2::{Digest, Sha256};
use utoipa::ToSchema;

use super::failure::Failure;
use crate::state::App;

/// A JSON body, whatever its content type says; or a form, where it says so and is no JSON.
pub(crate) struct Body<T>(pub T);

/// The query string.
pub(crate) struct Params<T>(pub T);

/// The parameters in the path.
pub(crate) struct Segments<T>(pub T);

/// Text that shops and older clients may send as a number, like an order's or a product's id.
#[derive(Debug, Clone, Deserialize, ToSchema)]
#[serde(untagged, expecting = "expected text or a whole number")]
pub(crate) enum Text {
    Text(String),
    Number(i64),
}

impl From<Text> for String {
    fn from(text: Text) -> Self {
        match text {
            Text::Text(text) => text,
            Text::Number(number) => number.to_string(),
        }
    }
}

pub(crate) async fn bytes(request: Request, app: &App) -> Result<Bytes> {
    // A signed reply covers the query and not the body, so a client that wants both puts the body's hash in the query.
    let digest = request
        .uri()
        .query()
        .and_then(|query| query.split('&').find_map(|pair| pair.strip_prefix("digest=")))
        .map(str::to_owned);
    // A little under the whole request's time, so that a slow sender is told that it is the slow one.
    let (limit, moved) =
        (app.options.request_timeout.mul_f32(0.9), request.extensions().get::<Moved>().cloned());
    let read = moved.unwrap_or_default().while_moving(|_| limit, Bytes::from_request(request, &())).await;
    let read = read.ok_or_else(|| {
        Error::new(Code::Timeout, "The request's body did not arrive in time. Send it again.")
    })?;
    let bytes = read.map_err(|rejection| match rejection.status() {
        StatusCode::PAYLOAD_TOO_LARGE => Error::new(
            Code::TooLarge,
            "The request's body is over this route's limit, which is 1 MiB, or 32 MiB for sync.",
        ),
        _ => Error::invalid("The request's body did not arrive whole. Send it again."),
    })?;
    if digest.is_some_and(|digest| !digest.eq_ignore_ascii_case(&hex::encode(Sha256::digest(&bytes)))) {
        return Err(Error::invalid(
            "The body does not match the `digest` in the query, so it was changed on its way.",
        ));
    }
    Ok(bytes)
}

/// Serde would also read a struct from an array, by position, which no client means.
pub(crate) fn json<T: DeserializeOwned>(bytes: &[u8]) -> Result<T> {
    let bytes = bytes.strip_prefix(b"\xef\xbb\xbf").unwrap_or(bytes);
    if bytes.trim_ascii().is_empty() {
        return serde_json::from_str("null")
            .map_err(|_| Error::invalid("The body is empty. Send a JSON object."));
    }
    if !bytes.trim_ascii_start().starts_with(b"{") {
        return Err(Error::invalid("The body must be a JSON object."));
    }
    serde_json::from_slice(bytes).map_err(|error| {
        let cause: String = error.to_string().chars().take(300).collect();
        Error::invalid(format!("The body is not the JSON that this route takes: {cause}."))
    })
}

impl<T: DeserializeOwned> FromRequest<Arc<App>> for Body<T> {
    type Rejection = Failure;

    async fn from_request(request: Request, app: &Arc<App>) -> Result<Self, Failure> {
        let content_type = request.headers().get(header::CONTENT_TYPE);
        let says_form = content_type
            .is_some_and(|value| value.as_bytes().starts_with(b"application/x-www-form-urlencoded"));
        let bytes = bytes(request, app).await?;
        // `curl -d` calls JSON a form too.
        if says_form && !bytes.is_empty() && !bytes.trim_ascii_start().starts_with(b"{") {
            return Ok(Self(serde_urlencoded::from_bytes(&bytes).map_err(|error| {
                Error::invalid(format!("The form is not what this route takes: {error}."))
            })?));
        }
        Ok(Self(json(&bytes)?))
    }
}

impl<S: Send + Sync, T: DeserializeOwned> FromRequestParts<S> for Params<T> {
    type Rejection = Failure;

    async fn from_request_parts(parts: &mut Parts, _: &S) -> Result<Self, Failure> {
        Ok(Self(
            Query::try_from_uri(&parts.uri).map_err(|rejection| Error::invalid(rejection.body_text()))?.0,
        ))
    }
}

impl<S: Send + Sync, T: DeserializeOwned + Send> FromRequestParts<S> for Segments<T> {
    type Rejection = Failure;

    async fn from_request_parts(parts: &mut Parts, state: &S) -> Result<Self, Failure> {
        Ok(Self(
            Path::from_request_parts(parts, state)
                .await
                .map_err(|rejection| Error::invalid(rejection.body_text()))?
                .0,
        ))
    }
}
