//! Creating and changing licenses.

use axum::{http::StatusCode, response::Response};
use chrono::NaiveDateTime;
use keydesk_core::{
    Code, Error, LicenseId, Result, Seats, TierKey,
    access::{Permission, Role},
    command::{Command, Planner},
    history::Entry,
    license::{
        IssueRequest, License, LicenseAction, LicenseEdit, LicenseView, Proration, SuspensionCause, Terms,
    },
    records::RecordQuery,
    text,
};
use serde::{Deserialize, Deserializer, Serialize};
use serde_json::{Map, Value};
use utoipa::ToSchema;

use crate::{
    http::{Reply, Segments, Text, WriteRequest},
    transaction::Transaction,
};

/// What other license servers call some fields.
const OTHER_NAMES: [&str; 4] = ["product_tier", "max_domains", "contact_id", "dlid"];

#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub(super) struct NewLicense {
    /// Also taken as `product_tier`.
    #[serde(alias = "product_tier")]
    tier: String,
    /// Needed unless `contact_id` is given.
    email: Option<String>,
    /// The shop's id for the customer.
    contact_id: Option<Text>,
    name: Option<String>,
    org: Option<String>,
    /// The allowed pattern, like `example.com` or `*.example.com`.
    domain: Option<String>,
    /// A date, a time or "never". Left out or null, it is one term from today.
    expires_at: Option<String>,
    /// -1 is unlimited. Also taken as `max_domains`.
    #[serde(alias = "max_domains")]
    max_activations: Option<i32>,
    /// A key that the customer already has. Also taken as `dlid`.
    #[serde(alias = "dlid")]
    key: Option<String>,
    notes: Option<String>,
}

/// What is left out stays as it is. All of it takes effect, or none.
#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub(super) struct LicenseChange {
    /// Also taken as `product_tier`.
    #[serde(alias = "product_tier")]
    tier: Option<String>,
    proration: Option<Proration>,
    /// The allowed pattern; null allows any domain.
    #[serde(default, deserialize_with = "present")]
    domain: Option<Option<String>>,
    status: Option<NewStatus>,
    /// A date or a time; null or "never" is no expiry.
    #[serde(default, deserialize_with = "present")]
    expires_at: Option<Option<String>>,
    /// -1 is unlimited; null follows the tier. Also taken as `max_domains`.
    #[serde(default, deserialize_with = "present", alias = "max_domains")]
    max_activations: Option<Option<i32>>,
    notes: Option<String>,
    /// The shop's id for its owner. Another customer's id transfers it.
    contact_id: Option<Text>,
    /// Its key. Another than it has replaces that.
    dlid: Option<String>,
}

#[derive(Serialize)]
struct Changed {
    #[serde(flatten)]
    license: LicenseView,
    /// For a caller that has used one of them.
    #[serde(flatten)]
    other_names: Option<OtherNames>,
}

#[derive(Serialize)]
struct OtherNames {
    dlid: String,
    product_tier: TierKey,
    max_domains: Seats,
    contact_id: Option<String>,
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
    let NewLicense { tier, email, contact_id, name, org, domain, expires_at, max_activations, key, notes } =
        write.json()?;
    let request = IssueRequest {
        tier,
        email: email.unwrap_or_default(),
        reference: contact_id.map(String::from),
        name,
        org,
        expires: expires_at.map(with_zone),
        key,
        max_activations,
        allowed_domains: domain.into_iter().collect(),
        allowed_ips: Vec::new(),
        notes,
    };
    let other_names = uses_other_names(&write)?;
    let mut to_load = RecordQuery::default();
    request.add_to_query(&mut to_load);
    write
        .run(actor, to_load, async move |transaction| {
            let (id, command) = transaction.planner().issue(&request)?;
            transaction.load(RecordQuery::of_commands([&command])).await?;
            transaction.execute(command, None)?;
            match_owner(transaction, id, &request).await?;
            Ok((StatusCode::CREATED, changed(transaction, id, other_names).await?))
        })
        .await
}

/// Changes a license's tier, allowed domain, status, expiry, seats, notes, owner or key
#[utoipa::path(patch, path = "/{id}", tag = "licenses", security(("token" = [])), request_body = LicenseChange,
    responses((status = 200, description = "The license", body = LicenseView)))]
