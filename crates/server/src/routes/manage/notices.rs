//! The wording of the mails.

use std::collections::BTreeMap;

use axum::Json;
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
pub(super) async fn show(app: State, staff: Staff) -> Reply<Json<Notices>> {
    staff.allowed(Permission::Administer)?;
    let edited = app.db.read().await?.meta(TEMPLATES).await?;
    Ok(Json(notices(&app, edited.unwrap_or_default())))
}

/// Changes a notice's wording
#[utoipa::path(put, path = "/api/v1/notices/{kind}", tag = "notices", security(("token" = [])), params(("kind" = inline(NoticeKind), Path)),
    request_body = Template, responses((status = 200, description = "The templates", body = Notices)))]
pub(super) async fn edit(
    app: State,
    Segments(kind): Segments<NoticeKind>,
    write: WriteRequest,
) -> Reply<Json<Notices>> {
    write.allowed(Permission::Administer)?;
    let template = write.json()?;
    kind.validate(&template)?;
    Ok(Json(store(&app, kind, Some(template)).await?))
}

/// Gives a notice its standard wording again
#[utoipa::path(delete, path = "/api/v1/notices/{kind}", tag = "notices", security(("token" = [])), params(("kind" = inline(NoticeKind), Path)),
    responses((status = 200, description = "The templates", body = Notices)))]
pub(super) async fn reset(
    app: State,
    staff: Staff,
    Segments(kind): Segments<NoticeKind>,
) -> Reply<Json<Notices>> {
    staff.allowed(Permission::Administer)?;
    Ok(Json(store(&app, kind, None).await?))
}

async fn store(app: &App, kind: NoticeKind, template: Option<Template>) -> Result<Notices> {
    let mut tx = app.db.write().await?;
    let mut edited: Edited = tx.meta(TEMPLATES).await?.unwrap_or_default();
    edited.remove(&kind);
    edited.extend(template.map(|template| (kind, template)));
    tx.set_meta(TEMPLATES, &edited).await?;
    tx.commit().await?;
    Ok(notices(app, edited))
}

fn notices(app: &App, mut edited: Edited) -> Notices {
    let template = |kind: NoticeKind| match edited.remove(&kind) {
        Some(template) => NoticeTemplate::new(kind, template, true),
        None => NoticeTemplate::new(kind, kind.standard_template(), false),
    };
    Notices {
        from: app.options.mail.as_ref().map(|mail| mail.from.clone()),
        templates: NoticeKind::ALL.map(template).into(),
    }
}
