//! A length of time that is shorter than a term.

use std::{fmt, str::FromStr};

use serde::{Deserialize, Serialize};
use specta::Type;

use crate::{Error, Result, text};

const UNITS: [(&str, u32); 4] = [("day", 86_400), ("hour", 3600), ("minute", 60), ("second", 1)];

/// Keygen's Go client pings 30 seconds early, and stops for good on less than a minute.
const RANGE: std::ops::RangeInclusive<u32> = 60..=30 * 86_400;

/// In seconds.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize, Type)]
#[serde(try_from = "String", into = "String")]
pub struct Interval(pub u32);

impl FromStr for Interval {
    type Err = Error;

    fn from_str(input: &str) -> Result<Self> {
        let lower = input.trim().to_lowercase();
        let seconds = lower.split_once(' ').and_then(|(count, unit)| {
            let (_, length) = UNITS.iter().find(|(name, _)| *name == unit.trim().trim_end_matches('s'))?;
            count.parse::<u32>().ok()?.checked_mul(*length)
        });
        seconds.filter(|seconds| RANGE.contains(seconds)).map(Self).ok_or_else(|| {
            Error::invalid(format!(
                "{} is not a time from 1 minute to 30 days. Write it like \"10 minutes\" or \"24 hours\".",
                text::quoted(input)
            ))
        })
    }
}

impl fmt::Display for Interval {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (unit, length) =
            UNITS.into_iter().find(|(_, length)| self.0.is_multiple_of(*length)).unwrap_or(UNITS[3]);
        f.write_str(&text::counted(self.0 / length, unit))
    }
}

impl TryFrom<String> for Interval {
    type Error = Error;

    fn try_from(text: String) -> Result<Self> {
        text.parse()
    }
}

impl From<Interval> for String {
    fn from(interval: Interval) -> Self {
        interval.to_string()
    }
}
