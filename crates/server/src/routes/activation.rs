use std::net::SocketAddr;

use axum::{Json, extract::ConnectInfo};
use keydesk_core::{Actor, Code, Command, Error, Needs, Query, Role, StepName, Verdict, check};
use serde::Deserialize;

use crate::http::{Body, Reply, State};

#[derive(Deserialize)]
pub(super) struct SiteRequest {
    #[serde(alias = "license_key")]
    dlid: String,
    domain: Option<String>,
    fingerprint: Option<String>,
}

pub(super) async fn activate(
    app: State,
    peer: ConnectInfo<SocketAddr>,
    Body(asked): Body<SiteRequest>,
) -> Reply<Json<Verdict>> {
    change(app, peer, asked, true).await
}

pub(super) async fn deactivate(
    app: State,
    peer: ConnectInfo<SocketAddr>,
    Body(asked): Body<SiteRequest>,
) -> Reply<Json<Verdict>> {
    change(app, peer, asked, false).await
}

async fn change(
    app: State,
    peer: ConnectInfo<SocketAddr>,
    asked: SiteRequest,
    activate: bool,
) -> Reply<Json<Verdict>> {
    let query = Query {
        ip: Some(peer.ip()),
        ..Query::for_site(asked.domain.as_deref(), asked.fingerprint.as_deref())?
    };
    let actor = Actor { name: "Customer's site".to_owned(), role: Role::Support };
    let mut writing = app.writing(actor, Needs::license_named(&asked.dlid)).await?;
    let Some(license) = writing.records.license_with_key(&asked.dlid).cloned() else {
        return Err(check(None, &query, writing.now)
            .through(StepName::Key)
            .err()
            .unwrap_or_else(|| Error::invalid(""))
            .into());
    };
    let site = query.site(writing.records.holding(&license)?.tier.binding);
    let site = site.ok_or_else(|| Error::new(Code::BindingRequired, "Name the domain or the machine."))?;
    let command = match activate {
        true => Command::Activate {
            license: license.id,
            domain: query.domain.clone(),
            fingerprint: query.fingerprint.clone(),
            ip: query.ip,
            at: writing.now,
        },
        false => Command::Deactivate { license: license.id, site },
    };
    writing.execute(command, None)?;
    let verdict = check(Some(&writing.records.holding(&license)?), &query, writing.now).verdict;
    writing.commit().await?;
    Ok(Json(verdict))
}
