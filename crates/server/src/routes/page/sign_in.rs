//! Signing in, with a key or a link by mail.

use axum::{
    body::Bytes,
    response::{IntoResponse, Redirect, Response},
};
use keydesk_core::{Code, Email, Error, delivery::SIGN_IN_MINUTES, text};
use maud::{Markup, html};
use serde::Deserialize;

use super::{
    form::Form,
    html::{alert, news},
    licenses,
    session::Visit,
};
use crate::http::{Failure, Params, Reply};

#[derive(Deserialize)]
pub(super) struct Arrival {
    /// From a link by mail.
    token: Option<String>,
    /// What the form before has done.
    done: Option<String>,
}

pub(super) async fn show(visit: Visit, Params(arrival): Params<Arrival>) -> Response {
    let shown = async {
        if let Some(token) = &arrival.token {
            let ended =
                Failure::from(Error::new(Code::Forbidden, "This link has run out. Ask for a new one below."));
            return Ok(visit.sign_in_with_link(token).await?.unwrap_or_else(|| refused(&visit, &ended, "")));
        }
        let done = match arrival.done.as_deref() {
            Some("link") => news(&format!(
                "If a license has that address, a link is on its way. It works for {SIGN_IN_MINUTES} minutes."
            )),
            Some("freed") => news("The seat is free. Enter your key on the new site or machine to take it."),
            Some("requested") => {
                news("Your request is in the queue. Once the key is signed, you can download it here.")
            }
            _ => html! {},
        };
        match visit.visitor().await? {
            Some(visitor) => licenses::page(&visit, &visitor, done).await,
            None => Ok(forms(&visit, done, "")),
        }
    };
    shown.await.unwrap_or_else(|error: Error| visit.frame.failure(error))
}

pub(super) async fn submit(visit: Visit, body: Bytes) -> Response {
    let form = Form::read(&body);
    let outcome = match text::given(Some(&form.key)) {
        Some(key) => with_key(&visit, key).await,
        None => with_email(&visit, &form.email),
    };
    outcome.unwrap_or_else(|failure| refused(&visit, &failure, &form.email))
}

pub(super) async fn sign_out(visit: Visit) -> Response {
    visit.sign_out()
}

async fn with_key(visit: &Visit, key: &str) -> Reply<Response> {
    let found = visit.app.look_up(visit.caller, key).await?.ok_or_else(Error::unknown_key)?;
    Ok(visit.sign_in_with_key(&found.entry.license))
}

/// The answer is the same for any address, and as quick.
fn with_email(visit: &Visit, email: &str) -> Reply<Response> {
    let empty = || Error::invalid("Enter your license key, or the email address that you bought with.");
    let email: Email = text::given(Some(email)).ok_or_else(empty)?.parse()?;
    let page_url = visit.page_url().filter(|_| visit.can_mail).ok_or_else(|| {
        Error::not_allowed("Links by mail are not set up. Enter your key, or ask us for it.")
    })?;
    if let Some(seconds) = visit.app.link_limiter.wait_after(visit.caller.0, true, visit.app.now()) {
        let message = format!("Too many links were asked for from here. Try again in {seconds} seconds.");
        return Err(Failure::from(Error::new(Code::RateLimited, message)).retry_after(seconds));
    }
    let app = visit.app.clone();
    tokio::spawn(async move {
        let queued = app.queue_sign_in(email.as_str(), page_url).await;
        queued.unwrap_or_else(|error| tracing::warn!("a link was not queued: {error}"));
    });
    Ok(Redirect::to(&format!("{}?done=link", visit.frame.path)).into_response())
}

fn refused(visit: &Visit, failure: &Failure, email: &str) -> Response {
    failure.around(forms(visit, alert(&failure.error.message), email))
}

fn forms(visit: &Visit, note: Markup, email: &str) -> Response {
    let main = html! {
        (note)
        form.card method="post" action=(visit.frame.path) {
            label for="key" { "License key" }
            p.hint #key-hint { "See its status and downloads, and move it to another site." }
            div.row {
                input #key name="key" required autocomplete="off" autocapitalize="off" spellcheck="false" aria-describedby="key-hint";
                button.primary { "Show my license" }
            }
        }
        @if visit.can_mail && visit.page_url().is_some() {
            form.card method="post" action=(visit.frame.path) {
                label for="email" { "Lost your key?" }
                p.hint #email-hint { "Enter the email address that you bought with, and we send you a link to all your licenses." }
                div.row {
                    input #email name="email" type="email" required autocomplete="email" value=(email) aria-describedby="email-hint";
                    button { "Send me a link" }
                }
            }
        }
    };
    visit.frame.page("Your license", html! {}, main)
}
