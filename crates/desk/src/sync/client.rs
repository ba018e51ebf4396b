//! The HTTP side of a connected desk.

use std::time::Duration;

use keydesk_core::{
    Code, Error, Result,
    protocol::{Hello, Pull, Pulled, Push, Pushed, Seen, VERSION},
    text,
};
use reqwest::{Method, RequestBuilder, StatusCode, header, redirect};
use secrecy::{ExposeSecret, SecretString};
use serde::{Deserialize, de::DeserializeOwned};
use url::{Host, Url};

const CONNECT_TIMEOUT: Duration = Duration::from_secs(10);
const SILENCE_TIMEOUT: Duration = Duration::from_secs(60);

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
        let (url, loopback) = server_url(url).map_err(|error| error.at("url"))?;
        let bearer = header::HeaderValue::from_str(&format!("Bearer {}", token.expose_secret().trim()));
        let mut bearer = bearer.map_err(|_| {
            Error::invalid("The token holds characters that no token has. Copy it again.").at("token")
        })?;
        bearer.set_sensitive(true);
        let mut http = reqwest::Client::builder()
            .default_headers([(header::AUTHORIZATION, bearer)].into_iter().collect())
            .user_agent(concat!("keydesk/", env!("CARGO_PKG_VERSION")))
            // The token goes to the address that the user gave, and nowhere else.
            .redirect(redirect::Policy::none())
            .connect_timeout(CONNECT_TIMEOUT)
            .read_timeout(SILENCE_TIMEOUT);
        if loopback {
            http = http.no_proxy();
        }
        if url.starts_with("http:") {
            // Plain HTTP has no use for the system's certificates, which are slow to load and may be absent.
            http = http.tls_certs_only([]);
        }
        let http = http
            .build()
            .map_err(|error| Error::new(Code::Io, format!("HTTPS cannot be set up: {}.", cause(&error))))?;
        Ok(Self { http, url })
    }

    pub fn url(&self) -> &str {
        &self.url
    }

    pub async fn hello(&self) -> Result<Hello> {
        self.send(self.sync(Method::GET, "hello")).await
    }

    pub async fn push(&self, push: &Push) -> Result<Pushed> {
        self.send(self.sync(Method::POST, "push").json(push)).await
    }

    pub async fn pull(&self, pull: &Pull) -> Result<Pulled> {
        self.send(self.sync(Method::POST, "pull").json(pull)).await
    }

    pub async fn seen(&self, after: i64) -> Result<Seen> {
        self.send(self.sync(Method::GET, "seen").query(&[("after", after)])).await
    }

    fn sync(&self, method: Method, step: &str) -> RequestBuilder {
        self.request(method, &format!("sync/v{VERSION}/{step}"))
    }

    /// `path` follows `/api/v1/`.
    pub fn request(&self, method: Method, path: &str) -> RequestBuilder {
        self.http.request(method, format!("{}/api/v1/{path}", self.url))
    }

    pub async fn send<T: DeserializeOwned>(&self, request: RequestBuilder) -> Result<T> {
        let response = request.send().await.map_err(|error| self.unreachable(&cause(&error)))?;
        let status = response.status();
        let body = response.bytes().await.map_err(|error| self.unreachable(&cause(&error)))?;
        if status.is_success() {
            return serde_json::from_slice(&body).map_err(|_| self.not_keydesk(status));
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

/// The innermost cause is the one that says something, like "Connection refused".
pub(crate) fn cause(error: &(dyn std::error::Error + 'static)) -> String {
    std::iter::successors(Some(error), |error| error.source())
        .last()
        .map(ToString::to_string)
        .unwrap_or_default()
}

/// The address without its trailing slash, and whether it is this computer's.
fn server_url(input: &str) -> Result<(String, bool)> {
    let url = Url::parse(input.trim()).ok().filter(|url| ["http", "https"].contains(&url.scheme()));
    let url = url.ok_or_else(|| {
        Error::invalid(format!(
            "{} is not a server's address. Write it like https://licensing.example.com.",
            text::quoted(input)
        ))
    })?;
    let loopback = match url.host() {
        Some(Host::Domain(name)) => name == "localhost",
        Some(Host::Ipv4(ip)) => ip.is_loopback(),
        Some(Host::Ipv6(ip)) => ip.is_loopback(),
        None => false,
    };
    if url.scheme() == "http" && !loopback {
        return Err(Error::invalid(
            "Plain http would show the token and every key to the network. Use https, or http on this computer only.",
        ));
    }
    if !url.username().is_empty()
        || url.password().is_some()
        || url.query().is_some()
        || url.fragment().is_some()
    {
        return Err(Error::invalid(
            "Give the server's address alone, without a user name, password or query.",
        ));
    }
    Ok((url.as_str().trim_end_matches('/').to_owned(), loopback))
}
