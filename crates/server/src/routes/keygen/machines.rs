use axum::{http::StatusCode, response::IntoResponse};
use keydesk_core::{
    AtField, Code, Error, Fingerprint, Result, Site,
    check::Query,
    newer::NewerFields,
    seat::{Activation, Heartbeat},
};
use serde_json::{Value, json};

use super::{
    auth::Holder,
    errors::{Answer, Refusal},
    json_api::{Id, document},
    resources::{USUAL_HEARTBEAT, machine_id, machines},
};
use crate::http::{Body, Reply, Segments, State};

/// Activates the machine in `data.attributes.fingerprint`
#[utoipa::path(post, path = "/machines", tag = "keygen", security(("license" = [])), request_body = Object,
    responses((status = 201, description = "A machine. A repeat, or no free seat, is 422", body = Object, content_type = "application/vnd.api+json")))]
pub(super) async fn create(app: State, holder: Holder, body: Reply<Body<Value>>) -> Answer {
    let Body(body) = body?;
    body["data"]["relationships"]["license"]["data"]["id"]
        .as_str()
        .map_or(Ok(()), |id| holder.must_be(id))?;
    let fingerprint: Fingerprint =
        body["data"]["attributes"]["fingerprint"].as_str().unwrap_or_default().parse().at("fingerprint")?;
    let site = holder.cached.entry.license.stored_site(&Site::Fingerprint(fingerprint.clone()));
    let taken = || Error::new(Code::AlreadyExists, "This machine is already activated.").at("fingerprint");
    let (effective, now) = (holder.cached.effective()?, app.now());
    if effective.seat_of(&site).is_some()
        && effective.silent(&holder.query.heartbeats, now).all(|silent| silent.site != site)
    {
        return Err(taken().into());
    }
    let (cached, changed) = app
        .change_seat(holder.key(), &Query { fingerprint: Some(fingerprint), ..holder.query.clone() }, true)
        .await?;
    let machine = match cached.entry.activations.iter().find(|activation| activation.site == site) {
        Some(_) if !changed => return Err(taken().into()),
        Some(activation) => activation.clone(),
        // A tier that does not count machines notes only so many, and refuses none.
        None => Activation {
            license: cached.entry.license.id,
            site,
            activated_at: app.now(),
            rank: 0,
            development: false,
            newer: NewerFields::default(),
        },
    };
    let beat = effective.tier.heartbeat.map(|interval| Heartbeat::at(machine.activated_at, interval));
    Ok(document(StatusCode::CREATED, &json!({ "data": app.keygen_machine(effective.tier, &machine, beat) })))
}

/// Gives a machine, by its id or fingerprint
#[utoipa::path(get, path = "/machines/{id}", tag = "keygen", security(("license" = [])),
    responses((status = 200, description = "A machine", body = Object, content_type = "application/vnd.api+json")))]
pub(super) async fn read(app: State, holder: Holder, path: Reply<Segments<Id>>) -> Answer {
    Ok(document(StatusCode::OK, &json!({ "data": holder.machine(&app, named(&holder, &path?.0.id)?)? })))
}

/// Takes a machine's heartbeat; also at `ping-heartbeat`
#[utoipa::path(post, path = "/machines/{id}/actions/ping", tag = "keygen", security(("license" = [])),
    responses((status = 200, description = "The machine. After too long a silence it is 422, and then 404", body = Object, content_type = "application/vnd.api+json")))]
pub(super) async fn ping(app: State, holder: Holder, path: Reply<Segments<Id>>) -> Answer {
    let (machine, tier) = (named(&holder, &path?.0.id)?, holder.cached.effective()?.tier);
    // Clients stop at a refused ping, so a tier without heartbeats takes every one, and keeps none.
    let beat = match tier.heartbeat {
        Some(_) => app.ping(machine.license, &machine.site).await?,
        None => Some(Heartbeat::at(app.now(), USUAL_HEARTBEAT)),
    };
    let dead =
        Error::not_allowed("This machine was silent for too long, and gave up its seat. Activate it again.");
    let beat =
        beat.ok_or_else(|| Refusal::new(StatusCode::UNPROCESSABLE_ENTITY, "MACHINE_HEARTBEAT_DEAD", dead))?;
    Ok(document(StatusCode::OK, &json!({ "data": app.keygen_machine(tier, machine, Some(beat)) })))
}

/// Deactivates a machine, by its id or fingerprint
#[utoipa::path(delete, path = "/machines/{id}", tag = "keygen", security(("license" = [])), responses((status = 204, description = "Deactivated")))]
pub(super) async fn delete(app: State, holder: Holder, path: Reply<Segments<Id>>) -> Answer {
    let fingerprint = named(&holder, &path?.0.id)?.site.to_string().parse()?;
    app.change_seat(holder.key(), &Query { fingerprint: Some(fingerprint), ..holder.query.clone() }, false)
        .await?;
    Ok(StatusCode::NO_CONTENT.into_response())
}

pub(super) fn named<'a>(holder: &'a Holder, name: &str) -> Result<&'a Activation> {
    let stored =
        name.parse().map(|name| holder.cached.entry.license.stored_site(&Site::Fingerprint(name))).ok();
    let is_named = |machine: &&Activation| {
        Some(&machine.site) == stored.as_ref() || name.parse() == Ok(machine_id(machine))
    };
    machines(&holder.cached.effective()?)
        .find(is_named)
        .ok_or_else(|| Error::new(Code::NotFound, "This license has no such machine."))
}
