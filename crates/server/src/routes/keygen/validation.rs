//! The check, in Keygen's words.

use axum::http::StatusCode;
use keydesk_core::{
    Code, Error, Seats, Site, Time,
    check::{Query, Seating, StepName},
    license::EffectiveLicense,
    text,
};
use serde::Deserialize;
use serde_json::{Value, json};

use super::{
    auth::Holder,
    errors::Answer,
    json_api::{Id, document},
    resources::{entitlement_codes, machines},
};
use crate::{
    http::{Body, Caller, Reply, Segments, State},
    state::{App, CachedLicense},
};

const MOST_FINGERPRINTS: usize = 100;

#[derive(Default, Deserialize)]
#[serde(default)]
pub(super) struct Validation {
    meta: Meta,
}

#[derive(Default, Deserialize)]
#[serde(default)]
struct Meta {
    key: String,
    nonce: Value,
    /// Given back as it came.
    scope: Value,
}

/// Validates a key; this needs no authentication
#[utoipa::path(post, path = "/licenses/actions/validate-key", tag = "keygen", request_body = Object,
    responses((status = 200, description = "`meta.valid` and `meta.code`, valid or not", body = Object, content_type = "application/vnd.api+json")))]
pub(super) async fn by_key(app: State, caller: Caller, body: Reply<Body<Validation>>) -> Answer {
    let meta = body?.0.meta;
    let cached = app.look_up(caller, &meta.key).await?;
    answer(&app, caller, cached, meta).await
}

/// Validates the key's own license
#[utoipa::path(method(get, post), path = "/licenses/{id}/actions/validate", tag = "keygen", security(("license" = [])), request_body = Option<Object>,
    responses((status = 200, description = "`meta.valid` and `meta.code`, valid or not", body = Object, content_type = "application/vnd.api+json")))]
pub(super) async fn by_id(
    app: State,
    holder: Holder,
    path: Reply<Segments<Id>>,
    body: Reply<Body<Option<Validation>>>,
) -> Answer {
    holder.must_be(&path?.0.id)?;
    answer(&app, Caller::of(&holder.query), Some(holder.cached), body?.0.unwrap_or_default().meta).await
}

async fn answer(app: &App, caller: Caller, cached: Option<CachedLicense>, meta: Meta) -> Answer {
    let (code, detail, license) = match cached {
        Some(mut cached) => {
            let (code, detail) = judge(app, caller, &mut cached, &meta.scope).await?;
            (code, detail, app.keygen_license(&cached.effective()?))
        }
        None => {
            app.note_attempt("validate", Err(&meta.key), &caller.query(None, None)?, Some(Code::InvalidDlid));
            ("NOT_FOUND".to_owned(), Error::unknown_key().message, Value::Null)
        }
    };
    let mut answer = json!({ "ts": app.now(), "valid": code == "VALID", "detail": detail, "code": code, "scope": meta.scope });
    if meta.scope.is_null() {
        answer["scope"] = json!({});
    }
    if !meta.nonce.is_null() {
        answer["nonce"] = meta.nonce;
    }
    Ok(document(StatusCode::OK, &json!({ "data": license, "meta": answer })))
}

async fn judge(
    app: &App,
    caller: Caller,
    cached: &mut CachedLicense,
    scope: &Value,
) -> Reply<(String, String)> {
    let texts = |name: &str| {
        scope[name].as_array().into_iter().flatten().filter_map(Value::as_str).collect::<Vec<_>>()
    };
    let mut query = {
        let effective = cached.effective()?;
        // Of several fingerprints, any one that is activated will do.
        let named: Vec<&str> = scope["fingerprint"]
            .as_str()
            .into_iter()
            .chain(texts("fingerprints"))
            .take(MOST_FINGERPRINTS)
            .collect();
        let stored = |name: &str| {
            name.parse().ok().map(|name| effective.license.stored_site(&Site::Fingerprint(name)))
        };
        let activated = machines(&effective)
            .find_map(|machine| named.iter().find(|name| stored(name).as_ref() == Some(&machine.site)));
        // Clients always send a product, which means nothing to a tier that lists none.
        let product = scope["product"].as_str().filter(|_| !effective.tier.products.is_empty());
        caller.query(None, activated.or(named.first()).copied())?.asking(product, None)
    };
    let checked = app.check_and_seat(cached, &mut query, Seating::ByTier).await?;
    let names_none = scope["fingerprints"].is_array() && query.fingerprint.is_none();
    let effective = cached.effective()?;
    let held = entitlement_codes(effective.entitlements(app.now()));
    let missing: Vec<&str> = texts("entitlements")
        .into_iter()
        .filter(|code| !held.iter().any(|held| held.eq_ignore_ascii_case(code)))
        .collect();

    let (reason, code, detail) =
        match (checked.through(StepName::Entitlement), checked.through(StepName::Updates)) {
            (Ok(()), _) if !missing.is_empty() => (
                Some(Code::NoEntitlement),
                "ENTITLEMENTS_MISSING".to_owned(),
                format!("The license does not hold {}.", text::listed(missing)),
            ),
            (Ok(()), _) if names_none => (
                Some(Code::BindingRequired),
                "FINGERPRINT_SCOPE_EMPTY".to_owned(),
                "The scope's list of fingerprints is empty. Name one, or leave the list out.".to_owned(),
            ),
            (_, Err(error)) => {
                (Some(error.code), keygen_code(error.code, &effective, &query, app.now()), error.message)
            }
            (_, Ok(())) => (None, "VALID".to_owned(), "The license is valid.".to_owned()),
        };
    app.note_attempt("validate", Ok(cached), &query, reason);
    Ok((code, detail))
}

fn keygen_code(reason: Code, effective: &EffectiveLicense, query: &Query, now: Time) -> String {
    let site = query.site(effective.tier.binding).map(|site| effective.license.stored_site(&site));
    let is_activated = site.as_ref().is_some_and(|site| effective.seat_of(site).is_some());
    let without_seat = match effective.seats_used() {
        _ if effective.silent(&query.heartbeats, now).any(|silent| Some(&silent.site) == site.as_ref()) => {
            "HEARTBEAT_DEAD"
        }
        _ if is_activated => "TOO_MANY_MACHINES",
        0 if effective.seats() == Seats(1) => "NO_MACHINE",
        0 => "NO_MACHINES",
        _ => "FINGERPRINT_SCOPE_MISMATCH",
    };
    let words: [(&[Code], _); 4] = [
        (&[Code::Suspended, Code::Cancelled, Code::Revoked], "SUSPENDED"),
        (&[Code::NoEntitlement], "PRODUCT_SCOPE_MISMATCH"),
        (&[Code::BindingRequired], "FINGERPRINT_SCOPE_REQUIRED"),
        (&[Code::NotActivated, Code::MachineLimit], without_seat),
    ];
    let known = words.into_iter().find(|(ours, _)| ours.contains(&reason));
    known.map_or_else(|| reason.to_string().to_uppercase(), |(_, word)| word.to_owned())
}
