use std::net::SocketAddr;

use axum::{Json, extract::ConnectInfo};
use keydesk_core::{Needs, Query, Verdict, check};
use serde::Deserialize;

use crate::http::{Body, Params, Reply, State};

#[derive(Deserialize)]
pub(super) struct Validation {
    #[serde(alias = "license_key")]
    dlid: String,
    #[serde(alias = "product_id")]
    product: Option<String>,
    feature: Option<String>,
    domain: Option<String>,
    fingerprint: Option<String>,
}

pub(super) async fn by_query(
    app: State,
    peer: ConnectInfo<SocketAddr>,
    Params(asked): Params<Validation>,
) -> Reply<Json<Verdict>> {
    by_body(app, peer, Body(asked)).await
}

pub(super) async fn by_body(
    app: State,
    peer: ConnectInfo<SocketAddr>,
    Body(asked): Body<Validation>,
) -> Reply<Json<Verdict>> {
    let query = Query::for_site(asked.domain.as_deref(), asked.fingerprint.as_deref())?;
    let query =
        Query { ip: Some(peer.ip()), ..query.asking(asked.product.as_deref(), asked.feature.as_deref()) };
    let (records, now) = (app.db.read().await?.load(Needs::license_named(&asked.dlid)).await?, app.now());
    let holding =
        records.license_with_key(&asked.dlid).map(|license| records.holding(license)).transpose()?;
    if let Some(holding) = &holding {
        let site = query.site(holding.tier.binding).filter(|site| holding.seat_of(site).is_some());
        app.sightings.note(holding.license.id, site.as_ref(), now);
    }
    Ok(Json(check(holding.as_ref(), &query, now).verdict))
}
