//! What desks push and pull.

use std::sync::Arc;

use axum::{
    Json, Router,
    extract::DefaultBodyLimit,
    routing::{get, post},
};
use keydesk_core::{
    Actor, Code, Commit, Cursor, Error, Needs, Permission, Result,
    protocol::{Hello, Outcome, PAGE, Pull, Pulled, Push, Pushed, Receipt, Seen, VERSION},
};
use keydesk_store::{Journal, Tx};
use serde::Deserialize;

use crate::{
    app::App,
    http::{Body, Failure, Params, Reply, Staff, State},
};

const BODY_LIMIT: usize = 32 << 20;

pub(super) fn routes() -> Router<Arc<App>> {
    let current = Router::new()
        .route("/hello", get(hello))
        .route("/push", post(push))
        .route("/pull", post(pull))
        .route("/seen", get(seen));
    let unsupported = format!(
        "This server speaks version {VERSION} of the sync protocol only. Update Keydesk on the older side."
    );
    let unsupported = async move || Failure::from(Error::new(Code::UnsupportedProtocol, unsupported));
    Router::new()
        .nest(&format!("/v{VERSION}"), current)
        .fallback(unsupported)
        .layer(DefaultBodyLimit::max(BODY_LIMIT))
}

async fn hello(app: State, staff: Staff) -> Reply<Json<Hello>> {
    let actor = staff.allowed(Permission::Browse)?;
    let head = app.db.read().await?.head(Journal::Commits).await?.seq;
    Ok(Json(Hello { server_id: app.identity.id.clone(), actor, head }))
}

async fn push(app: State, staff: Staff, Body(push): Body<Push>) -> Reply<Json<Pushed>> {
    let actor = staff.allowed(Permission::Browse)?;
    if push.commands.len() > PAGE {
        return Err(Error::new(Code::TooLarge, format!("A push holds {PAGE} commands at most.")).into());
    }
    let needs = Needs::of_commands(push.commands.iter().map(|envelope| &envelope.command));
    let mut writing = app.writing(actor.clone(), needs).await?;
    app.check_cursor(&mut writing.tx, &actor, &push.cursor).await?;
    let mut known =
        writing.tx.receipts(&push.commands.iter().map(|envelope| envelope.id).collect::<Vec<_>>()).await?;
    let mut receipts = Vec::new();
    for envelope in &push.commands {
        let outcome = known.entry(envelope.id).or_insert_with(|| match writing.execute_as(envelope) {
            Ok(true) => Outcome::Committed,
            Ok(false) => Outcome::Unchanged,
            Err(refusal) => Outcome::Refused(refusal),
        });
        receipts.push(Receipt { id: envelope.id, outcome: outcome.clone() });
    }
    writing.tx.save_receipts(&receipts).await?;
    writing.commit().await?;
    Ok(Json(Pushed { receipts }))
}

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

async fn seen(app: State, staff: Staff, Params(After { after }): Params<After>) -> Reply<Json<Seen>> {
    staff.allowed(Permission::Browse)?;
    let mut tx = app.db.read().await?;
    Ok(Json(Seen { sightings: tx.sightings_after(after, PAGE).await?, last: tx.last_sighting().await? }))
}

impl App {
    async fn check_cursor(&self, tx: &mut Tx, actor: &Actor, cursor: &Cursor) -> Result<()> {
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
