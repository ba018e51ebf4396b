//! Signed replies, in Keygen's scheme, so that a fake server cannot answer "valid".

use axum::{
    body::{Body, to_bytes},
    extract::Request,
    http::{HeaderName, HeaderValue, header},
    response::Response,
};
use base64::{Engine, prelude::BASE64_STANDARD};
use sha2::{Digest, Sha256};

use crate::state::App;

/// The first two of the four lines that are signed, as the request gave them.
pub(super) struct Signing {
    lines: String,
    path: String,
}

impl Signing {
    /// Keygen's routes always sign, and Keydesk's own when asked. A package is streamed, and has its hash in the feed.
    pub fn wanted_by(request: &Request) -> Option<Self> {
        let path = request.uri().path();
        let asked = path.starts_with("/api/v1/licensing/")
            && request.headers().contains_key("keygen-accept-signature");
        if !path.starts_with("/v1/") && (!asked || path.starts_with("/api/v1/licensing/download/")) {
            return None;
        }
        let host =
            request.headers().get(header::HOST).and_then(|host| host.to_str().ok()).unwrap_or_default();
        let target = request.uri().path_and_query().map_or(path, |target| target.as_str());
        let lines =
            format!("(request-target): {} {target}\nhost: {host}", request.method().as_str().to_lowercase());
        Some(Self { lines, path: path.to_owned() })
    }

    pub async fn sign(self, app: &App, response: Response) -> Response {
        let (mut parts, body) = response.into_parts();
        let body = to_bytes(body, usize::MAX).await.unwrap_or_default();
        let date = app.now().format("%a, %d %b %Y %H:%M:%S GMT").to_string();
        let digest = format!("sha-256={}", BASE64_STANDARD.encode(Sha256::digest(&body)));
        let signature = BASE64_STANDARD.encode(
            app.identity.sign_for(&self.path, &format!("{}\ndate: {date}\ndigest: {digest}", self.lines)),
        );
        let signature = format!(
            r#"keyid="{}", algorithm="ed25519", signature="{signature}", headers="(request-target) host date digest""#,
            app.identity.id
        );
        for (name, value) in [
            ("date", &date),
            ("keygen-date", &date),
            ("digest", &digest),
            ("keygen-digest", &digest),
            ("keygen-signature", &signature),
        ] {
            parts
                .headers
                .extend(HeaderValue::from_str(value).map(|value| (HeaderName::from_static(name), value)));
        }
        Response::from_parts(parts, Body::from(body))
    }
}
