//! An address that tokens or license keys may be sent to.

use std::str::FromStr;

use url::{Host, Url};

use crate::{Error, Result, text};

const LIMIT: usize = 2000;

/// https, or http on loopback.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Endpoint(Url);

impl FromStr for Endpoint {
    type Err = Error;

    fn from_str(input: &str) -> Result<Self> {
        text::within(input, LIMIT, "A web address")?;
        let url = Url::parse(input.trim()).ok().filter(|url| ["http", "https"].contains(&url.scheme()));
        let malformed = || {
            format!(
                "{} is not a web address. Write it like https://licensing.example.com.",
                text::quoted(input)
            )
        };
        let endpoint = Self(url.ok_or_else(|| Error::invalid(malformed()))?);
        if !endpoint.0.username().is_empty() || endpoint.0.password().is_some() {
            return Err(Error::invalid("Give the address without a user name or password."));
        }
        if endpoint.0.scheme() == "http" && !endpoint.is_loopback() {
            return Err(Error::invalid(
                "Plain http would show secrets to the network. Use https, or http on this computer only.",
            ));
        }
        Ok(endpoint)
    }
}

impl Endpoint {
    pub fn url(&self) -> &Url {
        &self.0
    }

    /// The address without its trailing slash, to put paths after.
    pub fn base(&self) -> Result<&str> {
        if self.0.query().is_some() || self.0.fragment().is_some() {
            return Err(Error::invalid("Give the server's address alone, without a query."));
        }
        Ok(self.0.as_str().trim_end_matches('/'))
    }

    pub fn is_loopback(&self) -> bool {
        match self.0.host() {
            Some(Host::Domain(name)) => name == "localhost",
            Some(Host::Ipv4(ip)) => ip.is_loopback(),
            Some(Host::Ipv6(ip)) => ip.is_loopback(),
            None => false,
        }
    }
}
