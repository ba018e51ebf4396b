//! Running the steps, and reading their outcome.

use serde::Serialize;
use specta::Type;

use super::{
    query::Query,
    step::{Outcome, Step, StepName},
    steps,
    verdict::Verdict,
};
use crate::{Binding, Code, Error, Result, Time, license::EffectiveLicense};

#[derive(Debug, Clone, Serialize, Type)]
pub struct Checked {
    #[serde(flatten)]
    pub verdict: Verdict,
    pub steps: Vec<Step>,
}

/// `effective` is `None` for an unknown key. The first failing step gives the reason; later ones still run, so that
/// support sees every problem at once. The check itself never takes a seat.
pub fn check(effective: Option<&EffectiveLicense>, query: &Query, now: Time) -> Checked {
    let Some(effective) = effective else {
        let steps = vec![steps::unknown_key()];
        return Checked { verdict: Verdict::unknown(&steps[0]), steps };
    };
    let alive = effective.alive(&query.heartbeats, now);
    let effective = &EffectiveLicense { activations: &alive, ..*effective };
    let held = effective.entitlements(now);
    let steps = steps::all(effective, &held, query, now);
    let failed = steps.iter().find(|step| step.outcome == Outcome::Fail);
    Checked { verdict: Verdict::new(effective, held, query, failed, now), steps }
}

/// Which checks take a free seat for the site that they name.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Seating {
    /// Those on a tier with `auto_activate`.
    ByTier,
    /// Also those from a domain that the license names, for callers that have no activation step.
    ByName,
}

impl Checked {
    /// Whether the site lacks nothing but a seat that is free, and may take it without asking.
    pub fn takes_seat(&self, effective: &EffectiveLicense, query: &Query, seating: Seating) -> bool {
        let is_named = || {
            let patterns =
                effective.license.overrides.allowed_domains.iter().filter(|one| !one.matches_all());
            effective.tier.binding == Binding::Domain
                && query
                    .domain
                    .as_ref()
                    .is_some_and(|domain| patterns.into_iter().any(|one| one.matches(domain)))
        };
        self.steps.iter().filter_map(|step| step.reason).eq([Code::NotActivated])
            && (effective.tier.auto_activate || (seating == Seating::ByName && is_named()))
    }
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
