//! Dates as people and programs write them.

use chrono::{DateTime, Datelike, NaiveDate, NaiveDateTime, NaiveTime, TimeDelta};
use keydesk_core::{Code, Error, Result, Time, text, time};
use serde::{Deserialize, Serialize};
use specta::Type;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize, Type)]
#[serde(rename_all = "lowercase")]
pub enum DateOrder {
    Dmy,
    Mdy,
}

/// What a cell says, before its column's order is known.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Written {
    Never,
    Day(NaiveDate),
    Instant(Time),
    /// Two numbers and a year. `clock` is the time from that day's midnight in UTC.
    Numbers {
        first: u32,
        second: u32,
        year: i32,
        clock: Option<TimeDelta>,
    },
}

const NEVER: [&str; 12] = [
    "never",
    "lifetime",
    "life time",
    "perpetual",
    "unlimited",
    "forever",
    "no expiry",
    "no expiration",
    "never expires",
    "0",
    "0000-00-00",
    "0000-00-00 00:00:00",
];
/// English, German, French, Spanish, Italian and Dutch. A word is a month if it starts one of these, and no other month's.
const MONTHS: [&str; 12] = [
    "january januar janvier enero gennaio januari",
    "february februar février febrero febbraio februari",
    "march märz mrz mars marzo maart mrt",
    "april avril abril aprile",
    "may mai mayo maggio mei",
    "june juni juin junio giugno",
    "july juli juillet julio luglio",
    "august août agosto augustus",
    "september septembre septiembre settembre",
    "october oktober octobre octubre ottobre",
    "november novembre noviembre",
    "december dezember décembre diciembre dicembre",
];
const FILLERS: [&str; 9] =
    ["monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday", "of", "de"];

impl Written {
    pub fn parse(cell: &str) -> Result<Self> {
        let lower = cell.trim().to_lowercase();
        let written = match lower.len() {
            _ if NEVER.contains(&lower.as_str()) => Some(Self::Never),
            0..=64 => iso_day(&lower).or_else(|| counted(&lower)).or_else(|| spelled(&lower)),
            _ => None,
        };
        written.ok_or_else(|| {
            Error::new(
                Code::InvalidDate,
                format!("{} is not a date. Write it like 2027-06-30, or \"never\".", text::quoted(cell)),
            )
        })
    }

    /// The order that this date shows its column to have, if any.
    pub fn shown_order(self) -> Option<DateOrder> {
        match self {
            Self::Numbers { first: 13..=31, second: 1..=12, .. } => Some(DateOrder::Dmy),
            Self::Numbers { first: 1..=12, second: 13..=31, .. } => Some(DateOrder::Mdy),
            Self::Never | Self::Day(_) | Self::Instant(_) | Self::Numbers { .. } => None,
        }
    }

    pub fn is_ambiguous(self) -> bool {
        matches!(self, Self::Numbers { first: first @ 1..=12, second: second @ 1..=12, .. } if first != second)
    }

    /// `None` is "never". A date alone is placed in its day by `of_day`.
    pub fn settled(
        self,
        cell: &str,
        order: Option<DateOrder>,
        of_day: fn(NaiveDate) -> Time,
    ) -> Result<Option<Time>> {
        let instant = match self {
            Self::Never => return Ok(None),
            Self::Day(day) => of_day(day),
            Self::Instant(instant) => instant,
            Self::Numbers { first, second, year, clock } => {
                let order = order.or(self.shown_order()).unwrap_or(DateOrder::Dmy);
                let (day, month, words) =
                    if order == DateOrder::Dmy { (first, second, "day") } else { (second, first, "month") };
                let impossible = || {
                    Error::new(
                        Code::InvalidDate,
                        format!(
                            "{} is not a date with the {words} first, as this column has them.",
                            text::quoted(cell)
                        ),
                    )
                };
                let day = NaiveDate::from_ymd_opt(year, month, day).ok_or_else(impossible)?;
                clock.map_or_else(|| of_day(day), |clock| start_of(day) + clock)
            }
        };
        // 9999-12-31 is how many systems write "never".
        if instant.year() >= 2999 { Ok(None) } else { time::in_range(instant).map(Some) }
    }
}

pub(super) fn start_of(day: NaiveDate) -> Time {
    day.and_time(NaiveTime::MIN).and_utc()
}

/// What most files have, read without trying all that `spelled` knows.
fn iso_day(text: &str) -> Option<Written> {
    let shape = text.bytes().map(|byte| if byte.is_ascii_digit() { b'0' } else { byte });
    shape.eq(*b"0000-00-00").then(|| text.parse().ok().map(Written::Day))?
}

