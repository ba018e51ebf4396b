//! What is around every page.

use axum::{
    http::{StatusCode, header},
    response::{Html, IntoResponse, Response},
};
use base64::{Engine, prelude::BASE64_STANDARD};
use maud::{DOCTYPE, Markup, PreEscaped, html};
use sha2::{Digest, Sha256};

use crate::{http::Failure, state::App};

const STYLE: &str = include_str!("page.css");

pub(super) struct Frame {
    pub issuer: String,
    /// The page's own, under any folder that the public address has.
    pub path: String,
}

impl Frame {
    pub fn new(app: &App, issuer: String) -> Self {
        let public = app.options.public_url.as_ref().and_then(|url| url::Url::parse(url).ok());
        Self {
            issuer,
            path: format!("{}/license", public.as_ref().map_or("", |url| url.path().trim_end_matches('/'))),
        }
    }

    /// `corner` stands beside the vendor's name.
    pub fn page(&self, title: &str, corner: Markup, main: Markup) -> Response {
        let page = html! {
            (DOCTYPE)
            html lang="en" {
                head {
                    meta charset="utf-8";
                    meta name="viewport" content="width=device-width, initial-scale=1";
                    meta name="robots" content="noindex";
                    link rel="icon" href="data:,";
                    title { (title) @if !self.issuer.is_empty() { " · " (self.issuer) } }
                    style { (PreEscaped(STYLE)) }
                }
                body {
                    header { a.vendor href=(self.path) { bdi { (self.issuer) } } (corner) }
                    main { h1 { (title) } (main) }
                }
            }
        };
        let policy = format!(
            "default-src 'none'; style-src 'sha256-{}'; img-src data:; form-action 'self'; frame-ancestors 'none'; base-uri 'none'",
            BASE64_STANDARD.encode(Sha256::digest(STYLE))
        );
        let headers =
            [(header::CONTENT_SECURITY_POLICY, policy), (header::REFERRER_POLICY, "same-origin".to_owned())];
        (headers, Html(page.into_string())).into_response()
    }

    pub fn failure(&self, failure: impl Into<Failure>) -> Response {
        let failure = failure.into();
        let title = if failure.status == StatusCode::SERVICE_UNAVAILABLE {
            "Please try again"
        } else {
            "That did not work"
        };
        let main = html! { (alert(&failure.error.message)) p { a.button href=(self.path) { "Back to your license" } } };
        failure.around(self.page(title, html! {}, main))
    }
}

pub(super) fn alert(message: &str) -> Markup {
    html! { p.note.bad role="alert" { (message) } }
}

pub(super) fn news(message: &str) -> Markup {
    html! { p.note.good role="status" { (message) } }
}
