use axum::{http::StatusCode, response::Response};
use keydesk_core::{
    access::Permission,
    license::{LicenseAction, LicenseView},
};
use serde::Deserialize;
use utoipa::ToSchema;

use super::license_changes::act;
use crate::http::{Reply, Segments, WriteRequest};

#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub(super) struct NewAddOn {
    /// A product's code, or the name of a feature or a limit.
    code: String,
    value: Option<GrantValue>,
    expires_at: Option<String>,
}

/// None for a product, true or false for a feature, a number for a limit.
#[derive(Deserialize, ToSchema)]
#[serde(untagged, expecting = "expected true, false or a whole number")]
enum GrantValue {
    Feature(bool),
    Limit(i64),
    Text(String),
}

/// Gives a license an add-on, or changes the one that it has
#[utoipa::path(post, path = "/{id}/entitlements", tag = "licenses", security(("token" = [])), request_body = NewAddOn,
    responses((status = 201, description = "The license", body = LicenseView)))]
pub(super) async fn add(Segments(name): Segments<String>, write: WriteRequest) -> Reply<Response> {
    write.allowed(Permission::EditLicenses)?;
    let NewAddOn { code, value, expires_at } = write.json()?;
    let value = value.map(|value| match value {
        GrantValue::Feature(on) => on.to_string(),
        GrantValue::Limit(limit) => limit.to_string(),
        GrantValue::Text(text) => text,
    });
    act(&write, name, vec![LicenseAction::AddOn { code, value, expires: expires_at }], StatusCode::CREATED)
        .await
}

/// Takes an add-on away
#[utoipa::path(delete, path = "/{id}/entitlements/{code}", tag = "licenses", security(("token" = [])),
    responses((status = 200, description = "The license", body = LicenseView)))]
pub(super) async fn remove(
    Segments((name, code)): Segments<(String, String)>,
    write: WriteRequest,
) -> Reply<Response> {
    act(&write, name, vec![LicenseAction::RemoveAddOn { code }], StatusCode::OK).await
}
