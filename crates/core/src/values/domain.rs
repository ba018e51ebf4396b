//! Site names, and the patterns that allow them.

use std::{net::IpAddr, str::FromStr};

use url::{Host, Url};

use super::checked_string::checked_string;
use crate::{Code, Error, Result, text};

const INPUT_LIMIT: usize = 4096;

/// How a name starts and ends where that proves it to be no live site. These hosts give live sites names like
/// `live-shop.pantheonsite.io` and `shop.kinsta.cloud`.
const STAGING_HOSTS: [(&str, &str); 12] = [
    ("", ".localhost"),
    ("", ".test"),
    ("", ".local"),
    ("", ".ddev.site"),
    ("", ".lndo.site"),
    ("", ".flywheelstaging.com"),
    ("", ".staging.wpengine.com"),
    ("dev-", ".pantheonsite.io"),
    ("test-", ".pantheonsite.io"),
    ("staging-", ".kinsta.cloud"),
    ("stg-", ".kinsta.cloud"),
    ("staging-", ".kinsta.com"),
];

checked_string!(
    /// A host name in ASCII and lower case without `www.`, or an IP address.
    Domain
);
checked_string!(
    /// `*`, `*.example.com` or one domain.
    DomainPattern
);

impl FromStr for Domain {
    type Err = Error;

    fn from_str(input: &str) -> Result<Self> {
        short_enough(input)?;
        host(input).map(|name| Self(without_www(name))).ok_or_else(|| {
            let hint = if input.contains('*') {
                "A wildcard belongs in the allowed domains; name one site here."
            } else {
                "Write it like shop.example.com, or paste the site's address."
            };
            Error::new(Code::InvalidDomain, format!("{} is not a domain. {hint}", text::quoted(input)))
        })
    }
}

fn short_enough(input: &str) -> Result<()> {
    text::within(input, INPUT_LIMIT, "A site's address")
        .map_err(|error| Error { code: Code::InvalidDomain, ..error })
}

fn host(input: &str) -> Option<String> {
    if is_plain_name(input) {
        return Some(input.to_owned());
    }
    let visible = text::without_invisibles(input);
    let address = visible.trim();
    // The URL parser would drop a line break and join two sites into one name.
    if address.contains(char::is_control) {
        return None;
    }
    if let Ok(ip) = address.parse::<IpAddr>() {
        return Some(ip.to_canonical().to_string());
    }
    let is_scheme = |word: &str| word.chars().all(|c| c.is_ascii_alphanumeric() || "+-".contains(c));
    let rest =
        address.split_once("://").filter(|(scheme, _)| is_scheme(scheme)).map_or(address, |(_, rest)| rest);
    match Url::parse(&format!("http://{rest}")).ok()?.host()? {
        // The URL parser also reads "12345" and "1.2" as addresses; nobody means a site by those.
        Host::Ipv4(ip) => Some(ip.to_string()).filter(|dotted| rest.contains(dotted)),
        Host::Ipv6(ip) => Some(ip.to_canonical().to_string()),
        Host::Domain(name) => {
            let name = name.strip_suffix('.').unwrap_or(name);
            is_name(name).then(|| name.to_owned())
        }
    }
}

fn is_name(name: &str) -> bool {
    let is_label = |label: &[u8]| {
        (1..=63).contains(&label.len())
            && label.iter().all(|c| matches!(c, b'a'..=b'z' | b'0'..=b'9' | b'-' | b'_'))
    };
    name.len() <= 253 && name.as_bytes().split(|c| *c == b'.').all(is_label)
}

/// A name that the URL parser would give back as it is: no Punycode to check, and no number at its end.
fn is_plain_name(name: &str) -> bool {
    let last = name.rsplit('.').next().unwrap_or(name);
    is_name(name) && !name.contains("xn--") && last.starts_with(|c: char| c.is_ascii_lowercase())
}

/// `www.com` and `www.co.uk` are sites in their own right.
fn without_www(name: String) -> String {
    match name.strip_prefix("www.") {
        Some(rest) if rest == "localhost" || !is_public_suffix(rest) => rest.to_owned(),
        _ => name,
    }
}

fn is_public_suffix(name: &str) -> bool {
    psl::domain_str(name).is_none()
}

/// Also with a number, like `staging2` or `dev-01`.
fn is_staging_word(word: &str) -> bool {
    ["staging", "stage", "dev", "test"]
        .contains(&word.trim_end_matches(|c: char| c.is_ascii_digit()).trim_end_matches('-'))
}

/// Whether `address` is that of a copy in a folder like `/staging/`, which shares the live site's domain and seat.
pub fn is_staging_folder(address: &str) -> bool {
    let address = address.trim().to_lowercase();
    let rest = address.split_once("://").map_or(address.as_str(), |(_, rest)| rest);
    rest.split(['?', '#']).next().unwrap_or_default().split('/').skip(1).any(is_staging_word)
}

impl Domain {
    /// Development sites take no seat, so that nobody pays for a staging copy.
    pub fn is_development(&self) -> bool {
        match self.0.parse::<IpAddr>() {
            Ok(IpAddr::V4(ip)) => ip.is_loopback() || ip.is_private() || ip.is_link_local(),
            Ok(IpAddr::V6(ip)) => ip.is_loopback() || ip.is_unique_local() || ip.is_unicast_link_local(),
            Err(_) => match self.0.split_once('.') {
                None => self.0 == "localhost",
                Some((first, rest)) => {
                    let is_hosts_own =
                        |(start, host): &(&str, &str)| first.starts_with(start) && self.0.ends_with(host);
                    STAGING_HOSTS.iter().any(is_hosts_own)
                        || (is_staging_word(first) && !is_public_suffix(rest))
                }
            },
        }
    }

    /// Only one `www.` is dropped, so a stored name may still start with one.
    pub(crate) fn validate_stored(&self) -> Result<()> {
        Self(self.0.trim_start_matches("www.").to_owned()).validate()
    }
}

impl FromStr for DomainPattern {
    type Err = Error;

    fn from_str(input: &str) -> Result<Self> {
        short_enough(input)?;
        let pattern = input.trim();
        if pattern == "*" {
            return Ok(Self(pattern.to_owned()));
        }
        let refused = |why: &str| Error::new(Code::InvalidDomain, format!("{} {why}", text::quoted(input)));
        let malformed = || refused("is not a domain pattern. Write example.com, *.example.com or *.");
        let Some(base) = pattern.strip_prefix("*.") else {
            return host(pattern).map(|name| Self(without_www(name))).ok_or_else(malformed);
        };
        let base = host(base).filter(|name| name.parse::<IpAddr>().is_err()).ok_or_else(malformed)?;
        if is_public_suffix(&base) {
            return Err(refused(
                "would allow everyone's sites. Name the customer's own domain, like *.example.com.",
            ));
        }
        Ok(Self(format!("*.{base}")))
    }
}

impl DomainPattern {
    pub(crate) fn validate_stored(&self) -> Result<()> {
        self.validate().or_else(|error| Domain(self.0.clone()).validate_stored().map_err(|_| error))
    }

    pub fn matches(&self, domain: &Domain) -> bool {
        match self.0.strip_prefix("*.") {
            Some(base) => {
                domain.0.strip_suffix(base).is_some_and(|rest| rest.is_empty() || rest.ends_with('.'))
            }
            None => self.matches_all() || self.0 == domain.0,
        }
    }

    pub fn matches_all(&self) -> bool {
        self.0 == "*"
    }
}
