//! Today's protocol.

use axum::{
    Json,
    extract::{FromRequest, Request},
};
use keydesk_core::{
    Code, Error, Result,
    access::{Actor, Permission},
    history::{Commit, Cursor},
    newer,
    protocol::{
        BulkSizes, DeskState, Greeting, Hello, HistoryRequest, PAGE, PROTOCOL, Pull, Pulled, Push, Pushed,
        Revoked, Seen, SnapshotPage, SnapshotRequest,
    },
    records::{Record, RecordQuery},
};
use keydesk_store::{Journal, Tx, central::Central};
use serde::Deserialize;
use serde_json::value::{RawValue, to_raw_value};

use super::push::{diverged, envelopes};
use crate::{
    activity::EPOCH,
    api_tokens::digest,
    http::{Body, Params, Reply, Staff, State},
};

const SNAPSHOT_PAGE: usize = 5000;

/// Exchanges versions, and says who the server is and whose token this is
#[utoipa::path(post, path = "/hello", tag = "sync", security(("token" = [])), request_body = Object, responses((status = 200, description = "For Keydesk's own desks", body = Object)))]
pub(super) async fn hello(app: State, request: Request) -> Reply<Json<Hello>> {
    let (token, revoked) = match Staff::find(&app, request.headers()).await {
        Ok(staff) => (staff.token().clone(), None),
        Err(unknown) => {
            let presented = Staff::credential(request.headers(), &["bearer", "token"]).unwrap_or_default();
            let (token, remove_copy) =
                app.db.read().await?.revoked_api_token(&digest(presented)).await?.ok_or(unknown)?;
            (token, Some(Revoked { remove_copy }))
        }
    };
    token.role.require(Permission::Browse)?;
    let Body(desk) = Body::<Greeting>::from_request(request, &app).await?;
    let state = match revoked {
        Some(_) => desk.removed_copy.then_some(DeskState::RemovedCopy),
        None if newer::features().iter().all(|feature| desk.features.contains(feature)) => {
            Some(DeskState::Current)
        }
        None => Some(DeskState::Older),
    };
    if let Some(state) = state {
        app.note_desk(&token, &desk.desk, (&desk.version, PROTOCOL), state).await?;
    }
    let mut tx = app.db.read().await?;
    let older = tx.head(Journal::Commits).await?.seq - i64::from(app.options.recent_entries);
    Ok(Json(Hello {
        server_id: app.identity.id.clone(),
        actor: Actor { name: token.name, role: token.role },
        version: newer::VERSION.to_owned(),
        features: newer::features(),
        public_key: app.identity.public_key()?.to_hex(),
        is_empty: !tx.has_records().await?,
        start: if desk.is_new && revoked.is_none() {
            tx.cursor_through(older).await?
        } else {
            Cursor::default()
        },
        revoked,
    }))
}

/// Decides the commands that a desk has queued
#[utoipa::path(post, path = "/push", tag = "sync", security(("token" = [])), request_body = Object, responses((status = 200, description = "For Keydesk's own desks", body = Object)))]
pub(super) async fn push(app: State, staff: Staff, request: Request) -> Reply<Json<Pushed>> {
    let actor = staff.allowed(Permission::Browse)?;
    let Body(push) = Body::<Push>::from_request(request, &app).await?;
    let envelopes = envelopes(&push.commands)?;
    let mut transaction = app.transaction(actor, RecordQuery::default()).await?;
    require_held(&mut transaction.tx, &push.cursor).await?;
    Ok(Json(app.decide_pushed(transaction, &envelopes, push.cursor.seq).await?))
}

/// Gives a page of the log
#[utoipa::path(post, path = "/pull", tag = "sync", security(("token" = [])), request_body = Object, responses((status = 200, description = "For Keydesk's own desks", body = Object)))]
pub(super) async fn pull(app: State, staff: Staff, Body(pull): Body<Pull>) -> Reply<Json<Pulled>> {
    let actor = staff.allowed(Permission::Browse)?;
    let mut tx = app.db.read().await?;
    require_held(&mut tx, &pull.cursor).await?;
    let commits = tx.commits_after(Journal::Commits, pull.cursor.seq, pull.limit.min(PAGE)).await?;
    let (head, signed) = (tx.head(Journal::Commits).await?.seq, tx.signed_head().await?);
    Ok(Json(Pulled { commits: shown_to(&mut tx, &actor, commits).await?, head, signed }))
}