pub(super) async fn change(Segments(name): Segments<String>, write: WriteRequest) -> Reply<Response> {
    let actor = write.allowed(Permission::EditLicenses)?;
    let (change, other_names): (LicenseChange, _) = (write.json()?, uses_other_names(&write)?);
    let terms = Terms {
        expires: change.expires_at.map(|expiry| expiry.map_or("never".to_owned(), with_zone)),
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
    let request = IssueRequest {
        reference: change.contact_id.map(String::from),
        key: change.dlid,
        ..IssueRequest::default()
    };
    let mut to_load = RecordQuery::license_named(&name);
    request.add_to_query(&mut to_load);
    write
        .run(actor, to_load, async move |transaction| {
            let id = transaction.records.license_named(&name)?.id;
            if matches!(change.status, Some(NewStatus::Active)) && transaction.actor.role == Role::Shop {
                require_own_suspension(transaction, id).await?;
            }
            match_owner(transaction, id, &request).await?;
            if let Some(key) = text::given(request.key.as_deref()) {
                plan(transaction, id, |planner, license| planner.set_key(license, key)).await?;
            }
            actions.iter().flatten().try_for_each(|action| transaction.act(id, action, None).map(drop))?;
            Ok((StatusCode::OK, changed(transaction, id, other_names).await?))
        })
        .await
}

/// A shop that marks a license active whenever it is paid must not undo what staff did about abuse.
async fn require_own_suspension(transaction: &mut Transaction, id: LicenseId) -> Result<()> {
    if transaction.records.license(id)?.suspension.is_none_or(|one| one.cause != SuspensionCause::Staff) {
        return Ok(());
    }
    let entries = transaction.tx.entries_about(&[id]).await?;
    let is_suspension =
        |entry: &&Entry| matches!(entry.envelope.command, Command::License(LicenseEdit::Suspend { .. }));
    let (author, tokens) =
        (entries.iter().rfind(is_suspension).map(|entry| &entry.actor), transaction.tx.api_tokens().await?);
    let roles =
        Vec::from_iter(tokens.iter().filter(|token| Some(&token.name) == author).map(|token| token.role));
    if !roles.is_empty() && roles.iter().all(|role| *role == Role::Shop) {
        return Ok(());
    }
    Err(Error::new(
        Code::Forbidden,
        "Staff suspended this license, and only staff can resume it. Nothing was changed.",
    ))
}

async fn match_owner(transaction: &mut Transaction, id: LicenseId, request: &IssueRequest) -> Result<()> {
    if text::given(request.reference.as_deref()).is_none() {
        return Ok(());
    }
    plan(transaction, id, |planner, license| planner.match_owner(license, request)).await
}

async fn plan(
    transaction: &mut Transaction,
    id: LicenseId,
    plan: impl FnOnce(&mut Planner, &License) -> Result<Option<Command>>,
) -> Result<()> {
    let license = transaction.records.license(id)?.clone();
    let Some(command) = plan(&mut transaction.planner(), &license)? else { return Ok(()) };
    transaction.load(RecordQuery::of_commands([&command])).await?;
    transaction.execute(command, None).map(drop)
}

/// `2031-01-31 12:00:00`, as a shop's database writes it, is taken as UTC.
fn with_zone(time: String) -> String {
    let bare =
        ["%F %T", "%FT%T"].iter().find_map(|form| NaiveDateTime::parse_from_str(time.trim(), form).ok());
    bare.map_or(time, |bare| bare.and_utc().to_rfc3339())
}

fn uses_other_names(write: &WriteRequest) -> Result<bool> {
    Ok(write.json::<Map<String, Value>>()?.keys().any(|name| OTHER_NAMES.contains(&name.as_str())))
}

async fn changed(transaction: &mut Transaction, id: LicenseId, other_names: bool) -> Result<Changed> {
    let license = transaction.view(id).await?;
    let contact_id = transaction.records.customer(license.customer_id)?.reference.clone();
    let other_names = other_names.then(|| OtherNames {
        dlid: license.key.clone(),
        product_tier: license.tier.clone(),
        max_domains: license.max_activations,
        contact_id,
    });
    Ok(Changed { license, other_names })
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
