//! A write by a token's holder, which an `Idempotency-Key` makes safe to send twice.

use std::sync::Arc;

use axum::{
    body::Bytes,
    extract::{FromRequest, OriginalUri, Request},
    http::{StatusCode, header},
    response::{IntoResponse, Response},
};
use keydesk_core::{
    Code, Error, Result,
    access::{Actor, Permission},
    records::RecordQuery,
};
use keydesk_store::central::StoredReply;
use serde::{Serialize, de::DeserializeOwned};
use sha2::{Digest, Sha256};

use super::{
    auth::Staff,
    failure::{Failure, Reply},
    input,
};
use crate::{state::App, transaction::Transaction};

const LONGEST_KEY: usize = 255;

pub(crate) struct WriteRequest {
    app: Arc<App>,
    staff: Staff,
    body: Bytes,
    /// The key, and a digest of the request that it came with.
    idempotency: Option<(String, String)>,
}

impl FromRequest<Arc<App>> for WriteRequest {
    type Rejection = Failure;

    async fn from_request(request: Request, app: &Arc<App>) -> Reply<Self> {
        let staff = Staff::find(app, request.headers()).await?;
        let key = request.headers().get("idempotency-key").map(|key| {
            let key = key.to_str().ok().filter(|key| (1..=LONGEST_KEY).contains(&key.len()));
            key.map(str::to_owned).ok_or_else(|| {
                Error::invalid(format!("An Idempotency-Key is 1 to {LONGEST_KEY} ASCII characters."))
            })
        });
        let path =
            request.extensions().get::<OriginalUri>().map_or(request.uri(), |original| &original.0).path();
        // A route is the same request under either of its two prefixes.
        let target =
            format!("{} {}\n", request.method(), path.replacen("/licensing/licenses", "/licenses", 1));
        let (key, body) = (key.transpose()?, input::bytes(request, app).await?);
        let idempotency = key
            .map(|key| (key, hex::encode(Sha256::new().chain_update(target).chain_update(&body).finalize())));
        Ok(Self { app: app.clone(), staff, body, idempotency })
    }
}

impl WriteRequest {
    pub fn allowed(&self, permission: Permission) -> Result<Actor> {
        self.staff.allowed(permission)
    }

    pub fn json<T: DeserializeOwned>(&self) -> Result<T> {
        input::json(&self.body)
    }

    /// Runs `work` under the write lock, and stores its reply in the same transaction as its changes. A repeat gets that
    /// reply and runs nothing. A refusal is not stored, so a corrected request may use the same key.
    pub async fn run<T: Serialize>(
        &self,
        actor: Actor,
        to_load: RecordQuery,
        work: impl AsyncFnOnce(&mut Transaction) -> Result<(StatusCode, T)>,
    ) -> Reply<Response> {
        let mut transaction = self.app.transaction(actor, to_load).await?;
        let token = self.staff.token_id();
        if let Some((key, digest)) = &self.idempotency
            && let Some(earlier) = transaction.tx.reply(token, key).await?
        {
            if earlier.request_digest != *digest {
                return Err(Error::new(
                    Code::Conflict,
                    "This Idempotency-Key came with another request. Use a new key.",
                )
                .into());
            }
            let status =
                u16::try_from(earlier.status).ok().and_then(|status| StatusCode::from_u16(status).ok());
            return Ok((
                [("idempotent-replayed", "true")],
                respond(status.unwrap_or_default(), earlier.body),
            )
                .into_response());
        }
        let (status, value) = work(&mut transaction).await?;
        let body = serde_json::to_string(&value).unwrap_or_default();
        if let Some((key, digest)) = &self.idempotency {
            let reply = StoredReply {
                request_digest: digest.clone(),
                status: status.as_u16().into(),
                body: body.clone(),
            };
            transaction.tx.save_reply(token, key, &reply, transaction.now).await?;
        }
        self.app.commit(transaction).await?;
        Ok(respond(status, body))
    }
}

fn respond(status: StatusCode, json: String) -> Response {
    (status, [(header::CONTENT_TYPE, "application/json")], json).into_response()
}
