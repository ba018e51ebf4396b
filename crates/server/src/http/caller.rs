//! Where a request comes from.

use std::{
    net::{IpAddr, Ipv4Addr, SocketAddr},
    sync::Arc,
};

use axum::{
    extract::{ConnectInfo, FromRequestParts},
    http::{Extensions, HeaderMap, request::Parts},
};
use keydesk_core::{Result, check::Query};

use crate::state::App;

const UNKNOWN: IpAddr = IpAddr::V4(Ipv4Addr::UNSPECIFIED);

#[derive(Clone, Copy)]
pub(crate) struct Caller(pub IpAddr);

impl Caller {
    /// Each trusted proxy adds its own peer to the right of `X-Forwarded-For`. Anything left of the first address that
    /// is not a trusted proxy was written by the caller, and is not believed.
    pub fn find(app: &App, headers: &HeaderMap, extensions: &Extensions) -> Self {
        let mut ip =
            extensions.get::<ConnectInfo<SocketAddr>>().map_or(UNKNOWN, |peer| peer.ip().to_canonical());
        let mut hops = headers
            .get_all("x-forwarded-for")
            .iter()
            .rev()
            .flat_map(|value| value.to_str().unwrap_or("?").rsplit(','));
        while app.options.trusted_proxies.iter().any(|proxy| proxy.contains(ip)) {
            let Some(hop) = hops.next().map(str::trim) else { break };
            // An address that cannot be read must not pass for the proxy's own, which a license may allow.
            ip = hop
                .parse()
                .or_else(|_| hop.parse::<SocketAddr>().map(|socket| socket.ip()))
                .unwrap_or(UNKNOWN)
                .to_canonical();
        }
        Self(ip)
    }

    /// Anyone on the internet can send the header, so only a neighbour that does is taken for a proxy.
    pub(super) fn notice_untrusted_proxy(self, app: &App, headers: &HeaderMap) {
        let is_near = match self.0 {
            IpAddr::V4(ip) => ip.is_loopback() || ip.is_private(),
            IpAddr::V6(ip) => ip.is_loopback() || ip.is_unique_local(),
        };
        if is_near && app.options.trusted_proxies.is_empty() && headers.contains_key("x-forwarded-for") {
            let ip = self.0;
            app.watch.warn("proxy", format!(
                "Requests come through a proxy at {ip}, so all customers seem to have that address, and one site's bad key can lock out every short key. Start the server with --trusted-proxy {ip}."
            ));
        }
    }

    pub fn of(query: &Query) -> Self {
        Self(query.ip.unwrap_or(UNKNOWN))
    }

    /// A query from this caller, which is how the server's queries always have an address.
    pub fn query(self, domain: Option<&str>, fingerprint: Option<&str>) -> Result<Query> {
        Ok(Query { ip: Some(self.0), ..Query::for_site(domain, fingerprint)? })
    }
}

impl FromRequestParts<Arc<App>> for Caller {
    type Rejection = std::convert::Infallible;

    async fn from_request_parts(parts: &mut Parts, app: &Arc<App>) -> Result<Self, Self::Rejection> {
        Ok(Self::find(app, &parts.headers, &parts.extensions))
    }
}
