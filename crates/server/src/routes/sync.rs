//! What desks push and pull.

use axum::{
    Json,
    extract::{DefaultBodyLimit, FromRequest, Request},
    routing::any,
};
use keydesk_core::{
    Code, Error, Result,
    access::{Actor, Permission},
    history::{Commit, Cursor},
    protocol::{Hello, Outcome, PAGE, Pull, Pulled, Push, Pushed, Receipt, Seen, VERSION},
    records::RecordQuery,
};
use keydesk_store::{Journal, Tx, central::Central};
use serde::Deserialize;
use utoipa_axum::routes;

use crate::{
    http::{Body, Failure, Params, Reply, Routes, Staff, State},
    state::App,
};

const BODY_LIMIT: usize = 32 << 20;

pub(super) fn routes() -> Routes {
    let routes = Routes::new()
        .routes(routes!(hello))
        .routes(routes!(push))
        .routes(routes!(pull))
        .routes(routes!(seen));
    let routes = Routes::new().nest(&format!("/api/v1/sync/v{VERSION}"), routes);
    routes.route("/api/v1/sync/{version}/{step}", any(unsupported)).layer(DefaultBodyLimit::max(BODY_LIMIT))
}

async fn unsupported() -> Failure {
    let message = format!(
        "This server speaks version {VERSION} of the sync protocol only. Update Keydesk on the older side."
    );
    Error::new(Code::UnsupportedProtocol, message).into()
}

/// Says who the server is, and whose token this is
#[utoipa::path(get, path = "/hello", tag = "sync", security(("token" = [])), responses((status = 200, description = "For Keydesk's own desks", body = Object)))]
async fn hello(app: State, staff: Staff) -> Reply<Json<Hello>> {
    let actor = staff.allowed(Permission::Browse)?;
    let head = app.db.read().await?.head(Journal::Commits).await?.seq;
    Ok(Json(Hello { server_id: app.identity.id.clone(), actor, head }))
}

/// Decides the commands that a desk has queued
#[utoipa::path(post, path = "/push", tag = "sync", security(("token" = [])), request_body = Object, responses((status = 200, description = "For Keydesk's own desks", body = Object)))]
async fn push(app: State, staff: Staff, request: Request) -> Reply<Json<Pushed>> {
    let actor = staff.allowed(Permission::Browse)?;
    let Body(push) = Body::<Push>::from_request(request, &app).await?;
    if push.commands.len() > PAGE {
        return Err(Error::new(Code::TooLarge, format!("A push holds {PAGE} commands at most.")).into());
    }
    let to_load = RecordQuery::of_commands(push.commands.iter().map(|envelope| &envelope.command));
    let mut transaction = app.transaction(actor.clone(), to_load).await?;
    app.check_cursor(&mut transaction.tx, &actor, &push.cursor).await?;
    let mut known = transaction
        .tx
        .receipts(&push.commands.iter().map(|envelope| envelope.id).collect::<Vec<_>>())
        .await?;
    let mut receipts = Vec::new();
    for envelope in &push.commands {
        let outcome = known.entry(envelope.id).or_insert_with(|| match transaction.execute_as(envelope) {
            Ok(Some(_)) => Outcome::Committed,
            Ok(None) => Outcome::Unchanged,
            Err(refusal) => Outcome::Refused(refusal),
        });
        receipts.push(Receipt { id: envelope.id, outcome: outcome.clone() });
    }
    transaction.tx.save_receipts(&receipts).await?;
    app.commit(transaction).await?;
    Ok(Json(Pushed { receipts }))
}

/// Gives a page of the commit log
#[utoipa::path(post, path = "/pull", tag = "sync", security(("token" = [])), request_body = Object, responses((status = 200, description = "For Keydesk's own desks", body = Object)))]
async fn pull(app: State, staff: Staff, Body(pull): Body<Pull>) -> Reply<Json<Pulled>> {
    let actor = staff.allowed(Permission::Browse)?;
    let mut tx = app.db.read().await?;
    app.check_cursor(&mut tx, &actor, &pull.cursor).await?;
    let mut commits = tx.commits_after(Journal::Commits, pull.cursor.seq, pull.limit.min(PAGE)).await?;
    if !actor.role.may(Permission::SeeKeys) {
        for commit in &mut commits {
            *commit = Commit {
                seq: commit.seq,
                hash: app.identity.stand_in(&commit.hash),
                body: commit.entry()?.masked_body(),
            };
        }
    }
    Ok(Json(Pulled { commits, head: tx.head(Journal::Commits).await?.seq }))
}

#[derive(Deserialize)]
struct After {
    after: i64,
}

/// Gives last-seen times, and the keys in use from unusually many places
#[utoipa::path(get, path = "/seen", tag = "sync", security(("token" = [])), params(("after" = i64, Query)), responses((status = 200, description = "For Keydesk's own desks", body = Object)))]
async fn seen(app: State, staff: Staff, Params(After { after }): Params<After>) -> Reply<Json<Seen>> {
    staff.allowed(Permission::Browse)?;
    let suspected_sharing = app.suspected_sharing().await?;
    let mut tx = app.db.read().await?;
    Ok(Json(Seen {
        last_seen: tx.last_seen_after(after, PAGE).await?,
        last: tx.last_seen_serial().await?,
        suspected_sharing,
    }))
}

impl App {
    async fn check_cursor(&self, tx: &mut Tx<Central>, actor: &Actor, cursor: &Cursor) -> Result<()> {
        let hash = tx.cursor_at(cursor.seq).await?.map(|own| {
            match actor.role.may(Permission::SeeKeys) || own.seq == 0 {
                true => own.hash,
                false => self.identity.stand_in(&own.hash),
            }
        });
        if hash.as_ref() == Some(&cursor.hash) {
            return Ok(());
        }
        Err(Error::new(
            Code::Diverged,
            "The server's log no longer holds what this desk last pulled. Sync again.",
        ))
    }
}
