//! The question that a check answers.

use std::{collections::BTreeMap, net::IpAddr};

use crate::{
    AtField, Binding, Domain, Fingerprint, Result, Site, Time, license::License, seat::Heartbeats, text,
};

/// What is being asked. Whatever is left out is not checked.
#[derive(Debug, Clone, Default)]
pub struct Query {
    pub product: Option<String>,
    pub feature: Option<String>,
    pub domain: Option<Domain>,
    pub fingerprint: Option<Fingerprint>,
    /// The server always knows this; on a desk it may be left out.
    pub ip: Option<IpAddr>,
    pub meter: Option<String>,
    /// What each meter has used in its present window; `None` on a desk that cannot ask the server.
    pub usage: Option<BTreeMap<String, i64>>,
    /// Empty on a desk, which takes every machine for alive.
    pub heartbeats: Heartbeats,
    /// For a download, the release's date.
    pub released_at: Option<Time>,
}

impl Query {
    pub(super) fn used(&self, meter: &str) -> Option<i64> {
        self.usage.as_ref().map(|usage| usage.get(meter).copied().unwrap_or(0))
    }

    /// From text as a form, a flag or a query string gives it: blank is not given.
    pub fn for_site(domain: Option<&str>, fingerprint: Option<&str>) -> Result<Self> {
        Ok(Self {
            domain: text::given(domain).map(str::parse).transpose().at("domain")?,
            fingerprint: text::given(fingerprint).map(str::parse).transpose().at("fingerprint")?,
            ..Self::default()
        })
    }

    pub fn asking(self, product: Option<&str>, feature: Option<&str>) -> Self {
        let owned = |name| text::given(name).map(str::to_owned);
        Self { product: owned(product), feature: owned(feature), ..self }
    }

    /// As it may be stored for `license`: where its customer was erased, it names no site.
    pub fn stored_for(&self, license: &License) -> Self {
        let mut stored = self.clone();
        for site in self
            .domain
            .clone()
            .map(Site::Domain)
            .into_iter()
            .chain(self.fingerprint.clone().map(Site::Fingerprint))
        {
            match license.stored_site(&site) {
                Site::Domain(domain) => stored.domain = Some(domain),
                Site::Fingerprint(fingerprint) => stored.fingerprint = Some(fingerprint),
            }
        }
        // An address is kept only where the license asks for one.
        stored.ip = self.ip.filter(|_| !license.erased || !license.overrides.allowed_ips.is_empty());
        stored
    }

    /// The named site of the kind that `binding` counts, else whichever is named.
    pub fn site(&self, binding: Binding) -> Option<Site> {
        let domain = self.domain.clone().map(Site::Domain);
        let machine = self.fingerprint.clone().map(Site::Fingerprint);
        if binding == Binding::Machine { machine.or(domain) } else { domain.or(machine) }
    }
}
