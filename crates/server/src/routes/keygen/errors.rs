//! Errors as JSON:API has them, with Keygen's codes.

use axum::{
    http::StatusCode,
    response::{IntoResponse, Response},
};
use keydesk_core::{Code, Error};
use serde_json::json;

use super::json_api::document;
use crate::http::Failure;

/// The errors for which Keygen has a status and a word of its own.
const KEYGEN_CODES: [(&[Code], StatusCode, &str); 6] = [
    (&[Code::InvalidDlid, Code::Unauthorized], StatusCode::UNAUTHORIZED, "LICENSE_INVALID"),
    // Keygen has one word for a license that its vendor has stopped.
    (&[Code::Suspended, Code::Cancelled, Code::Revoked], StatusCode::FORBIDDEN, "LICENSE_SUSPENDED"),
    (&[Code::Expired], StatusCode::FORBIDDEN, "LICENSE_EXPIRED"),
    (&[Code::AlreadyExists], StatusCode::UNPROCESSABLE_ENTITY, "FINGERPRINT_TAKEN"),
    (&[Code::MachineLimit], StatusCode::UNPROCESSABLE_ENTITY, "MACHINE_LIMIT_EXCEEDED"),
    (&[Code::RateLimited], StatusCode::TOO_MANY_REQUESTS, "TOO_MANY_REQUESTS"),
];

pub(crate) struct Refusal {
    failure: Failure,
    code: String,
}

impl Refusal {
    /// For what has no counterpart among Keydesk's errors.
    pub fn new(status: StatusCode, code: &str, error: Error) -> Self {
        Self { failure: Failure::from(error).with_status(status), code: code.to_owned() }
    }
}

impl From<Error> for Refusal {
    fn from(error: Error) -> Self {
        Failure::from(error).into()
    }
}

impl From<Failure> for Refusal {
    fn from(failure: Failure) -> Self {
        let own = failure.error.code.to_string().to_uppercase();
        let known = KEYGEN_CODES.iter().find(|(ours, ..)| ours.contains(&failure.error.code));
        let (status, code) =
            known.map_or((failure.status, own.as_str()), |(_, status, code)| (*status, code));
        Self { failure: failure.with_status(status), code: code.to_owned() }
    }
}

impl IntoResponse for Refusal {
    fn into_response(self) -> Response {
        let Failure { status, error, .. } = &self.failure;
        let pointer =
            error.field.as_ref().map_or("/data".to_owned(), |field| format!("/data/attributes/{field}"));
        let error = json!({ "title": status.canonical_reason(), "detail": error.message, "code": self.code, "source": { "pointer": pointer } });
        self.failure.around(document(*status, &json!({ "errors": [error] })))
    }
}

pub(super) type Answer = Result<Response, Refusal>;