/// A bare number, told apart by its length: Excel's days, YYYYMMDD, Unix seconds or Unix milliseconds.
fn counted(text: &str) -> Option<Written> {
    let (whole, fraction) = text.split_once(['.', ',']).unwrap_or((text, "0"));
    if !whole.bytes().chain(fraction.bytes()).all(|byte| byte.is_ascii_digit()) {
        return None;
    }
    let (number, fraction): (i64, f64) = (whole.parse().ok()?, format!("0.{fraction}").parse().ok()?);
    match whole.len() {
        5 => {
            let day = NaiveDate::from_ymd_opt(1899, 12, 30)? + TimeDelta::days(number);
            let seconds = TimeDelta::seconds((fraction * 86_400.0).round() as i64);
            Some(if seconds.is_zero() {
                Written::Day(day)
            } else {
                Written::Instant(start_of(day) + seconds)
            })
        }
        8 => NaiveDate::parse_from_str(whole, "%Y%m%d")
            .ok()
            .filter(|day| (1970..2200).contains(&day.year()) || day.year() == 9999)
            .map(Written::Day),
        9 | 10 => Time::from_timestamp(number, 0).map(Written::Instant),
        13 => Time::from_timestamp(number / 1000, 0).map(Written::Instant),
        14 => NaiveDateTime::parse_from_str(whole, "%Y%m%d%H%M%S")
            .ok()
            .map(|time| Written::Instant(time.and_utc())),
        // The last second of the years 2999 and 9999.
        11 | 12 if (32_472_144_000..=253_402_300_799).contains(&number) => Some(Written::Never),
        _ => None,
    }
}

fn spelled(text: &str) -> Option<Written> {
    let (date, clock) = match text.find(':') {
        Some(colon) => {
            let start = text[..colon].trim_end_matches(|c: char| c.is_ascii_digit()).len();
            let date = text[..start].trim_end_matches(" at ");
            (
                date.strip_suffix('t')
                    .filter(|date| date.ends_with(|c: char| c.is_ascii_digit()))
                    .unwrap_or(date),
                Some(clock(&text[start..])?),
            )
        }
        None => (text, None),
    };
    let (mut numbers, mut month) = (Vec::new(), None);
    for word in date.split(|c: char| c.is_whitespace() || "-/.,".contains(c)).filter(|word| !word.is_empty())
    {
        let digits =
            ["st", "nd", "rd", "th"].iter().find_map(|ending| word.strip_suffix(ending)).unwrap_or(word);
        match (digits.parse::<u32>(), month_named(word)) {
            (Ok(number), _) if digits.starts_with(|c: char| c.is_ascii_digit()) => {
                numbers.push((number, digits.len()))
            }
            (_, Some(named)) if month.is_none() => month = Some(named),
            _ if FILLERS
                .iter()
                .any(|filler| filler.starts_with(word) && (word.len() >= 3 || word == *filler)) => {}
            _ => return None,
        }
    }
    // No license is older than 1970, and few run past 2069.
    let year = |(number, digits): (u32, usize)| match digits {
        4 => i32::try_from(number).ok(),
        2 => i32::try_from(number + if number < 70 { 2000 } else { 1900 }).ok(),
        _ => None,
    };
    let day = match (month, &numbers[..]) {
        (Some(month), &[first @ (_, 4), (day, _)] | &[(day, _), first]) => {
            NaiveDate::from_ymd_opt(year(first)?, month, day)?
        }
        (None, &[first @ (_, 4), (month, _), (day, _)]) => NaiveDate::from_ymd_opt(year(first)?, month, day)?,
        // 27-06-30 could as well have its year first.
        (None, &[_, _, (_, 2)]) if date.contains('-') => return None,
        (None, &[(first, 1..=2), (second, 1..=2), last]) => {
            return Some(Written::Numbers { first, second, year: year(last)?, clock });
        }
        _ => return None,
    };
    Some(clock.map_or(Written::Day(day), |clock| Written::Instant(start_of(day) + clock)))
}

fn month_named(word: &str) -> Option<u32> {
    let mut months = (1..)
        .zip(MONTHS)
        .filter(|(_, names)| word.len() >= 3 && names.split(' ').any(|name| name.starts_with(word)));
    months.next().filter(|_| months.next().is_none()).map(|(month, _)| month)
}

/// A time of day with its zone, as the distance from midnight UTC. Without a zone it is UTC; a zone's name is not read.
fn clock(text: &str) -> Option<TimeDelta> {
    let compact: String = text.split_whitespace().collect::<String>().replace("utc", "").replace("gmt", "");
    let (local, zone) =
        compact.find(['+', '-']).map_or((compact.trim_end_matches('z'), "+00:00"), |at| compact.split_at(at));
    let formats = ["%H:%M:%S%.f", "%H:%M", "%I:%M:%S%p", "%I:%M%p"];
    let local = formats.iter().find_map(|format| NaiveTime::parse_from_str(local, format).ok())?;
    let offset = DateTime::parse_from_str(&format!("2000-01-01 00:00 {zone}"), "%Y-%m-%d %H:%M %#z")
        .ok()?
        .offset()
        .local_minus_utc();
    Some(TimeDelta::seconds((local - NaiveTime::MIN).num_seconds() - i64::from(offset)))
}
