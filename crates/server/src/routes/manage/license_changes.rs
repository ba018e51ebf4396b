//! Creating and changing licenses.

use axum::{http::StatusCode, response::Response};
use keydesk_core::{
    access::Permission,
    license::{IssueRequest, LicenseAction, LicenseView, Proration, Terms},
    records::RecordQuery,
};
use serde::{Deserialize, Deserializer};
use utoipa::ToSchema;

use crate::http::{Reply, Segments, WriteRequest};

#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub(super) struct NewLicense {
    tier: String,
    email: String,
    name: Option<String>,
    org: Option<String>,
    /// The allowed pattern, like `example.com` or `*.example.com`.
    domain: Option<String>,
    /// A date, a time or "never". Left out or null, it is one term from today.
    expires_at: Option<String>,
    /// -1 is unlimited.
    max_activations: Option<i32>,
    /// A key that the customer already has.
    key: Option<String>,
    notes: Option<String>,
}

/// What is left out stays as it is. All of it takes effect, or none.
#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub(super) struct LicenseChange {
    tier: Option<String>,
    proration: Option<Proration>,
    /// The allowed pattern; null allows any domain.
    #[serde(default, deserialize_with = "present")]
    domain: Option<Option<String>>,
    status: Option<NewStatus>,
    /// A date or a time; null or "never" is no expiry.
    #[serde(default, deserialize_with = "present")]
    expires_at: Option<Option<String>>,
    /// -1 is unlimited; null follows the tier.
    #[serde(default, deserialize_with = "present")]
    max_activations: Option<Option<i32>>,
    notes: Option<String>,
}

/// `active` lifts a suspension. A cancellation is lifted by a renewal.
#[derive(Clone, Copy, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
enum NewStatus {
    Active,
    Suspended,
    Cancelled,
    Revoked,
}

/// Tells a null from a field that is left out.
fn present<'de, D: Deserializer<'de>, T: Deserialize<'de>>(from: D) -> Result<Option<Option<T>>, D::Error> {
    Option::deserialize(from).map(Some)
}

/// Issues a license
#[utoipa::path(post, path = "/", tag = "licenses", security(("token" = [])), request_body = NewLicense,
    responses((status = 201, description = "The license, with its key", body = LicenseView)))]
pub(super) async fn create(write: WriteRequest) -> Reply<Response> {
    let actor = write.allowed(Permission::EditLicenses)?;
    let NewLicense { tier, email, name, org, domain, expires_at, max_activations, key, notes } =
        write.json()?;
    let allowed_domains = domain.into_iter().collect();
    let request = IssueRequest {
        tier,
        email,
        name,
        org,
        expires: expires_at,
        key,
        max_activations,
        allowed_domains,
        allowed_ips: Vec::new(),
        notes,
    };
    let mut to_load = RecordQuery::default();
    request.add_to_query(&mut to_load);
    write
        .run(actor, to_load, async move |transaction| {
            let (id, command) = transaction.planner().issue(&request)?;
            transaction.load(RecordQuery::of_commands([&command])).await?;
            transaction.execute(command, None)?;
            Ok((StatusCode::CREATED, transaction.view(id).await?))
        })
        .await
}

/// Changes a license's tier, allowed domain, status, expiry, seats or notes
#[utoipa::path(patch, path = "/{id}", tag = "licenses", security(("token" = [])), request_body = LicenseChange,
    responses((status = 200, description = "The license", body = LicenseView)))]
pub(super) async fn change(Segments(name): Segments<String>, write: WriteRequest) -> Reply<Response> {
    write.allowed(Permission::EditLicenses)?;
    let change: LicenseChange = write.json()?;
    let terms = Terms {
        expires: change.expires_at.map(|expiry| expiry.unwrap_or("never".to_owned())),
        max_activations: change
            .max_activations
            .map(|seats| seats.map_or("tier".to_owned(), |seats| seats.to_string())),
        allowed_domains: change.domain.map(|pattern| pattern.into_iter().collect()),
        ..Terms::default()
    };
    // The expiry comes after the tier, which may have moved it, and the status last, since a revocation ends all editing.
    let actions = [
        change
            .tier
            .map(|tier| LicenseAction::ChangeTier { tier, proration: change.proration.unwrap_or_default() }),
        (terms != Terms::default()).then_some(LicenseAction::SetTerms(terms)),
        change.notes.map(|notes| LicenseAction::SetNotes { notes, was: None }),
        change.status.map(|status| match status {
            NewStatus::Active => LicenseAction::Resume,
            NewStatus::Suspended => LicenseAction::Suspend,
            NewStatus::Cancelled => LicenseAction::Cancel,
            NewStatus::Revoked => LicenseAction::Revoke,
        }),
    ];
    act(&write, name, actions.into_iter().flatten().collect(), StatusCode::OK).await
}

/// Runs `actions` on the license that `name` is the id or key of, and replies with it.
pub(super) async fn act(
    write: &WriteRequest,
    name: String,
    actions: Vec<LicenseAction>,
    status: StatusCode,
) -> Reply<Response> {
    let (actor, to_load) = (write.allowed(Permission::EditLicenses)?, RecordQuery::license_named(&name));
    write
        .run(actor, to_load, async move |transaction| {
            let id = transaction.records.license_named(&name)?.id;
            actions.iter().try_for_each(|action| transaction.act(id, action, None).map(drop))?;
            Ok((status, transaction.view(id).await?))
        })
        .await
}
