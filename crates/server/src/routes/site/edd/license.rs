//! Activating, checking and deactivating, in EDD's words.

use keydesk_core::{
    Binding, Code, Seats,
    check::{Checked, Query, Seating, StepName},
    is_staging_folder,
    seat::Seat,
};
use serde_json::{Value, json};
use sha2::{Digest, Sha256};

use super::request::Asked;
use crate::{
    http::Reply,
    state::{App, CachedLicense},
};

const STOPPED: &[Code] = &[Code::Suspended, Code::Cancelled, Code::Revoked, Code::IpNotAllowed];
const FULL: &[Code] = &[Code::DomainLimit, Code::MachineLimit];

/// A known key, and what the check makes of it.
pub(super) struct Found {
    pub cached: CachedLicense,
    pub query: Query,
    pub checked: Checked,
}

impl Found {
    /// An unknown key is logged here.
    pub async fn of(app: &App, action: &str, asked: &Asked) -> Reply<Option<Self>> {
        let mut query = asked.query();
        let mut cached = match app.known(action, asked.key(), &query).await {
            Err(failure) if failure.error.code == Code::InvalidDlid => return Ok(None),
            known => known?,
        };
        query.product =
            asked.product(&cached.catalog).map(|product| product.code.to_string()).or(asked.item());
        let checked = match action {
            "validate" => app.check_and_seat(&mut cached, &mut query, Seating::ByTier).await?,
            _ => app.check(&mut cached, &mut query).await?,
        };
        Ok(Some(Self { cached, query, checked }))
    }

    /// Of `words`, the first one of whose reasons has failed a step.
    pub fn first<'a>(&self, words: &[(&[Code], &'a str)]) -> Option<(Code, &'a str)> {
        let failed = || self.checked.steps.iter().filter_map(|step| step.reason);
        words
            .iter()
            .find_map(|(reasons, word)| Some((failed().find(|reason| reasons.contains(reason))?, *word)))
    }
}

pub(super) async fn activate(app: &App, asked: &Asked) -> Reply<Value> {
    let refusal = |cached, word: &str| {
        let mut reply = reply(asked, cached, "invalid", false)?;
        reply["error"] = word.into();
        if word == "no_activations_left" {
            reply["max_sites"] = reply["license_limit"].clone();
        }
        Ok(reply)
    };
    let Some(found) = Found::of(app, "activate", asked).await? else { return refusal(None, "missing") };
    let words = [
        (STOPPED, "disabled"),
        (FULL, "no_activations_left"),
        (&[Code::Expired], "expired"),
        (&[Code::NoEntitlement], asked.mismatch()),
        (&[Code::DomainMismatch, Code::BindingRequired], "site_inactive"),
    ];
    let no_site = found.query.domain.is_none().then_some((Code::BindingRequired, "missing_url"));
    if let Some((reason, word)) = no_site.or(found.first(&words)) {
        app.note_attempt("activate", Ok(&found.cached), &found.query, Some(reason));
        return refusal(Some(&found.cached), word);
    }
    match app.change_seat(asked.key(), &found.query, true).await {
        Ok((cached, _)) => {
            let mut reply = reply(asked, Some(&cached), "valid", true)?;
            let effective = cached.effective()?;
            if found.query.site(Binding::Domain).and_then(|site| effective.seat_of(&site))
                == Some(Seat::Development)
            {
                reply["is_local"] = true.into();
            }
            Ok(reply)
        }
        // Another site took the seat, or the license was stopped, since the check.
        Err(failure) => match words.iter().find(|(reasons, _)| reasons.contains(&failure.error.code)) {
            Some((_, word)) => refusal(Some(&found.cached), word),
            None => Err(failure),
        },
    }
}

pub(super) async fn check(app: &App, asked: &Asked) -> Reply<Value> {
    let Some(found) = Found::of(app, "validate", asked).await? else {
        return reply(asked, None, "invalid", false);
    };
    let elsewhere = if found.cached.entry.activations.is_empty() { "inactive" } else { "site_inactive" };
    let refusal = found.first(&[
        (&[Code::NoEntitlement], asked.mismatch()),
        (&[Code::Expired], "expired"),
        (STOPPED, "disabled"),
        (FULL, elsewhere),
        (&[Code::NotActivated, Code::DomainMismatch, Code::BindingRequired], elsewhere),
    ]);
    app.note_attempt("validate", Ok(&found.cached), &found.query, refusal.map(|(reason, _)| reason));
    // Clients discard a reply without success, and would go on showing the license as valid.
    reply(asked, Some(&found.cached), refusal.map_or("valid", |(_, word)| word), true)
}

pub(super) async fn deactivate(app: &App, asked: &Asked) -> Reply<Value> {
    let Some(found) = Found::of(app, "deactivate", asked).await? else {
        return reply(asked, None, "failed", false);
    };
    let may = found.checked.among(|step| [StepName::Expiry, StepName::Entitlement].contains(&step));
    let is_done = match may {
        Err(error) => {
            app.note_attempt("deactivate", Ok(&found.cached), &found.query, Some(error.code));
            false
        }
        // The seat is the live site's.
        Ok(()) if asked.site().as_deref().is_some_and(is_staging_folder) => true,
        Ok(()) => match app.change_seat(asked.key(), &found.query, false).await {
            Err(failure) if failure.status.is_client_error() => false,
            outcome => outcome?.1,
        },
    };
    let mut reply =
        reply(asked, Some(&found.cached), if is_done { "deactivated" } else { "failed" }, is_done)?;
    found
        .cached
        .entry
        .license
        .expires_at()
        .into_iter()
        .for_each(|end| reply["expires"] = end.timestamp().into());
    for name in ["license_limit", "site_count", "activations_left"] {
        reply.as_object_mut().and_then(|fields| fields.remove(name));
    }
    Ok(reply)
}

fn reply(asked: &Asked, cached: Option<&CachedLicense>, word: &str, success: bool) -> Reply<Value> {
    let id = asked.get("item_id").and_then(|id| id.parse::<u64>().ok());
    let name =
        cached.and_then(|cached| Some(asked.product(&cached.catalog)?.name.clone())).or(asked.item_name());
    let mut reply = json!({
        "success": success, "license": word, "item_id": id.map_or(json!(false), Value::from), "item_name": name.unwrap_or_default(),
        // No client can check it, so only its form matters.
        "checksum": hex::encode(&Sha256::digest(word)[..16]),
    });
    let Some(cached) = cached else { return Ok(reply) };
    let effective = cached.effective()?;
    let (seats, used) =
        (Some(effective.seats()).filter(|seats| *seats != Seats::UNLIMITED), effective.seats_used());
    let expires = effective.license.expires_at().map(|end| end.format("%F %T").to_string());
    for (name, value) in [
        ("expires", expires.unwrap_or("lifetime".to_owned()).into()),
        // A key says nothing of who holds it. Clients read these fields, so they are there, and empty.
        ("customer_name", "".into()),
        ("customer_email", "".into()),
        ("payment_id", 0.into()),
        ("price_id", false.into()),
        ("license_limit", seats.map_or(0, |seats| seats.0).into()),
        ("site_count", used.into()),
        (
            "activations_left",
            seats.map_or(json!("unlimited"), |seats| seats.capacity().saturating_sub(used).into()),
        ),
    ] {
        reply[name] = value;
    }
    Ok(reply)
}
