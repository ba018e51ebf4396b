//! A write by a token's holder, which an `Idempotency-Key` makes safe to send twice.

use std::sync::Arc;

use axum::{
    body::Bytes,
    extract::{FromRequest, OriginalUri, Request},
    http::StatusCode,
    response::{IntoResponse, Response},
};
use keydesk_core::{
    Error, Result,
    access::{Actor, Permission},
    records::RecordQuery,
};
use serde::{Serialize, de::DeserializeOwned};
use sha2::{Digest, Sha256};

use super::{
    auth::Staff,
    failure::{Failure, Reply},
    input,
};
use crate::{idempotency::IdempotencyKey, state::App, transaction::Transaction};

const LONGEST_KEY: usize = 255;

pub(crate) struct WriteRequest {
    app: Arc<App>,
    staff: Staff,
    body: Bytes,
    pub idempotency: Option<IdempotencyKey>,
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
        let idempotency = key.map(|key| IdempotencyKey {
            token: staff.token_id().to_owned(),
            key,
            request_digest: hex::encode(Sha256::new().chain_update(target).chain_update(&body).finalize()),
        });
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
        let (mut transaction, key) = (self.app.transaction(actor, to_load).await?, self.idempotency.as_ref());
        if let Some(earlier) = IdempotencyKey::earlier(key, &mut transaction.tx).await? {
            return Ok(earlier?.into_response());
        }
        let done = work(&mut transaction).await?;
        let answer = IdempotencyKey::answer(key, &mut transaction.tx, done, transaction.now).await?;
        self.app.commit(transaction).await?;
        Ok(answer.into_response())
    }
}
