//! What staff did by hand to the tier, expiry or cancellation of a license that has orders. It has its place among
//! them, so it is kept whatever they come to.

use chrono::TimeDelta;
use serde::{Deserialize, Serialize};

use super::TierTerms;
use crate::{Period, Result, Time, command::Swap, time};

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Adjustment {
    pub at: Time,
    pub turn: u32,
    pub kind: AdjustmentKind,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub tier: Option<TierTerms>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub period: Option<Swap<Period>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub cancelled: Option<bool>,
}

#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum AdjustmentKind {
    /// Free days, which also come on top of the day that an invoice pays up to.
    Gift,
    /// It counts as paid.
    Renewal,
    Other,
}

impl Adjustment {
    /// The time that it added, without the days for which the license had already lapsed.
    pub(super) fn added(&self) -> Option<TimeDelta> {
        let Swap { from, to } = self.period.as_ref()?;
        Some(to.expires_at()? - self.start(from.expires_at()?))
    }

    /// `period` may be another than the one that staff saw, where an earlier order came late or was refunded.
    pub(super) fn applied_to(&self, period: Period) -> Result<Period> {
        let Some(Swap { from, to }) = &self.period else { return Ok(period) };
        Ok(match (period.expires_at(), self.added()) {
            _ if period == *from => *to,
            (Some(expiry), Some(added)) => {
                Period::ending(Some(time::in_range(self.start(expiry) + added)?), self.at.date_naive())
            }
            (None, Some(_)) => period,
            // Staff renewed a lifetime license's updates, and that lifetime has since been refunded.
            (Some(_), None) if from.expires_at().or(to.expires_at()).is_none() => period,
            (_, None) => *to,
        })
    }

    fn start(&self, expiry: Time) -> Time {
        let today = time::end_of(self.at.date_naive());
        let runs_on =
            self.period.as_ref().and_then(|period| period.to.expires_at()).is_some_and(|end| end > today);
        if runs_on { expiry.max(today) } else { expiry }
    }
}
