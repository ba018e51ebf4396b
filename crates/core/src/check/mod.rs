//! The one answer to "is this allowed?". Routes, downloads and the support screen all call it, so they agree.

mod attempt;
mod fixes;
mod query;
mod run;
mod step;
mod steps;
mod verdict;

pub use attempt::{Activity, Attempt, Refusal};
pub use fixes::Fix;
pub use query::Query;
pub use run::{Checked, Seating, check};
pub use step::{Outcome, Step, StepName};
pub(crate) use steps::no_room;
pub use verdict::{MeterUsage, Verdict};
