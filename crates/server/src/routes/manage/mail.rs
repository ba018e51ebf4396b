//! The mail server's set-up, and a license's key by mail.

use axum::{Json, http::StatusCode, response::Response};
use keydesk_core::{
    AtField, Error, LicenseId, Result,
    access::Permission,
    delivery::{
        Channel, Delivery, DeliveryState, KeyMessage, MailEdit, MailSetup, Notice, NoticeKind, Wording,
    },
    records::{RecordQuery, Records},
    text,
};
use keydesk_store::{Tx, central::Central};
use serde::Deserialize;
use utoipa::ToSchema;

use crate::{
    delivery::{MAIL_SERVER, mail_is_off, notice, template},
    http::{Reply, Segments, Staff, State, WriteRequest},
    state::{App, Mailer},
};

#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub(super) struct TestMail {
    to: String,
    /// The key mail where it is left out.
    kind: Option<NoticeKind>,
}

/// Says how mail is set up, and how it goes
#[utoipa::path(get, path = "/api/v1/mail", tag = "notices", security(("token" = [])), responses((status = 200, description = "Without the password", body = MailSetup)))]
pub(super) async fn show(app: State, staff: Staff) -> Reply<Json<MailSetup>> {
    staff.allowed(Permission::Administer)?;
    setup(&app).await
}

/// Sets the mail server; mails that wait are tried at once
#[utoipa::path(put, path = "/api/v1/mail", tag = "notices", security(("token" = [])), request_body = MailEdit,
    responses((status = 200, description = "How it is set up now", body = MailSetup)))]
pub(super) async fn save(app: State, write: WriteRequest) -> Reply<Json<MailSetup>> {
    write.allowed(Permission::Administer)?;
    let MailEdit { mut server, password } = write.json()?;
    (server.host, server.user) =
        (server.host.trim().to_owned(), text::given(server.user.as_deref()).map(str::to_owned));
    let mut tx = app.db.write().await?;
    // Pointing it at another host must not be a way to learn the password.
    let stored = tx
        .meta::<MailEdit>(MAIL_SERVER)
        .await?
        .filter(|was| (&was.server.host, &was.server.user) == (&server.host, &server.user));
    let password = password.filter(|password| !password.is_empty()).or(stored.and_then(|was| was.password));
    if password.is_some() != server.user.is_some() {
        let field = if password.is_some() { "user" } else { "password" };
        return Err(Error::invalid("Give both a user and a password, or neither.").at(field).into());
    }
    let edit = MailEdit { server, password };
    Mailer::new(edit.clone())?;
    tx.set_meta(MAIL_SERVER, &edit).await?;
    tx.retry_deliveries(Some(Channel::Mail), &[DeliveryState::Pending], app.now()).await?;
    tx.commit().await?;
    setup(&app).await
}

/// Turns mail off, unless the environment sets it up
#[utoipa::path(delete, path = "/api/v1/mail", tag = "notices", security(("token" = [])),
    responses((status = 200, description = "How it is set up now", body = MailSetup)))]
pub(super) async fn remove(app: State, staff: Staff) -> Reply<Json<MailSetup>> {
    staff.allowed(Permission::Administer)?;
    let mut tx = app.db.write().await?;
    tx.remove_meta(MAIL_SERVER).await?;
    tx.commit().await?;
    setup(&app).await
}

/// Sends a notice for a made-up customer, at once
#[utoipa::path(post, path = "/api/v1/mail/test", tag = "notices", security(("token" = [])), request_body = TestMail,
    responses((status = 200, description = "The mail server took it. Its refusal is a 409", body = MailSetup)))]
pub(super) async fn test(app: State, write: WriteRequest) -> Reply<Json<MailSetup>> {
    write.allowed(Permission::Administer)?;
    let TestMail { to, kind } = write.json()?;
    app.send_test_mail(&to.parse().at("to")?, kind.unwrap_or(NoticeKind::Key)).await?;
    setup(&app).await
}

/// Gives the mail that holds a license's key
#[utoipa::path(get, path = "/{id}/mail", tag = "licenses", security(("token" = [])), responses((status = 200, description = "Nothing is sent", body = KeyMessage)))]
pub(super) async fn key_mail(
    app: State,
    staff: Staff,
    Segments(name): Segments<String>,
) -> Reply<Json<KeyMessage>> {
    staff.allowed(Permission::SeeKeys)?;
    let mut tx = app.db.read().await?;
    let records = tx.load(RecordQuery::license_named(&name)).await?;
    Ok(Json(key_message(&app, &mut tx, &records, records.license_named(&name)?.id).await?))
}

/// Mails a license's key to its owner
#[utoipa::path(post, path = "/{id}/mail", tag = "licenses", security(("token" = [])), responses((status = 200, description = "Queued", body = Delivery)))]
pub(super) async fn send_key(
    app: State,
    Segments(name): Segments<String>,
    write: WriteRequest,
) -> Reply<Response> {
    let actor = write.allowed(Permission::EditLicenses)?;
    write
        .run(actor, RecordQuery::license_named(&name), async move |transaction| {
            let (tx, records) = (&mut transaction.tx, &transaction.records);
            let license = records.license_named(&name)?.id;
            let refusal = key_message(&app, tx, records, license).await?.cannot_send;
            let mail =
                notice(records, license, Notice::Key, None, transaction.now).filter(|_| refusal.is_none());
            let mail = mail.ok_or_else(|| Error::not_allowed(refusal.unwrap_or_default()))?;
            tx.enqueue(vec![mail.clone()]).await?;
            Ok((StatusCode::OK, mail.delivery))
        })
        .await
}

async fn key_message(
    app: &App,
    tx: &mut Tx<Central>,
    records: &Records,
    license: LicenseId,
) -> Result<KeyMessage> {
    let (page_url, cannot_send) =
        (app.page_url(records), app.mailer(tx).await?.is_none().then(|| mail_is_off().message));
    let wording = Wording { records, license, page_url: page_url.as_deref(), link: None, now: app.now() };
    wording.key_message(&template(tx, NoticeKind::Key).await?, cannot_send)
}

async fn setup(app: &App) -> Reply<Json<MailSetup>> {
    let mut tx = app.db.read().await?;
    let mailer = app.mailer(&mut tx).await?;
    Ok(Json(MailSetup {
        has_password: mailer.as_ref().is_some_and(|mailer| mailer.password.is_some()),
        server: mailer.map(|mailer| mailer.server),
        from_environment: app.mailer.is_some(),
        waiting: tx.count_deliveries(Channel::Mail, DeliveryState::Pending).await?,
        failed: tx.count_deliveries(Channel::Mail, DeliveryState::Failed).await?,
        problem: tx.delivery_problem(Channel::Mail).await?,
    }))
}
