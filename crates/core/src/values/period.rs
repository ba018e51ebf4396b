//! The time that a license has been paid for.

use chrono::{Datelike, NaiveDate};
use serde::{Deserialize, Serialize};

use crate::{Result, Term, Time, time};

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(untagged, deny_unknown_fields)]
pub enum Period {
    Until {
        expires_at: Time,
        /// The day of the month that renewals aim for, which a short month does not change.
        anchor_day: u32,
    },
    Lifetime {
        /// Where the tier limits how long new releases are included, that term starts here.
        updates_from: NaiveDate,
    },
}

impl Period {
    /// One full term from `today`.
    pub fn starting(today: NaiveDate, term: Term) -> Result<Self> {
        Self::after(today, today.day(), term)
    }

    /// A period with a chosen end, or none.
    pub fn ending(expiry: Option<Time>, today: NaiveDate) -> Self {
        match expiry {
            Some(expires_at) => Self::Until { expires_at, anchor_day: expires_at.day() },
            None => Self::Lifetime { updates_from: today },
        }
    }

    /// Like `ending`, for one that began on `start`. Where a short month ends it, renewals still aim for that day.
    pub(crate) fn imported(expiry: Option<Time>, start: NaiveDate) -> Self {
        match expiry {
            Some(expires_at)
                if expires_at.day() == u32::from(expires_at.date_naive().num_days_in_month()) =>
            {
                Self::Until { expires_at, anchor_day: expires_at.day().max(start.day()) }
            }
            _ => Self::ending(expiry, start),
        }
    }

    pub fn expires_at(self) -> Option<Time> {
        match self {
            Self::Until { expires_at, .. } => Some(expires_at),
            Self::Lifetime { .. } => None,
        }
    }

    /// The date of the newest release that a lifetime license covers.
    pub fn updates_until(self, updates_term: Option<Term>) -> Option<Time> {
        let Self::Lifetime { updates_from } = self else { return None };
        updates_term?.after(updates_from, updates_from.day()).ok()?.map(time::end_of)
    }

    /// A renewal never costs the customer time: it starts from today or the current end, whichever is later.
    /// For a lifetime license it buys another term of updates.
    pub fn renewed(self, term: Term, updates_term: Option<Term>, today: NaiveDate) -> Result<Self> {
        match self {
            Self::Until { expires_at, anchor_day } if expires_at.date_naive() >= today => {
                Self::after(expires_at.date_naive(), anchor_day, term)
            }
            Self::Until { .. } => Self::starting(today, term),
            Self::Lifetime { .. } => Ok(self
                .updates_until(updates_term)
                .map_or(self, |until| Self::Lifetime { updates_from: until.date_naive().max(today) })),
        }
    }

    pub fn validate(self) -> Result<()> {
        let time = match self {
            Self::Until { expires_at, .. } => expires_at,
            Self::Lifetime { updates_from } => updates_from.and_time(chrono::NaiveTime::MIN).and_utc(),
        };
        time::in_range(time).map(drop)
    }

    fn after(start: NaiveDate, anchor_day: u32, term: Term) -> Result<Self> {
        Ok(match (term.after(start, anchor_day)?, term) {
            (Some(end), Term::Months(_)) => Self::Until { expires_at: time::end_of(end), anchor_day },
            (end, _) => Self::ending(end.map(time::end_of), start),
        })
    }
}
