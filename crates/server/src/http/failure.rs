//! Every error as `{"error": {"code", "message"}}`, with a fitting status.

use axum::{
    Json,
    http::{HeaderValue, StatusCode, header},
    response::{IntoResponse, Response},
};
use keydesk_core::{Code, Error};
use serde::Serialize;

pub(crate) type Reply<T> = Result<T, Failure>;

#[derive(Debug)]
pub(crate) struct Failure {
    status: StatusCode,
    error: Error,
}

#[derive(Serialize)]
struct ErrorBody {
    error: Detail,
}

#[derive(Serialize)]
struct Detail {
    code: Code,
    message: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    field: Option<String>,
}

impl Failure {
    pub fn with_status(status: StatusCode, error: Error) -> Self {
        Self { status, error }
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
            UsageLimit => StatusCode::TOO_MANY_REQUESTS,
            InvalidInput | InvalidDomain | InvalidDate | InvalidCatalog | InvalidFile | UnknownTier
            | UnknownProduct | UnsupportedProtocol => StatusCode::BAD_REQUEST,
            TooLarge => StatusCode::PAYLOAD_TOO_LARGE,
            NotFound => StatusCode::NOT_FOUND,
            Unauthorized => StatusCode::UNAUTHORIZED,
            // What is left is the server's own trouble. A site must read it as "ask again", never as "invalid".
            _ => {
                tracing::error!(code = %error.code, "{error}");
                let error = Error::new(
                    Unavailable,
                    "The server cannot reach its data just now. Try again in a moment.",
                );
                return Self { status: StatusCode::SERVICE_UNAVAILABLE, error };
            }
        };
        Self { status, error }
    }
}

impl IntoResponse for Failure {
    fn into_response(self) -> Response {
        let Error { code, message, field, .. } = self.error;
        let mut response =
            (self.status, Json(ErrorBody { error: Detail { code, message, field } })).into_response();
        if self.status == StatusCode::UNAUTHORIZED {
            response.headers_mut().insert(header::WWW_AUTHENTICATE, HeaderValue::from_static("Bearer"));
        }
        response
    }
}
