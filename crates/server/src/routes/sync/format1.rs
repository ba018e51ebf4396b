//! The protocol of format-1 desks.
//!
//! Such a desk checks a chain of its own kind. So each entry is put in its words as it is pulled, and hashed on from the
//! desk's own cursor. All that is stored is which entry of today's log each cursor stands for.

use axum::{
    Json,
    extract::{FromRequest, Request},
    http::{HeaderMap, header},
};
use keydesk_core::{
    Code, CommandId, Error, Result,
    access::{Actor, Permission},
    command::{Command, Envelope},
    format1::{self, Commit, Cursor, Hello},
    history::Entry,
    protocol::{DeskState, PAGE, Pull, Pulled, Push, Pushed},
    records::{Change, Record, RecordQuery},
};
use keydesk_store::{
    Journal, Tx,
    central::{Central, Position},
};
use sha2::{Digest, Sha256};

use super::push::{diverged, envelopes};
use crate::{
    desks::format1_id,
    http::{Body, Reply, Staff, State},
    state::App,
};

/// Says who the server is, and whose token this is
#[utoipa::path(get, path = "/hello", tag = "sync", security(("token" = [])), responses((status = 200, description = "For Keydesk's own desks", body = Object)))]
pub(super) async fn hello(app: State, staff: Staff) -> Reply<Json<Hello>> {
    let actor = staff.allowed(Permission::Browse)?;
    let mut tx = app.db.read().await?;
    let head = if tx.has_records().await? { tx.head(Journal::Commits).await?.seq } else { 0 };
    Ok(Json(Hello { server_id: app.identity.id.clone(), actor, head }))
}

/// Decides the commands that a desk has queued
#[utoipa::path(post, path = "/push", tag = "sync", security(("token" = [])), request_body = Object, responses((status = 200, description = "For Keydesk's own desks", body = Object)))]
pub(super) async fn push(app: State, staff: Staff, request: Request) -> Reply<Json<Pushed>> {
    let actor = staff.allowed(Permission::Browse)?;
    let Body(push) = Body::<Push<Cursor>>::from_request(request, &app).await?;
    let envelopes = envelopes(&push.commands)?;
    let mut transaction = app.transaction(actor.clone(), RecordQuery::default()).await?;
    let position = app.position_of(&mut transaction.tx, &actor, &push.cursor).await?;
    Ok(Json(app.decide_pushed(transaction, &envelopes, position.seq).await?))
}

/// Gives a page of the commit log
#[utoipa::path(post, path = "/pull", tag = "sync", security(("token" = [])), request_body = Object, responses((status = 200, description = "For Keydesk's own desks", body = Object)))]
pub(super) async fn pull(
    app: State,
    staff: Staff,
    headers: HeaderMap,
    Body(Pull { cursor, limit }): Body<Pull<Cursor>>,
) -> Reply<Json<Pulled<Commit>>> {
    let actor = staff.allowed(Permission::Browse)?;
    let mut pulled = Pulled { commits: Vec::new(), head: cursor.seq, signed: None };
    let is_behind = {
        let mut tx = app.db.read().await?;
        let position = app.position_of(&mut tx, &actor, &cursor).await?;
        position.starting || position.seq < tx.head(Journal::Commits).await?.seq
    };
    // With no limit, it only asks whether the log holds its cursor.
    if limit == 0 {
        return Ok(Json(pulled));
    }
    let served = if is_behind {
        app.serve_format1(&actor, cursor, limit.min(PAGE), &mut pulled).await
    } else {
        Ok(())
    };
    let is_paused = served.as_ref().is_err_and(|error| error.code == Code::UnsupportedProtocol);
    let agent =
        headers.get(header::USER_AGENT).and_then(|agent| agent.to_str().ok()?.strip_prefix("keydesk/"));
    let state = if is_paused { DeskState::Paused } else { DeskState::Older };
    app.note_desk(staff.token(), &format1_id(staff.token()), (agent.unwrap_or("unknown"), 1), state).await?;
    Ok(served.map(|()| Json(pulled))?)
}

impl App {
    async fn position_of(&self, tx: &mut Tx<Central>, actor: &Actor, cursor: &Cursor) -> Result<Position> {
        let is_theirs = |known: &Cursor| {
            known == cursor || (known.seq == cursor.seq && self.identity.stand_in(&known.hash) == cursor.hash)
        };
        let mut known = tx.format1_positions(cursor.seq).await?;
        known.push(Default::default());
        if let Some((_, position)) = known.iter().find(|(known, _)| is_theirs(known)) {
            return Ok(*position);
        }
        // A backup may have entries without the note that this desk has pulled them.
        known.retain(|(from, position)| {
            !position.starting && (1..=PAGE as i64).contains(&(cursor.seq - from.seq))
        });
        for (mut retraced, position) in known {
            for commit in tx.commits_after(Journal::Commits, position.seq, PAGE).await? {
                let Some(body) = worded(Some(commit.entry()?), actor) else { continue };
                retraced.append(body);
                if retraced == *cursor {
                    return Ok(Position { seq: commit.seq, starting: false });
                }
            }
        }
        Err(diverged())
    }

