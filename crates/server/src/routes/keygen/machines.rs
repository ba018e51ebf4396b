use axum::{http::StatusCode, response::IntoResponse};
use keydesk_core::{
    AtField, Code, Error, Fingerprint, Result, Site, check::Query, newer::NewerFields, seat::Activation,
};
use serde_json::{Value, json};

use super::{
    auth::Holder,
    errors::Answer,
    json_api::{Id, document},
    licenses::Limit,
    resources::{machine_id, machines},
};
use crate::http::{Body, Params, Reply, Segments, State};

/// Lists the license's machines
#[utoipa::path(get, path = "/licenses/{id}/machines", tag = "keygen", security(("license" = [])), params(("limit" = Option<usize>, Query)),
    responses((status = 200, description = "Machines", body = Object, content_type = "application/vnd.api+json")))]
pub(super) async fn list(
    app: State,
    holder: Holder,
    path: Reply<Segments<Id>>,
    limit: Reply<Params<Limit>>,
) -> Answer {
    holder.must_be(&path?.0.id)?;
    limit?.0.list(machines(&holder.cached.effective()?).map(|machine| app.keygen_machine(machine)))
}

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
    if holder.cached.effective()?.seat_of(&site).is_some() {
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
            newer: NewerFields::default(),
        },
    };
    Ok(document(StatusCode::CREATED, &json!({ "data": app.keygen_machine(&machine) })))
}

/// Gives a machine, by its id or fingerprint
#[utoipa::path(get, path = "/machines/{id}", tag = "keygen", security(("license" = [])),
    responses((status = 200, description = "A machine", body = Object, content_type = "application/vnd.api+json")))]
pub(super) async fn read(app: State, holder: Holder, path: Reply<Segments<Id>>) -> Answer {
    Ok(document(StatusCode::OK, &json!({ "data": app.keygen_machine(named(&holder, &path?.0.id)?) })))
}

/// Deactivates a machine, by its id or fingerprint
#[utoipa::path(delete, path = "/machines/{id}", tag = "keygen", security(("license" = [])), responses((status = 204, description = "Deactivated")))]
pub(super) async fn delete(app: State, holder: Holder, path: Reply<Segments<Id>>) -> Answer {
    let fingerprint = named(&holder, &path?.0.id)?.site.to_string().parse()?;
    app.change_seat(holder.key(), &Query { fingerprint: Some(fingerprint), ..holder.query.clone() }, false)
        .await?;
    Ok(StatusCode::NO_CONTENT.into_response())
}

fn named<'a>(holder: &'a Holder, name: &str) -> Result<&'a Activation> {
    let stored =
        name.parse().map(|name| holder.cached.entry.license.stored_site(&Site::Fingerprint(name))).ok();
    let is_named = |machine: &&Activation| {
        Some(&machine.site) == stored.as_ref() || name.parse() == Ok(machine_id(machine))
    };
    machines(&holder.cached.effective()?)
        .find(is_named)
        .ok_or_else(|| Error::new(Code::NotFound, "This license has no such machine."))
}
