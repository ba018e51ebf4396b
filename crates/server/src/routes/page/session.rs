//! Who is looking at the page. A sign-in is a signed cookie, so every replica knows it and nothing is stored.

use std::sync::Arc;

use axum::{
    extract::FromRequestParts,
    http::{HeaderMap, Method, header, request::Parts, uri::Authority},
    response::{IntoResponse, Redirect, Response},
};
use base64::{Engine, prelude::BASE64_URL_SAFE_NO_PAD};
use keydesk_core::{
    Code, CustomerId, Endpoint, Error, LicenseId, Result,
    customer::Customer,
    delivery::SIGN_IN_MINUTES,
    license::License,
    records::{RecordQuery, Records},
};
use sha2::{Digest, Sha256};
use url::Url;

use super::html::Frame;
use crate::{
    http::{Caller, Failure},
    state::App,
};

const COOKIE: &str = "keydesk_page";
const SESSION_SECONDS: i64 = 30 * 60;

/// What a token is for. Each is signed with what it rests on, so a new key or address ends it.
#[derive(Clone, Copy, PartialEq)]
enum Purpose {
    /// Shows one license, and no person.
    Key,
    Customer,
    /// In a mail, to be exchanged for a `Customer`.
    Link,
}

/// A request to the page while it is on. One that changes something comes from the page itself.
pub(super) struct Visit {
    pub app: Arc<App>,
    pub caller: Caller,
    pub frame: Frame,
    pub can_mail: bool,
    headers: HeaderMap,
}

pub(super) struct Visitor {
    pub records: Records,
    /// Set after a link by mail. A key alone does not show who holds it.
    pub customer: Option<CustomerId>,
    /// What each of their forms carries, which another site cannot know.
    pub form_token: String,
}

impl FromRequestParts<Arc<App>> for Visit {
    type Rejection = Response;

    async fn from_request_parts(parts: &mut Parts, app: &Arc<App>) -> Result<Self, Response> {
        let setup = async {
            let mut tx = app.db.read().await?;
            Ok::<_, Error>((tx.setup().await?.settings, app.mailer(&mut tx).await?.is_some()))
        };
        let (settings, can_mail) =
            setup.await.map_err(|error| Frame::new(app, String::new()).failure(error))?;
        if !settings.customer_page {
            return Err(Failure::from(Error::new(Code::NotFound, "The customer's page is turned off."))
                .into_response());
        }
        let (caller, headers) = (Caller::find(app, &parts.headers, &parts.extensions), parts.headers.clone());
        let visit =
            Self { app: app.clone(), caller, frame: Frame::new(app, settings.issuer), can_mail, headers };
        if parts.method == Method::POST && visit.is_from_elsewhere() {
            return Err(visit.frame.failure(from_elsewhere()));
        }
        Ok(visit)
    }
}

fn from_elsewhere() -> Error {
    Error::new(
        Code::Forbidden,
        "This form did not come from this page, so nothing was done. Open the page, and try again there.",
    )
}

impl Visit {
    fn header(&self, name: &str) -> Option<&str> {
        self.headers.get(name)?.to_str().ok()
    }

    fn public_url(&self) -> Option<Url> {
        self.app.options.public_url.as_ref()?.parse().ok()
    }

    fn is_from_elsewhere(&self) -> bool {
        let is_ours = |origin: &str| {
            origin.split_once("://").map(|(_, host)| host) == self.header("host")
                || self.public_url().is_some_and(|url| url.origin().ascii_serialization() == origin)
        };
        match self.header("sec-fetch-site") {
            Some(site) => !["same-origin", "none"].contains(&site),
            None => self.header("origin").is_some_and(|origin| !is_ours(origin)),
        }
    }

    /// For a link by mail. Anyone can send any Host, so without a public address only this computer's is believed.
    pub fn page_url(&self) -> Option<String> {
        let local = || {
            let url = format!("http://{}", Authority::try_from(self.header("host")?).ok()?);
            url.parse::<Endpoint>().is_ok().then_some(url)
        };
        Some(format!("{}/license", self.app.options.public_url.clone().or_else(local)?))
    }

    pub async fn visitor(&self) -> Result<Option<Visitor>> {
        let cookies = self
            .headers
            .get_all(header::COOKIE)
            .iter()
            .filter_map(|line| line.to_str().ok())
            .flat_map(|line| line.split(';'));
        match cookies.filter_map(|cookie| cookie.trim().strip_prefix(COOKIE)?.strip_prefix('=')).next() {
            Some(token) => self.app.holder_of(token, &[Purpose::Key, Purpose::Customer]).await,
            None => Ok(None),
        }
    }

    /// `form_token` is `None` for a download, which changes nothing.
    pub async fn signed_in(&self, form_token: Option<&str>) -> Result<Visitor> {
        let ended =
            || Error::new(Code::Forbidden, "Your sign-in has ended, so nothing was done. Sign in again.");
        let visitor = self.visitor().await?.ok_or_else(ended)?;
        let is_theirs =
            form_token.is_none_or(|token| Sha256::digest(token) == Sha256::digest(&visitor.form_token));
        if is_theirs { Ok(visitor) } else { Err(from_elsewhere()) }
    }

