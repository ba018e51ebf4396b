//! Requests that wait as long as their bytes move. reqwest's own `read_timeout` runs from a request's start.

use std::{convert::Infallible, time::Duration};

use bytes::Bytes;
use futures_util::stream;
use http_body_util::BodyExt;
use keydesk_core::{Code, Endpoint, Error, Result, root_cause};
use reqwest::{Body, Client, ClientBuilder, RequestBuilder, Response, header, redirect};

use crate::patience::Moved;

/// How long a peer may keep silent.
pub const SILENCE: Duration = Duration::from_secs(60);

const CONNECT_TIMEOUT: Duration = Duration::from_secs(10);
const PIECE: usize = 64 << 10;
/// What the system may have taken and not yet sent, and the slowest line on which that is waited for.
const BUFFERED: u64 = 4 << 20;
const SLOWEST_BYTES_A_SECOND: u64 = 8 << 10;

/// It follows no redirect, so that a token goes to the address that the user gave and nowhere else.
pub fn client(endpoint: &Endpoint, adjust: impl FnOnce(ClientBuilder) -> ClientBuilder) -> Result<Client> {
    let mut http = Client::builder()
        .user_agent(concat!("keydesk/", env!("CARGO_PKG_VERSION")))
        .redirect(redirect::Policy::none())
        .connect_timeout(CONNECT_TIMEOUT);
    if endpoint.is_loopback() {
        http = http.no_proxy();
    }
    if endpoint.url().scheme() == "http" {
        // Plain HTTP has no use for the system's certificates, which are slow to load and may be absent.
        http = http.tls_certs_only([]);
    }
    adjust(http)
        .build()
        .map_err(|error| Error::new(Code::Io, format!("HTTPS cannot be set up: {}.", root_cause(&error))))
}

/// The error is the cause, in a few words.
pub async fn send(request: RequestBuilder, silence: Duration) -> Result<Response, String> {
    let ((http, request), moved) = (request.build_split(), Moved::default());
    let mut request = request.map_err(cause)?;
    if let Some(mut body) =
        request.body_mut().take_if(|body| body.as_bytes().is_none_or(|all| all.len() > PIECE))
    {
        // Handed over whole, it would show no progress.
        if let Some(all) = body.as_bytes() {
            request.headers_mut().insert(header::CONTENT_LENGTH, all.len().into());
            let pieces = Vec::from_iter(all.chunks(PIECE).map(|piece| Ok::<_, Infallible>(piece.to_vec())));
            body = Body::wrap_stream(stream::iter(pieces));
        }
        let moved = moved.clone();
        let counted = body.map_frame(move |frame| {
            moved.add(frame.data_ref().map_or(0, Bytes::len));
            frame
        });
        *request.body_mut() = Some(Body::wrap(counted));
    }
    let limit = |sent: u64| silence + Duration::from_secs(sent.min(BUFFERED) / SLOWEST_BYTES_A_SECOND);
    moved.while_moving(limit, http.execute(request)).await.ok_or_else(silent)?.map_err(cause)
}

pub async fn next_chunk(response: &mut Response) -> Result<Option<Bytes>, String> {
    tokio::time::timeout(SILENCE, response.chunk()).await.map_err(|_| silent())?.map_err(cause)
}

fn cause(error: reqwest::Error) -> String {
    root_cause(&error.without_url())
}

fn silent() -> String {
    "it has stopped answering".to_owned()
}
