//! What makes a write that came with an `Idempotency-Key` safe to send twice.

use axum::{
    http::{StatusCode, header},
    response::{IntoResponse, Response},
};
use keydesk_core::{Code, Error, Result, Time};
use keydesk_store::{
    Tx,
    central::{Central, StoredReply},
};
use serde::Serialize;

#[derive(Clone)]
pub(crate) struct IdempotencyKey {
    pub token: String,
    pub key: String,
    pub request_digest: String,
}

pub(crate) struct Answer {
    status: StatusCode,
    json: String,
    is_replayed: bool,
}

impl IdempotencyKey {
    /// What it was answered before, or the refusal of a key that came with another request.
    pub async fn earlier(key: Option<&Self>, tx: &mut Tx<Central>) -> Result<Option<Result<Answer>>> {
        let Some(Self { token, key, request_digest }) = key else { return Ok(None) };
        Ok(tx.reply(token, key).await?.map(|earlier| {
            if earlier.request_digest != *request_digest {
                return Err(Error::new(
                    Code::Conflict,
                    "This Idempotency-Key came with another request. Use a new key.",
                ));
            }
            let status =
                u16::try_from(earlier.status).ok().and_then(|status| StatusCode::from_u16(status).ok());
            Ok(Answer { status: status.unwrap_or_default(), json: earlier.body, is_replayed: true })
        }))
    }

    /// Makes the answer, and stores it in the same transaction as the request's changes.
    pub async fn answer(
        key: Option<&Self>,
        tx: &mut Tx<Central>,
        (status, value): (StatusCode, impl Serialize),
        now: Time,
    ) -> Result<Answer> {
        let json = serde_json::to_string(&value).unwrap_or_default();
        if let Some(Self { token, key, request_digest }) = key {
            let reply = StoredReply {
                request_digest: request_digest.clone(),
                status: status.as_u16().into(),
                body: json.clone(),
            };
            tx.save_reply(token, key, &reply, now).await?;
        }
        Ok(Answer { status, json, is_replayed: false })
    }
}

impl IntoResponse for Answer {
    fn into_response(self) -> Response {
        let replayed = self.is_replayed.then_some([("idempotent-replayed", "true")]);
        (self.status, replayed, [(header::CONTENT_TYPE, "application/json")], self.json).into_response()
    }
}
