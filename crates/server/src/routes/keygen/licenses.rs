use axum::http::StatusCode;
use serde::Deserialize;
use serde_json::{Value, json};

use super::{
    auth::Holder,
    errors::Answer,
    json_api::{Id, document},
    resources::entitlement_codes,
};
use crate::http::{Params, Reply, Segments, State};

const USUAL_LIMIT: usize = 100;

#[derive(Deserialize)]
pub(super) struct Limit {
    limit: Option<usize>,
}

impl Limit {
    pub fn list(&self, items: impl Iterator<Item = Value>) -> Answer {
        Ok(document(
            StatusCode::OK,
            &json!({ "data": items.take(self.limit.unwrap_or(USUAL_LIMIT)).collect::<Vec<_>>() }),
        ))
    }
}

/// Gives the key's license
#[utoipa::path(get, path = "/me", tag = "keygen", security(("license" = [])),
    responses((status = 200, description = "A license", body = Object, content_type = "application/vnd.api+json")))]
pub(super) async fn me(app: State, holder: Holder) -> Answer {
    Ok(document(StatusCode::OK, &json!({ "data": app.keygen_license(&holder.cached.effective()?) })))
}

/// Gives the key's license, by its id or key
#[utoipa::path(get, path = "/licenses/{id}", tag = "keygen", security(("license" = [])),
    responses((status = 200, description = "A license", body = Object, content_type = "application/vnd.api+json")))]
pub(super) async fn read(app: State, holder: Holder, path: Reply<Segments<Id>>) -> Answer {
    holder.must_be(&path?.0.id)?;
    me(app, holder).await
}

/// Lists the license's products, and its features that are on
#[utoipa::path(get, path = "/licenses/{id}/entitlements", tag = "keygen", security(("license" = [])), params(("limit" = Option<usize>, Query)),
    responses((status = 200, description = "Entitlements", body = Object, content_type = "application/vnd.api+json")))]
pub(super) async fn entitlements(
    app: State,
    holder: Holder,
    path: Reply<Segments<Id>>,
    limit: Reply<Params<Limit>>,
) -> Answer {
    holder.must_be(&path?.0.id)?;
    let effective = holder.cached.effective()?;
    limit?.0.list(
        entitlement_codes(effective.entitlements(app.now()))
            .iter()
            .map(|code| app.keygen_entitlement(&effective, code)),
    )
}