    async fn serve_format1(
        &self,
        actor: &Actor,
        mut cursor: Cursor,
        limit: usize,
        pulled: &mut Pulled<Commit>,
    ) -> Result<()> {
        let mut tx = self.db.write().await?;
        let (mut position, whole_after) =
            (self.position_of(&mut tx, actor, &cursor).await?, tx.whole_after().await?);
        if cursor.seq == 0 && whole_after > 0 {
            position = Position { seq: self.ensure_start(&mut tx, whole_after).await?, starting: true };
        }
        let start = tx.format1_start().await?.filter(|(seq, _)| *seq == position.seq);
        if position.seq < whole_after || (position.starting && start.is_none()) {
            let message = "This desk needs history that the server has erased or folded away. Its own changes still count; update Keydesk here to get the others'.";
            return Err(Error::new(Code::UnsupportedProtocol, message));
        }
        let (head, mut entries) = (tx.head(Journal::Commits).await?.seq, Vec::new());
        let mut left = start.filter(|_| position.starting).map_or(0, |(_, count)| count - cursor.seq);
        if position.starting {
            for body in tx.format1_start_after(cursor.seq, limit).await? {
                left -= 1;
                entries.push((
                    worded(serde_json::from_str(&body).ok(), actor),
                    Position { starting: left > 0, ..position },
                ));
            }
        }
        // An empty page would tell the desk that it has caught up.
        while !position.starting && position.seq < head && entries.iter().all(|(body, _)| body.is_none()) {
            let page = tx.commits_after(Journal::Commits, position.seq, limit).await?;
            position.seq = page.last().map_or(head, |commit| commit.seq);
            for commit in page {
                entries.push((
                    worded(Some(commit.entry()?), actor),
                    Position { seq: commit.seq, starting: false },
                ));
            }
        }
        let mut positions = Vec::new();
        let (mut bodies, places): (Vec<_>, Vec<_>) =
            entries.into_iter().filter_map(|(body, position)| Some((body?, position))).unzip();
        if !actor.role.may(Permission::SeeKeys) {
            tx.mask_pasted_keys(&mut bodies).await?;
        }
        for (body, position) in bodies.into_iter().zip(places) {
            pulled.commits.push(cursor.append(body));
            positions.push((cursor.clone(), position));
        }
        pulled.head = cursor.seq + left + head - position.seq;
        tx.save_format1_positions(positions).await?;
        tx.commit().await
    }

    /// Makes entries of the records as they are, unless there are recent enough ones. Gives the place in the log that
    /// they stand for.
    async fn ensure_start(&self, tx: &mut Tx<Central>, whole_after: i64) -> Result<i64> {
        if let Some((seq, _)) = tx.format1_start().await?.filter(|(seq, _)| *seq >= whole_after) {
            return Ok(seq);
        }
        tx.take_time().await?;
        tx.clear_format1_start().await?;
        let (head, mut after) = (tx.head(Journal::Commits).await?.seq, None);
        loop {
            let (records, next) = tx.records_after(after.as_deref(), PAGE).await?;
            let records =
                records.iter().map(|record| serde_json::from_str(record)).collect::<Result<Vec<Record>, _>>();
            let records = records.map_err(|error| Error::new(Code::Corrupt, error.to_string()))?;
            let bodies = records.into_iter().filter(format1::has_record).map(|record| {
                // The same after a restore, so that the desk does not take these entries for lost changes.
                let digest = Sha256::digest(format!("{:?}", record.id()));
                let id = CommandId(uuid::Uuid::from_bytes(std::array::from_fn(|index| digest[index])));
                let envelope = Envelope {
                    id,
                    batch: None,
                    at: self.now(),
                    reason: None,
                    command: Command::Undo { change: id },
                    first: None,
                };
                let entry = Entry::waiting(
                    envelope,
                    "As it stood when this desk joined".to_owned(),
                    &Self::operator(),
                    self.now(),
                );
                Entry { changes: vec![Change::created(record)], ..entry }.body()
            });
            tx.add_to_format1_start(head, bodies.collect()).await?;
            after = next;
            if after.is_none() {
                return Ok(head);
            }
        }
    }
}

fn worded(entry: Option<Entry>, actor: &Actor) -> Option<String> {
    format1::body(if actor.role.may(Permission::SeeKeys) {
        entry?
    } else {
        serde_json::from_str(&entry?.masked_body()).ok()?
    })
}
