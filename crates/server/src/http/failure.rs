//! Every error as `{"error": {"code", "message"}}`, with a fitting status.

use axum::{
    Json,
    http::{HeaderValue, StatusCode, header},
    response::{IntoResponse, Response},
};
use keydesk_core::{Code, Error};
use serde::Serialize;
use utoipa::ToSchema;

pub(crate) type Reply<T> = Result<T, Failure>;

const UNAVAILABLE_SECONDS: i64 = 5;

#[derive(Debug)]
pub(crate) struct Failure {
    pub status: StatusCode,
    pub error: Error,
    retry_after: Option<i64>,
}

#[derive(Serialize, ToSchema)]
pub(crate) struct ErrorBody {
    error: ErrorDetail,
}

#[derive(Serialize, ToSchema)]
struct ErrorDetail {
    code: Code,
    message: String,
    /// The input at fault.
    #[serde(skip_serializing_if = "Option::is_none")]
    field: Option<String>,
}

impl Failure {
    pub fn with_status(self, status: StatusCode) -> Self {
        Self { status, ..self }
    }

    pub fn retry_after(self, seconds: i64) -> Self {
        Self { retry_after: Some(seconds), ..self }
    }

    /// For routes that answer any refusal with 403. The server's own trouble, and a wait, stay what they are.
    pub fn forbidding(self) -> Self {
        let is_refusal = self.status.is_client_error() && self.error.code != Code::RateLimited;
        if is_refusal { self.with_status(StatusCode::FORBIDDEN) } else { self }
    }

    /// This failure's status and headers, around any body.
    pub fn around(&self, body: impl IntoResponse) -> Response {
        let mut response = (self.status, body).into_response();
        if self.status == StatusCode::UNAUTHORIZED {
            response.headers_mut().insert(header::WWW_AUTHENTICATE, HeaderValue::from_static("Bearer"));
        }
        response.headers_mut().extend(self.retry_after.map(|seconds| (header::RETRY_AFTER, seconds.into())));
        response
    }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        use Code::*;
        let status = match error.code {
            InvalidDlid | Revoked | Suspended | Cancelled | Expired | NoEntitlement | BindingRequired
            | DomainMismatch | IpNotAllowed | NotActivated | UpdatesExpired | Forbidden => {
                StatusCode::FORBIDDEN
            }
            DomainLimit | MachineLimit | AlreadyExists | NotAllowed | Conflict | ConfirmationNeeded
            | Diverged => StatusCode::CONFLICT,
            UsageLimit | RateLimited => StatusCode::TOO_MANY_REQUESTS,
            InvalidInput | InvalidDomain | InvalidDate | InvalidCatalog | InvalidFile | UnknownTier
            | UnknownProduct | UnsupportedProtocol => StatusCode::BAD_REQUEST,
            TooLarge => StatusCode::PAYLOAD_TOO_LARGE,
            Timeout => StatusCode::REQUEST_TIMEOUT,
            NotFound => StatusCode::NOT_FOUND,
            Unauthorized => StatusCode::UNAUTHORIZED,
            // What is left is the server's own trouble. A site must read it as "ask again", never as "invalid".
            KeyringLocked | KeyringUnavailable | KeyMissing | NoSigningKey | PassphraseNeeded
            | WrongPassphrase | NoWorkspace | Io | Unavailable | Corrupt | NewerVersion | NotConnected
            | Unreachable | Stopped | Unknown => {
                tracing::error!(code = %error.code, "{error}");
                let error = Error::new(
                    Unavailable,
                    "The server cannot reach its data just now. Try again in a moment.",
                );
                return Self {
                    status: StatusCode::SERVICE_UNAVAILABLE,
                    error,
                    retry_after: Some(UNAVAILABLE_SECONDS),
                };
            }
        };
        Self { status, error, retry_after: None }
    }
}

impl IntoResponse for Failure {
    fn into_response(self) -> Response {
        let Error { code, message, field, .. } = self.error.clone();
        self.around(Json(ErrorBody { error: ErrorDetail { code, message, field } }))
    }
}

pub(crate) fn not_found(noun: &str) -> Error {
    Error::new(Code::NotFound, format!("There is no such {noun}. List them to see what there is."))
}