    pub fn sign_in_with_key(&self, license: &License) -> Response {
        self.set_cookie(
            &self.app.token(Purpose::Key, license.id.to_string(), license.key.reveal(), SESSION_SECONDS),
            SESSION_SECONDS,
        )
    }

    /// `None` for a link that has run out.
    pub async fn sign_in_with_link(&self, token: &str) -> Result<Option<Response>> {
        let Some(Visitor { records, customer: Some(id), .. }) =
            self.app.holder_of(token, &[Purpose::Link]).await?
        else {
            return Ok(None);
        };
        let token = self.app.token(
            Purpose::Customer,
            id.to_string(),
            &records.customer(id)?.identity(),
            SESSION_SECONDS,
        );
        Ok(Some(self.set_cookie(&token, SESSION_SECONDS)))
    }

    pub fn sign_out(&self) -> Response {
        self.set_cookie("", 0)
    }

    fn set_cookie(&self, token: &str, seconds: i64) -> Response {
        let is_public = |url: Url| url.scheme() == "https" && Some(url.authority()) == self.header("host");
        let is_https =
            self.public_url().is_some_and(is_public) || self.header("x-forwarded-proto") == Some("https");
        let (path, secure) = (&self.frame.path, if is_https { "; Secure" } else { "" });
        let cookie =
            format!("{COOKIE}={token}; Path={path}; Max-Age={seconds}; HttpOnly; SameSite=Lax{secure}");
        ([(header::SET_COOKIE, cookie)], Redirect::to(path)).into_response()
    }
}

impl Visitor {
    /// Those that work first, and of those the newest.
    pub fn licenses(&self) -> Vec<&License> {
        let mut licenses = Vec::from_iter(self.records.licenses());
        licenses.sort_by_key(|license| {
            (
                license.state(),
                std::cmp::Reverse((license.expires_at().is_none(), license.expires_at(), license.id)),
            )
        });
        licenses
    }

    pub fn license(&self, id: &str) -> Result<&License> {
        let not_theirs = || Error::new(Code::NotFound, "You are not signed in with that license.");
        id.parse().and_then(|id| self.records.license(id)).map_err(|_| not_theirs())
    }
}

fn message(purpose: Purpose, id: &str, expires: i64, rests_on: &str) -> String {
    format!("keydesk page\n{}\n{id}\n{expires}\n{rests_on}", purpose as u8)
}

impl App {
    pub(crate) fn link_token(&self, customer: &Customer) -> String {
        self.token(Purpose::Link, customer.id.to_string(), &customer.identity(), SIGN_IN_MINUTES * 60)
    }

    fn token(&self, purpose: Purpose, id: String, rests_on: &str, seconds: i64) -> String {
        let expires = self.now().timestamp() + seconds;
        let signature =
            BASE64_URL_SAFE_NO_PAD.encode(self.identity.sign(&message(purpose, &id, expires, rests_on)));
        format!("{}.{id}.{expires}.{signature}", purpose as u8)
    }

    /// With all of their licenses, and no others.
    async fn holder_of(&self, token: &str, purposes: &[Purpose]) -> Result<Option<Visitor>> {
        let read = || {
            let [purpose, id, expires, signature] = Vec::from_iter(token.splitn(4, '.')).try_into().ok()?;
            let purpose = *purposes.iter().find(|one| (**one as u8).to_string() == purpose)?;
            let expires = expires.parse().ok().filter(|expires| self.now().timestamp() <= *expires)?;
            Some((
                purpose,
                id.parse::<uuid::Uuid>().ok()?,
                expires,
                BASE64_URL_SAFE_NO_PAD.decode(signature).ok()?,
            ))
        };
        let Some((purpose, id, expires, signature)) = read() else { return Ok(None) };
        let (mut tx, license, customer) = (self.db.read().await?, LicenseId(id), CustomerId(id));
        let mut records = tx.setup().await?;
        let rests_on = if purpose == Purpose::Key {
            tx.load_more(
                &mut records,
                RecordQuery { offline_keys_of: [license].into(), ..RecordQuery::of_licenses([license]) },
            )
            .await?;
            records.license(license).map(|license| license.key.reveal().to_owned())
        } else {
            tx.load_customer(&mut records, customer).await?;
            records.customer(customer).map(Customer::identity)
        };
        let holds = rests_on.is_ok_and(|rests_on| {
            self.identity.signed(&message(purpose, &id.to_string(), expires, &rests_on), &signature)
        });
        let form_token =
            hex::encode(Sha256::new().chain_update("keydesk form\n").chain_update(token).finalize());
        Ok(holds.then(|| Visitor {
            records,
            customer: (purpose != Purpose::Key).then_some(customer),
            form_token,
        }))
    }
}
