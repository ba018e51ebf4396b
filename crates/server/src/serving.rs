//! Accepting connections, and stopping without dropping a request.

use std::{net::SocketAddr, time::Duration};

use axum::{Router, extract::ConnectInfo};
use hyper::{
    server::conn::http1,
    service::{Service, service_fn},
};
use hyper_util::{
    rt::{TokioIo, TokioTimer},
    service::TowerToHyperService,
};
use keydesk_core::Result;
use tokio::{
    io::{AsyncRead, AsyncWrite},
    net::TcpListener,
    sync::watch,
};

use crate::{folder::mark_in_use, server::Server, tls::Acceptor};

/// For a request's headers to arrive, and so also for an idle connection's next request.
const HEADER_TIMEOUT: Duration = Duration::from_secs(75);
const LARGEST_HEAD: usize = 64 << 10;

impl Server {
    /// Serves until `shutdown` resolves, then finishes the requests under way and writes what is buffered.
    pub async fn serve(self, listener: TcpListener, shutdown: impl Future<Output = ()>) -> Result<()> {
        let _in_use = mark_in_use(&self.0.options)?;
        let (router, (stop, stopping)) = (self.router(), watch::channel(()));
        let tls = self.0.options.tls.as_ref().map(|tls| Acceptor::new(self.0.clone(), tls));
        let ((tls, keeping), mut jobs) = (tls.transpose()?.unzip(), self.0.start_jobs());
        keeping.map(|keeping| jobs.spawn(keeping));
        let accepting = async move {
            loop {
                match listener.accept().await {
                    Ok((stream, peer)) => {
                        stream.set_nodelay(true).ok();
                        let (tls, router, stopping) = (tls.clone(), router.clone(), stopping.clone());
                        tokio::spawn(async move {
                            let Some(tls) = tls else {
                                return converse(stream, peer, router, stopping).await;
                            };
                            if let Some(stream) = tls.accept(stream).await {
                                converse(stream, peer, router, stopping).await;
                            }
                        });
                    }
                    Err(error) => {
                        // Out of file descriptors, most likely; connections that end will free some.
                        tracing::error!("a connection could not be accepted: {error}");
                        tokio::time::sleep(Duration::from_millis(200)).await;
                    }
                }
            }
        };
        tokio::select! { () = accepting => {}, () = shutdown => {} }

        tracing::info!("stopping");
        stop.send_replace(());
        tokio::time::timeout(self.0.options.request_timeout, stop.closed()).await.ok();
        drop(jobs);
        self.close().await;
        Ok(())
    }
}

async fn converse(
    stream: impl AsyncRead + AsyncWrite + Unpin,
    peer: SocketAddr,
    router: Router,
    mut stopping: watch::Receiver<()>,
) {
    let routes = TowerToHyperService::new(router);
    let service = service_fn(|mut request| {
        request.extensions_mut().insert(ConnectInfo(peer));
        routes.call(request)
    });
    let mut http = http1::Builder::new();
    http.timer(TokioTimer::new()).header_read_timeout(HEADER_TIMEOUT).max_buf_size(LARGEST_HEAD);
    let mut connection = std::pin::pin!(http.serve_connection(TokioIo::new(stream), service));
    // A connection that breaks is the peer's affair, so its error is not logged.
    tokio::select! {
        _ = connection.as_mut() => return,
        _ = stopping.changed() => connection.as_mut().graceful_shutdown(),
    }
    connection.await.ok();
}
