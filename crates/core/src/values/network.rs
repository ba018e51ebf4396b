//! Allowed addresses.

use std::{net::IpAddr, str::FromStr};

use ipnet::IpNet;

use super::checked_string::checked_string;
use crate::{Error, Result, text};

checked_string!(
    /// One IP address or a CIDR range.
    Network
);

impl FromStr for Network {
    type Err = Error;

    fn from_str(input: &str) -> Result<Self> {
        let range = input.trim().parse::<IpNet>().map(|range| range.trunc().to_string());
        range.or_else(|_| parse_ip(input).map(|ip| ip.to_string())).map(Self).map_err(|_| {
            Error::invalid(format!(
                "{} is not an IP address or range. Write it like 203.0.113.7 or 203.0.113.0/24.",
                text::quoted(input)
            ))
        })
    }
}

impl Network {
    pub fn contains(&self, ip: IpAddr) -> bool {
        // A dual-stack listener reports IPv4 callers as ::ffff:a.b.c.d.
        let ip = ip.to_canonical();
        self.0.parse::<IpNet>().map_or_else(|_| self.0.parse() == Ok(ip), |range| range.contains(&ip))
    }
}

pub fn parse_ip(input: &str) -> Result<IpAddr> {
    input.trim().parse::<IpAddr>().map(|ip| ip.to_canonical()).map_err(|_| {
        Error::invalid(format!("{} is not an IP address. Write it like 203.0.113.7.", text::quoted(input)))
    })
}
