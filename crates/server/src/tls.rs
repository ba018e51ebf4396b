//! HTTPS with a certificate that the server gets and renews by itself, through ACME's TLS-ALPN challenge.

use std::{sync::Arc, time::Duration};

use futures_util::StreamExt;
use keydesk_core::{Code, Error, Result};
use keydesk_store::create_private_folder;
use rustls_acme::{AcmeConfig, EventOk, caches::DirCache, is_tls_alpn_challenge};
use rustls_platform_verifier::ConfigVerifierExt;
use tokio::{io::AsyncWriteExt, net::TcpStream};
use tokio_rustls::{
    LazyConfigAcceptor,
    rustls::{ClientConfig, ServerConfig},
    server::TlsStream,
};

use crate::{options::Tls, state::App};

const HANDSHAKE_TIMEOUT: Duration = Duration::from_secs(20);
const SUBJECT: &str = "certificate";

#[derive(Clone)]
pub(crate) struct Acceptor {
    usual: Arc<ServerConfig>,
    challenge: Arc<ServerConfig>,
}

impl Acceptor {
    /// With the work of keeping the certificate, which never ends.
    pub fn new(app: Arc<App>, tls: &Tls) -> Result<(Self, impl Future<Output = ()> + use<>)> {
        let client = ClientConfig::with_platform_verifier().map_err(|error| {
            Error::new(
                Code::Io,
                format!("HTTPS cannot be set up: {error}. Install the system's CA certificates."),
            )
        })?;
        let folder = app.options.data.join("tls");
        create_private_folder(&folder)?;
        let config = AcmeConfig::new_with_client_config(&tls.domains, Arc::new(client));
        let mut state = config.directory(&tls.acme_url).cache(DirCache::new(folder)).state();
        let acceptor =
            Self { usual: state.default_rustls_config(), challenge: state.challenge_rustls_config() };
        let domains = tls.domains.join(", ");
        let keeping = async move {
            while let Some(event) = state.next().await {
                match event {
                    Ok(EventOk::DeployedNewCert | EventOk::DeployedCachedCert) => {
                        app.watch.warnings().remove(SUBJECT);
                        tracing::info!(domains, "the certificate is in use");
                    }
                    Ok(EventOk::CertCacheStore | EventOk::AccountCacheStore) => {}
                    Err(error) => app.watch.warn(SUBJECT, format!(
                        "No new certificate for {domains} yet. Check that the name leads to this machine, and that port 443 there reaches the server. It keeps trying. The cause: {error}"
                    )),
                }
            }
        };
        Ok((acceptor, keeping))
    }

    /// `None` for the authority's challenge, and for a handshake that fails.
    pub async fn accept(&self, stream: TcpStream) -> Option<TlsStream<TcpStream>> {
        let handshake = async {
            let start = LazyConfigAcceptor::new(Default::default(), stream).await.ok()?;
            if !is_tls_alpn_challenge(&start.client_hello()) {
                return start.into_stream(self.usual.clone()).await.ok();
            }
            start.into_stream(self.challenge.clone()).await.ok()?.shutdown().await.ok();
            None
        };
        tokio::time::timeout(HANDSHAKE_TIMEOUT, handshake).await.ok()?
    }
}
