//! The wording of the mails.

use std::collections::BTreeMap;

use axum::{
    Json,
    http::{HeaderMap, header},
};
use keydesk_core::{
    Result,
    access::Permission,
    delivery::{NoticeKind, NoticeTemplate, Notices, Template},
};

use crate::{
    delivery::TEMPLATES,
    http::{Reply, Segments, Staff, State, WriteRequest},
    state::App,
};

type Edited = BTreeMap<NoticeKind, Template>;

/// Says whether mail is on, and gives each notice's template
#[utoipa::path(get, path = "/api/v1/notices", tag = "notices", security(("token" = [])), responses((status = 200, description = "The templates", body = Notices)))]
pub(super) async fn show(app: State, staff: Staff, headers: HeaderMap) -> Reply<Json<Notices>> {
    staff.allowed(Permission::Administer)?;
    notices(&app, &headers).await
}

/// Changes a notice's wording
#[utoipa::path(put, path = "/api/v1/notices/{kind}", tag = "notices", security(("token" = [])), params(("kind" = inline(NoticeKind), Path)),
    request_body = Template, responses((status = 200, description = "The templates", body = Notices)))]
pub(super) async fn edit(
    app: State,
    headers: HeaderMap,
    Segments(kind): Segments<NoticeKind>,
    write: WriteRequest,
) -> Reply<Json<Notices>> {
    write.allowed(Permission::Administer)?;
    let template = write.json()?;
    kind.validate(&template)?;
    store(&app, kind, Some(template)).await?;
    notices(&app, &headers).await
}

/// Gives a notice its standard wording again
#[utoipa::path(delete, path = "/api/v1/notices/{kind}", tag = "notices", security(("token" = [])), params(("kind" = inline(NoticeKind), Path)),
    responses((status = 200, description = "The templates", body = Notices)))]
pub(super) async fn reset(
    app: State,
    headers: HeaderMap,
    staff: Staff,
    Segments(kind): Segments<NoticeKind>,
) -> Reply<Json<Notices>> {
    staff.allowed(Permission::Administer)?;
    store(&app, kind, None).await?;
    notices(&app, &headers).await
}

async fn store(app: &App, kind: NoticeKind, template: Option<Template>) -> Result<()> {
    let mut tx = app.db.write().await?;
    let mut edited: Edited = tx.meta(TEMPLATES).await?.unwrap_or_default();
    edited.remove(&kind);
    edited.extend(template.map(|template| (kind, template)));
    tx.set_meta(TEMPLATES, &edited).await?;
    tx.commit().await
}

async fn notices(app: &App, headers: &HeaderMap) -> Reply<Json<Notices>> {
    let mut tx = app.db.read().await?;
    let mut edited: Edited = tx.meta(TEMPLATES).await?.unwrap_or_default();
    let template = |kind: NoticeKind| match edited.remove(&kind) {
        Some(template) => NoticeTemplate::new(kind, template, true),
        None => NoticeTemplate::new(kind, kind.standard_template(), false),
    };
    // A format-1 desk refuses the whole list for one kind that it does not know.
    let is_format1 =
        headers.get(header::USER_AGENT).is_some_and(|agent| agent.as_bytes().starts_with(b"keydesk/0.1."));
    let templates = NoticeKind::ALL
        .into_iter()
        .filter(|kind| !is_format1 || kind.is_in_format1())
        .map(template)
        .collect();
    let from = app.mailer(&mut tx).await?.map(|mailer| mailer.server.from);
    Ok(Json(Notices { from, templates, page_url: app.page_url(&tx.setup().await?) }))
}
