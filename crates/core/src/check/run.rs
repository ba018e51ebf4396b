//! Running the steps, and reading their outcome.

use serde::Serialize;
use specta::Type;

use super::{
    query::Query,
    step::{Outcome, Step, StepName},
    steps,
    verdict::Verdict,
};
use crate::{Code, Error, Result, Time, license::EffectiveLicense};

#[derive(Debug, Clone, Serialize, Type)]
pub struct Checked {
    #[serde(flatten)]
    pub verdict: Verdict,
    pub steps: Vec<Step>,
}

/// `effective` is `None` for an unknown key. The first failing step gives the reason; later ones still run, so that
/// support sees every problem at once. A check never takes a seat.
pub fn check(effective: Option<&EffectiveLicense>, query: &Query, now: Time) -> Checked {
    let Some(effective) = effective else {
        let steps = vec![steps::unknown_key()];
        return Checked { verdict: Verdict::unknown(&steps[0]), steps };
    };
    let held = effective.entitlements(now);
    let steps = steps::all(effective, &held, query, now);
    let failed = steps.iter().find(|step| step.outcome == Outcome::Fail);
    Checked { verdict: Verdict::new(effective, held, query, failed, now), steps }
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
