//! The one answer to "is this allowed?". Routes, downloads and the support screen all call it, so they agree.

mod fixes;
mod steps;
mod verdict;

use std::{collections::BTreeMap, net::IpAddr};

use serde::Serialize;
use specta::Type;

pub use fixes::Fix;
pub(crate) use steps::no_room;
pub use verdict::{MeterUsage, Verdict};

use crate::{AtField, Binding, Code, Domain, Error, Fingerprint, Holding, Result, Site, Time, text};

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
    /// For a download, the release's date.
    pub released_at: Option<Time>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Type)]
#[serde(rename_all = "snake_case")]
pub enum StepName {
    Key,
    State,
    Expiry,
    Entitlement,
    Binding,
    AllowedDomains,
    AllowedIps,
    Seat,
    Quota,
    Updates,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Type)]
#[serde(rename_all = "snake_case")]
pub enum Outcome {
    Pass,
    Fail,
    /// Not asked, or it does not apply to this license.
    Skipped,
}

/// `detail` goes to customers' sites too, so it names no customer and none of their other sites.
#[derive(Debug, Clone, PartialEq, Serialize, Type)]
pub struct Step {
    pub step: StepName,
    pub outcome: Outcome,
    pub reason: Option<Code>,
    pub detail: String,
}

#[derive(Debug, Clone, Serialize, Type)]
pub struct Checked {
    #[serde(flatten)]
    pub verdict: Verdict,
    pub steps: Vec<Step>,
}

/// `holding` is `None` for an unknown key. The first failing step gives the reason; later ones still run, so that
/// support sees every problem at once. A check never takes a seat.
pub fn check(holding: Option<&Holding>, query: &Query, now: Time) -> Checked {
    let Some(holding) = holding else {
        let steps = vec![steps::unknown_key()];
        return Checked { verdict: Verdict::unknown(&steps[0]), steps };
    };
    let held = holding.entitlements(now);
    let steps = steps::all(holding, &held, query, now);
    let failed = steps.iter().find(|step| step.outcome == Outcome::Fail);
    Checked { verdict: Verdict::new(holding, held, query, failed, now), steps }
}

impl Checked {
    /// The first failure up to and including `last`, as an error.
    pub fn through(&self, last: StepName) -> Result<()> {
        self.among(|step| step as u8 <= last as u8)
    }

    /// The first failure among some of the steps, as an error.
    pub fn among(&self, counts: impl Fn(StepName) -> bool) -> Result<()> {
        let counted = self.steps.iter().filter(|step| counts(step.step));
        counted.filter_map(|step| Some(Error::new(step.reason?, &step.detail))).next().map_or(Ok(()), Err)
    }
}

impl Error {
    pub fn unknown_key() -> Self {
        Self::new(Code::InvalidDlid, steps::unknown_key().detail)
    }
}

impl Query {
    fn used(&self, meter: &str) -> Option<i64> {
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

    /// The named site of the kind that `binding` counts, else whichever is named.
    pub fn site(&self, binding: Binding) -> Option<Site> {
        let domain = self.domain.clone().map(Site::Domain);
        let machine = self.fingerprint.clone().map(Site::Fingerprint);
        if binding == Binding::Machine { machine.or(domain) } else { domain.or(machine) }
    }
}
