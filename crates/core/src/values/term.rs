//! How long one payment lasts.

use std::{fmt, str::FromStr};

use chrono::{Datelike, Days, Months, NaiveDate};
use serde::{Deserialize, Serialize};
use specta::Type;

use crate::{Error, Result, text, time};

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize, Type)]
#[serde(try_from = "String", into = "String")]
pub enum Term {
    Days(u32),
    Months(u32),
    Lifetime,
}

impl Default for Term {
    fn default() -> Self {
        Self::Months(12)
    }
}

impl Term {
    /// The last day of a term that starts on `start`; `None` for a lifetime.
    ///
    /// Months land on `anchor_day` where the month has it, so 31 January, 28 February, 31 March.
    pub fn after(self, start: NaiveDate, anchor_day: u32) -> Result<Option<NaiveDate>> {
        let end = match self {
            Self::Lifetime => return Ok(None),
            Self::Days(days) => start.checked_add_days(Days::new(days.into())),
            Self::Months(months) => {
                start.checked_add_months(Months::new(months)).and_then(|date| on_day(date, anchor_day))
            }
        };
        let end = end.ok_or_else(time::out_of_range)?;
        time::in_range(time::end_of(end))?;
        Ok(Some(end))
    }

    /// The days in one term that ends on `end`.
    pub fn days_ending(self, end: NaiveDate) -> Option<i64> {
        match self {
            Self::Lifetime => None,
            Self::Days(days) => Some(days.into()),
            Self::Months(months) => {
                end.checked_sub_months(Months::new(months)).map(|start| (end - start).num_days())
            }
        }
    }
}

fn on_day(date: NaiveDate, day: u32) -> Option<NaiveDate> {
    date.with_day(day.clamp(1, date.num_days_in_month().into()))
}

impl FromStr for Term {
    type Err = Error;

    fn from_str(input: &str) -> Result<Self> {
        let lower = input.to_lowercase();
        let words: Vec<&str> = lower.split_whitespace().collect();
        let term = match words[..] {
            ["lifetime"] => Some(Self::Lifetime),
            [count, unit] => match (count.parse::<u32>(), unit.strip_suffix('s').unwrap_or(unit)) {
                (Ok(days @ 1..=36_500), "day") => Some(Self::Days(days)),
                (Ok(months @ 1..=1200), "month") => Some(Self::Months(months)),
                (Ok(years @ 1..=100), "year") => Some(Self::Months(years * 12)),
                _ => None,
            },
            _ => None,
        };
        term.ok_or_else(|| {
            Error::invalid(format!(
                "{} is not a term. Write it like \"14 days\", \"1 month\", \"1 year\" (100 years at most) or \"lifetime\".",
                text::quoted(input)
            ))
        })
    }
}

impl fmt::Display for Term {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&match *self {
            Self::Lifetime => "lifetime".to_owned(),
            Self::Days(days) => text::counted(days, "day"),
            Self::Months(months) if months % 12 == 0 => text::counted(months / 12, "year"),
            Self::Months(months) => text::counted(months, "month"),
        })
    }
}

impl TryFrom<String> for Term {
    type Error = Error;

    fn try_from(text: String) -> Result<Self> {
        text.parse()
    }
}

impl From<Term> for String {
    fn from(term: Term) -> Self {
        term.to_string()
    }
}