/// Gives a page of the records
#[utoipa::path(post, path = "/snapshot", tag = "sync", security(("token" = [])), request_body = Object, responses((status = 200, description = "For Keydesk's own desks", body = Object)))]
pub(super) async fn snapshot(
    app: State,
    staff: Staff,
    Body(request): Body<SnapshotRequest>,
) -> Reply<Json<SnapshotPage>> {
    let is_masked = !staff.allowed(Permission::Browse)?.role.may(Permission::SeeKeys);
    let mut tx = app.db.read().await?;
    let (head, after) = match request.after {
        Some((head, after)) => require_held(&mut tx, &head).await.map(|()| (head, Some(after)))?,
        None => (tx.head(Journal::Commits).await?, None),
    };
    let (mut records, next) = tx.records_after(after.as_deref(), SNAPSHOT_PAGE).await?;
    if is_masked {
        tx.mask_pasted_keys(&mut records).await?;
    }
    let shown = |json: String| match is_masked {
        true => to_raw_value(&serde_json::from_str::<Record>(&json)?.masked()),
        false => RawValue::from_string(json),
    };
    let records = records.into_iter().map(shown).collect::<Result<_, _>>();
    let records =
        records.map_err(|error| Error::new(Code::Corrupt, format!("A record cannot be read: {error}.")))?;
    Ok(Json(SnapshotPage { head, records, next }))
}

/// Gives older entries, newest first
#[utoipa::path(post, path = "/history", tag = "sync", security(("token" = [])), request_body = Object, responses((status = 200, description = "For Keydesk's own desks", body = Object)))]
pub(super) async fn history(
    app: State,
    staff: Staff,
    Body(request): Body<HistoryRequest>,
) -> Reply<Json<Vec<Commit>>> {
    let actor = staff.allowed(Permission::Browse)?;
    let HistoryRequest { before, filter, limit } = request;
    let mut tx = app.db.read().await?;
    let commits = tx.commits_before(Journal::Commits, before, &filter, limit.min(PAGE)).await?;
    Ok(Json(shown_to(&mut tx, &actor, commits).await?))
}

/// Says how many licenses each bulk change is about
#[utoipa::path(post, path = "/bulk-sizes", tag = "sync", security(("token" = [])), request_body = Object, responses((status = 200, description = "For Keydesk's own desks", body = Object)))]
pub(super) async fn bulk_sizes(
    app: State,
    staff: Staff,
    Body(BulkSizes { batches }): Body<BulkSizes>,
) -> Reply<Json<Vec<i64>>> {
    staff.allowed(Permission::Browse)?;
    Ok(Json(app.db.read().await?.bulk_sizes(Journal::Commits, &batches[..batches.len().min(PAGE)]).await?))
}

#[derive(Deserialize)]
pub(super) struct After {
    after: i64,
}

/// Gives last-seen times, and the keys in use from unusually many places
#[utoipa::path(get, path = "/seen", tag = "sync", security(("token" = [])), params(("after" = i64, Query)), responses((status = 200, description = "For Keydesk's own desks", body = Object)))]
pub(super) async fn seen(
    app: State,
    staff: Staff,
    Params(After { after }): Params<After>,
) -> Reply<Json<Seen>> {
    staff.allowed(Permission::Browse)?;
    let suspected_sharing = app.suspected_sharing().await?;
    let mut tx = app.db.read().await?;
    Ok(Json(Seen {
        last_seen: tx.last_seen_after(after, PAGE).await?,
        last: tx.last_seen_serial().await?,
        epoch: tx.meta(EPOCH).await?,
        suspected_sharing,
    }))
}

async fn require_held(tx: &mut Tx<Central>, cursor: &Cursor) -> Result<()> {
    if tx.log_holds(cursor).await? { Ok(()) } else { Err(diverged()) }
}

async fn shown_to(tx: &mut Tx<Central>, actor: &Actor, commits: Vec<Commit>) -> Result<Vec<Commit>> {
    if actor.role.may(Permission::SeeKeys) {
        return Ok(commits);
    }
    let mut bodies =
        commits.iter().map(|commit| Ok(commit.entry()?.masked_body())).collect::<Result<Vec<_>>>()?;
    tx.mask_pasted_keys(&mut bodies).await?;
    Ok(commits.into_iter().zip(bodies).map(|(commit, body)| commit.withholding(body)).collect())
}
