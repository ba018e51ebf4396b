//! Times are UTC, in whole seconds.

use chrono::{DateTime, Datelike, NaiveDate, NaiveTime, TimeDelta, Timelike, Utc};

use crate::{Code, Error, Result, text};

pub type Time = DateTime<Utc>;

/// Offline keys write "never" as the year 2999, so every real date must come before it.
const YEARS: std::ops::RangeInclusive<i32> = 1970..=2998;

/// A date alone means through its last second in UTC, wherever it was typed.
pub fn end_of(date: NaiveDate) -> Time {
    (date.and_time(NaiveTime::MIN) + TimeDelta::seconds(86_399)).and_utc()
}

pub fn parse(input: &str) -> Result<Time> {
    in_range(parse_any_year(input)?)
}

pub(super) fn parse_any_year(input: &str) -> Result<Time> {
    let text = input.trim();
    let time = match NaiveDate::parse_from_str(text, "%Y-%m-%d") {
        Ok(date) if text.find('-') == Some(4) => Ok(end_of(date)),
        _ => DateTime::parse_from_rfc3339(text).map(|time| time.to_utc()),
    };
    time.map_err(|_| {
        let message = format!(
            "{} is not a date. Write it like 2027-06-30, or with a time like 2027-06-30T12:00:00Z.",
            text::quoted(input)
        );
        Error::new(Code::InvalidDate, message)
    })
}

/// Unix seconds from a time, or from Unix seconds as a token's claims give them.
pub fn parse_instant(input: &str) -> Result<i64> {
    match input.trim().parse() {
        // Fewer digits are more likely a year, or a date without its dashes.
        Ok(seconds) if input.trim().len() > 8 => Ok(seconds),
        _ => parse_any_year(input).map(|time| time.timestamp()),
    }
}

/// As other programs write times: also Unix seconds, and a date and time without a zone, which is then UTC.
pub fn parse_loosely(input: &str) -> Option<Time> {
    let seconds = parse_instant(input).or_else(|_| parse_instant(&format!("{}Z", input.trim()))).ok()?;
    in_range(Time::from_timestamp(seconds, 0)?).ok()
}

/// `None` is "never".
pub fn parse_expiry(input: &str) -> Result<Option<Time>> {
    let never = ["never", "lifetime"].iter().any(|word| input.trim().eq_ignore_ascii_case(word));
    if never { Ok(None) } else { parse(input).map(Some) }
}

/// Gives it in whole seconds. A leap second, which most programs cannot read, becomes the second before.
pub fn in_range(time: Time) -> Result<Time> {
    time.with_nanosecond(0).filter(|time| YEARS.contains(&time.year())).ok_or_else(out_of_range)
}

pub(crate) fn out_of_range() -> Error {
    let (first, last) = (YEARS.start(), YEARS.end());
    Error::new(
        Code::InvalidDate,
        format!("A date must lie between {first} and {last}. For no expiry, use \"never\"."),
    )
}

/// The date, with the time only where it is not the day's end.
pub fn words(time: Time) -> String {
    let date = time.date_naive();
    if time == end_of(date) { date.to_string() } else { time.format("%Y-%m-%d %H:%M UTC").to_string() }
}

pub fn expiry_words(expiry: Option<Time>) -> String {
    expiry.map_or_else(|| "never".to_owned(), words)
}

pub fn plus_days(time: Time, days: u32) -> Time {
    time.checked_add_signed(TimeDelta::days(days.into())).unwrap_or(Time::MAX_UTC)
}
