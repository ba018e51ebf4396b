//! Gitea's release webhook, and what admins set up for it.

use axum::{Json, extract::Request};
use hmac::{Hmac, KeyInit, Mac};
use keydesk_core::{
    AtField, Endpoint, Error, Result, Source,
    access::Permission,
    release::{Arrival, GiteaEdit, GiteaSetup},
    text,
};
use keydesk_store::OsSource;
use serde::Deserialize;
use serde_json::{Value, json};
use sha2::Sha256;

use crate::{
    http::{Reply, Staff, State, WriteRequest, input},
    releases::{GiteaAccess, SETUP},
    state::App,
};

const PATH: &str = "/api/v1/licensing/gitea";

pub(crate) struct Event {
    pub repo: String,
    pub tag: String,
    is_published: bool,
}

#[derive(Deserialize)]
struct Payload {
    action: String,
    release: Tagged,
    repository: Repository,
}

#[derive(Deserialize)]
struct Tagged {
    tag_name: String,
    draft: bool,
}

#[derive(Deserialize)]
struct Repository {
    full_name: String,
}

impl Event {
    /// Sent as a form, the JSON is its one field, and that is what is signed.
    pub fn payload(body: &[u8]) -> Vec<u8> {
        let form = url::form_urlencoded::parse(body).next().filter(|(name, _)| name == "payload");
        form.map_or_else(|| body.to_vec(), |(_, payload)| payload.into_owned().into_bytes())
    }

    pub fn read(payload: &[u8]) -> Result<Self> {
        let Payload { action, release, repository } = input::json(payload)?;
        Ok(Self {
            repo: text::line(&repository.full_name, "repository")?,
            tag: text::line(&release.tag_name, "tag")?,
            is_published: action != "deleted" && !release.draft,
        })
    }
}

/// Takes one of Gitea's events, and soon adds a published release
#[utoipa::path(post, path = "/api/v1/licensing/gitea", tag = "releases", request_body = Object,
    params(("X-Gitea-Signature" = String, Header), ("X-Gitea-Event" = String, Header)),
    responses((status = 200, description = "It is noted, or is no release. A bad signature or body is 400", body = Object)))]
pub(super) async fn receive(app: State, request: Request) -> Reply<Json<Value>> {
    let [signature, kind] = ["x-gitea-signature", "x-gitea-event"].map(|name| {
        request.headers().get(name).and_then(|value| value.to_str().ok()).unwrap_or_default().to_owned()
    });
    let payload = Event::payload(&input::bytes(request, &app).await?);
    let access = app.db.read().await?.meta(SETUP).await?;
    verify(access, &signature, &payload)?;
    if kind != "release" {
        return Ok(Json(json!({ "received": false })));
    }
    let (Event { repo, tag, is_published }, now) = (Event::read(&payload)?, app.now());
    app.change_arrivals(|all| {
        all.retain(|one| (&one.repo, &one.tag) != (&repo, &tag));
        if is_published {
            all.insert(0, Arrival { repo, tag, received_at: now, next_try: Some(now), problem: None });
        }
    })
    .await?;
    Ok(Json(json!({ "received": true })))
}

/// Says how Gitea's webhook is set up, and what became of the releases that it told of
#[utoipa::path(get, path = "/api/v1/gitea", tag = "releases", security(("token" = [])),
    responses((status = 200, description = "Neither the token nor the secret is shown", body = GiteaSetup)))]
pub(super) async fn show(app: State, staff: Staff) -> Reply<Json<GiteaSetup>> {
    staff.allowed(Permission::Administer)?;
    setup(&app, None).await
}

/// Sets Gitea's webhook up, and tries again whatever was not added
#[utoipa::path(put, path = "/api/v1/gitea", tag = "releases", security(("token" = [])), request_body = GiteaEdit,
    responses((status = 200, description = "With the secret, where it is new", body = GiteaSetup)))]
pub(super) async fn save(app: State, write: WriteRequest) -> Reply<Json<GiteaSetup>> {
    write.allowed(Permission::Administer)?;
    let GiteaEdit { url, token, new_secret } = write.json()?;
    let url = url.parse::<Endpoint>().and_then(|url| url.base().map(str::to_owned)).at("url")?;
    let token = token.map(|token| text::optional_line(Some(&token), "token")).transpose().at("token")?;
    let mut tx = app.db.write().await?;
    let before: Option<GiteaAccess> = tx.meta(SETUP).await?;
    // A token that is kept must not follow the address to another host.
    let token = token.unwrap_or_else(|| before.as_ref().filter(|before| before.url == url)?.token.clone());
    let (kept, fresh) =
        (before.filter(|_| !new_secret).map(|before| before.secret), hex::encode(OsSource.random()?));
    let shown = kept.is_none().then(|| fresh.clone());
    tx.set_meta(SETUP, &GiteaAccess { url, token, secret: kept.unwrap_or(fresh) }).await?;
    tx.commit().await?;
    let now = Some(app.now());
    app.change_arrivals(|all| {
        all.iter_mut().filter(|one| one.problem.is_some()).for_each(|one| one.next_try = now)
    })
    .await?;
    setup(&app, shown).await
}

/// Turns Gitea's webhook off, and forgets its token
#[utoipa::path(delete, path = "/api/v1/gitea", tag = "releases", security(("token" = [])),
    responses((status = 200, description = "It is off", body = GiteaSetup)))]
pub(super) async fn remove(app: State, staff: Staff) -> Reply<Json<GiteaSetup>> {
    staff.allowed(Permission::Administer)?;
    let mut tx = app.db.write().await?;
    tx.remove_meta(SETUP).await?;
    tx.commit().await?;
    app.change_arrivals(Vec::clear).await?;
    setup(&app, None).await
}

fn verify(access: Option<GiteaAccess>, signature: &str, payload: &[u8]) -> Result<()> {
    let access = access
        .ok_or_else(|| Error::invalid("Gitea's webhook is off. An admin sets it up under Releases."))?;
    let mac = Hmac::<Sha256>::new_from_slice(access.secret.as_bytes()).ok();
    if mac
        .zip(hex::decode(signature).ok())
        .is_some_and(|(mac, sum)| mac.chain_update(payload).verify_slice(&sum).is_ok())
    {
        return Ok(());
    }
    Err(Error::invalid("X-Gitea-Signature does not match. Give the webhook the secret that Keydesk made."))
}

async fn setup(app: &App, secret: Option<String>) -> Reply<Json<GiteaSetup>> {
    let mut tx = app.db.read().await?;
    let (url, token) = tx.meta::<GiteaAccess>(SETUP).await?.map(|access| (access.url, access.token)).unzip();
    let arrivals = app.arrivals(&mut tx).await?;
    Ok(Json(GiteaSetup {
        path: PATH.to_owned(),
        url,
        has_token: token.flatten().is_some(),
        secret,
        arrivals,
    }))
}
