//! Notices a clock that was set back, and lets a newer key forgive one that ran ahead.

use crate::claims::DAY;

/// What the product remembered from earlier runs.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Clock {
    pub(crate) latest_seen: Option<i64>,
    pub(crate) latest_issue_seen: Option<i64>,
    pub(crate) tolerance: u32,
}

impl Clock {
    /// The time by which to judge a token issued at `iat`, or `None` if `now` cannot be believed.
    pub(crate) fn believe(&self, now: i64, iat: i64) -> Option<i64> {
        // A day covers a machine set to the wrong time zone.
        if now < iat.saturating_sub(DAY) {
            return None;
        }
        // A clock that once jumped years ahead would otherwise block the license until then.
        // Only the vendor can make a newer key, so the way out is in the vendor's hands.
        let is_newer_key = self.latest_issue_seen.is_some_and(|seen| iat > seen);
        match self.latest_seen {
            // Judging by the later time means that the tolerance never buys the customer a second.
            Some(seen) if !is_newer_key => {
                (now >= seen.saturating_sub(self.tolerance.into())).then_some(now.max(seen))
            }
            _ => Some(now),
        }
    }

    /// What to remember once `time` has been believed for a token issued at `iat`.
    pub(crate) fn advanced(self, time: i64, iat: i64) -> Self {
        Self { latest_seen: Some(time), latest_issue_seen: self.latest_issue_seen.max(Some(iat)), ..self }
    }
}
