//! What one step of a check found.

use serde::Serialize;
use specta::Type;

use crate::Code;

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
