//! Reading requests, with every mistake answered in the API's own error form.

use axum::{
    body::Bytes,
    extract::{FromRequest, FromRequestParts, Query, Request},
    http::{StatusCode, request::Parts},
};
use keydesk_core::{Code, Error};
use serde::de::DeserializeOwned;

use super::Failure;

/// A JSON body, whatever its content type says.
pub(crate) struct Body<T>(pub T);

/// The query string.
pub(crate) struct Params<T>(pub T);

impl<S: Send + Sync, T: DeserializeOwned> FromRequest<S> for Body<T> {
    type Rejection = Failure;

    async fn from_request(request: Request, state: &S) -> Result<Self, Failure> {
        let bytes =
            Bytes::from_request(request, state).await.map_err(|rejection| match rejection.status() {
                StatusCode::PAYLOAD_TOO_LARGE => {
                    Error::new(Code::TooLarge, "The request's body is over this route's limit.")
                }
                _ => Error::invalid("The request's body did not arrive whole. Send it again."),
            })?;
        let parsed = serde_json::from_slice(&bytes);
        Ok(Self(parsed.map_err(|error| {
            Error::invalid(format!("The body is not the JSON that this route takes: {error}."))
        })?))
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
