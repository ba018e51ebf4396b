//! Dates as people type them.

use chrono::{Datelike, NaiveDate};

use super::time::{Time, end_of, in_range, parse_any_year, parse_expiry};
use crate::{Code, Error, Result, Term, text};

/// Like `time::parse`, and also as people type a day: "20 Jan 2027", "tomorrow", or "30 days", which counts from `today`.
/// "1/2/2027" is refused, since it means two different days.
pub fn parse(input: &str, today: NaiveDate) -> Result<Time> {
    let typed =
        input.to_lowercase().replace([',', '.'], " ").split_whitespace().collect::<Vec<_>>().join(" ");
    let written = ["%d %B %Y", "%B %d %Y"]
        .iter()
        .find_map(|form| NaiveDate::parse_from_str(&typed.replace("sept ", "sep "), form).ok());
    let span = typed.trim_start_matches("in ").trim_start_matches('+');
    let weeks = span
        .trim_end_matches('s')
        .strip_suffix(" week")
        .and_then(|count| count.parse::<u32>().ok()?.checked_mul(7));
    let day = match (typed.as_str(), weeks.map(Term::Days).or(span.parse().ok())) {
        ("today", _) => Some(today),
        ("tomorrow", _) => today.succ_opt(),
        (_, Some(term)) => term.after(today, today.day())?,
        (_, None) => written.filter(|day| day.year() > 99),
    };
    let unread = |_| {
        let message = format!(
            "{} is not a date. Write it like 2027-06-30, 30 Jun 2027 or 30 days, or with a time like 2027-06-30T12:00:00Z.",
            text::quoted(input)
        );
        Error::new(Code::InvalidDate, message)
    };
    in_range(day.map_or_else(|| parse_any_year(input).map_err(unread), |day| Ok(end_of(day)))?)
}

/// `None` is "never".
pub fn expiry(input: &str, today: NaiveDate) -> Result<Option<Time>> {
    parse_expiry(input).or_else(|_| parse(input, today).map(Some))
}
