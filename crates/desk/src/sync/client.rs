//! The HTTP side of a connected desk.

use keydesk_core::{
    AtField, Code, Endpoint, Error, Result, format1,
    protocol::{Greeting, Hello, PROTOCOL},
};
use keydesk_net::{SILENCE, next_chunk};
use reqwest::{Method, RequestBuilder, StatusCode, header};
use secrecy::{ExposeSecret, SecretString};
use serde::{Deserialize, Serialize, de::DeserializeOwned};

#[derive(Clone)]
pub(crate) struct Client {
    http: reqwest::Client,
    url: String,
}

#[derive(Deserialize)]
struct Refusal {
    error: Error,
}

impl Client {
    pub fn new(url: &str, token: &SecretString) -> Result<Self> {
        let endpoint: Endpoint = url.parse().at("url")?;
        let bearer = header::HeaderValue::from_str(&format!("Bearer {}", token.expose_secret().trim()));
        let mut bearer = bearer.map_err(|_| {
            Error::invalid("The token holds characters that no token has. Copy it again.").at("token")
        })?;
        bearer.set_sensitive(true);
        let http = keydesk_net::client(&endpoint, |http| {
            http.default_headers([(header::AUTHORIZATION, bearer)].into_iter().collect())
        })?;
        Ok(Self { http, url: endpoint.base().at("url")?.to_owned() })
    }

    pub fn url(&self) -> &str {
        &self.url
    }

    /// Asks in today's protocol and, where the server lacks that, in format 1's.
    pub async fn hello(&self, greeting: &Greeting) -> Result<Hello> {
        match self.sync(PROTOCOL, "hello", greeting).await {
            Err(error) if error.code == Code::UnsupportedProtocol => {}
            answer => return answer,
        }
        let format1::Hello { server_id, actor, head } =
            self.send(self.request(Method::GET, "sync/v1/hello")).await?;
        let (version, features, public_key, start) = Default::default();
        Ok(Hello {
            server_id,
            actor,
            version,
            features,
            public_key,
            is_empty: head == 0,
            start,
            revoked: None,
        })
    }

    pub async fn sync<T: DeserializeOwned>(
        &self,
        protocol: u32,
        step: &str,
        body: &impl Serialize,
    ) -> Result<T> {
        self.send(self.request(Method::POST, &format!("sync/v{protocol}/{step}")).json(body)).await
    }

    /// `path` follows `/api/v1/`.
    pub fn request(&self, method: Method, path: &str) -> RequestBuilder {
        self.http.request(method, format!("{}/api/v1/{path}", self.url))
    }

    pub async fn send<T: DeserializeOwned>(&self, request: RequestBuilder) -> Result<T> {
        let mut response =
            keydesk_net::send(request, SILENCE).await.map_err(|cause| self.unreachable(&cause))?;
        let (status, mut body) = (response.status(), Vec::new());
        while let Some(chunk) = next_chunk(&mut response).await.map_err(|cause| self.unreachable(&cause))? {
            body.extend_from_slice(&chunk);
        }
        if status.is_success() {
            let body = if status == StatusCode::NO_CONTENT { b"null" } else { &body[..] };
            return serde_json::from_slice(body).map_err(|_| self.not_keydesk(status));
        }
        Err(match serde_json::from_slice::<Refusal>(&body) {
            Ok(Refusal { error }) if status.is_server_error() => {
                self.unreachable(error.message.trim_end_matches('.'))
            }
            _ if status.is_server_error()
                || [StatusCode::TOO_MANY_REQUESTS, StatusCode::REQUEST_TIMEOUT].contains(&status) =>
            {
                self.unreachable(&format!("it answers {status}"))
            }
            Ok(Refusal { error }) if error.code == Code::Unauthorized => error.at("token"),
            Ok(Refusal { error }) => error,
            Err(_) => self.not_keydesk(status),
        })
    }

    fn unreachable(&self, cause: &str) -> Error {
        let message = format!(
            "The server at {} cannot be reached: {cause}. Nothing is lost; check the address and the network, and try again.",
            self.url
        );
        Error::new(Code::Unreachable, message).at("url")
    }

    fn not_keydesk(&self, status: StatusCode) -> Error {
        let message = format!(
            "{} answers {status}, but not as a Keydesk server does. Check the address, and any proxy or sign-in page.",
            self.url
        );
        Error::new(Code::Unreachable, message).at("url")
    }
}
