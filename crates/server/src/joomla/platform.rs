//! Which Joomla versions a release fits. Joomla matches a pattern against the start of its own version.

use keydesk_core::{Error, Result, text};
use regex::Regex;

pub(super) const USUAL: &str = r"[456]\.[0-9]+";
const OLDEST: u8 = 4;
const NEWEST: u8 = 6;
const LONGEST: usize = 200;

/// Joomla puts it between slashes and after a `^`, unchecked, so a bad one would hide the release from every site.
pub(crate) fn parse_pattern(input: &str) -> Result<String> {
    let input = input.trim();
    let is_plain = |c: char| c.is_ascii_digit() || r".\[](){}|+*?-,^$:d".contains(c);
    // The `^` would hold for the first alternative alone, and `4|5` would fit 3.10.5.
    let mut depth = 0;
    let has_bare_bar = input.chars().any(|c| {
        depth += i32::from(c == '(') - i32::from(c == ')');
        c == '|' && depth == 0
    });
    let pattern = if has_bare_bar { format!("({input})") } else { input.to_owned() };
    let compiled = (input.len() <= LONGEST && input.chars().all(is_plain))
        .then(|| Regex::new(&format!("^{pattern}")).ok());
    let mut versions = (3..=12).flat_map(|major| {
        (0..=10).flat_map(move |minor| (0..=30).map(move |patch| format!("{major}.{minor}.{patch}")))
    });
    if compiled.flatten().is_some_and(|regex| versions.any(|version| regex.is_match(&version))) {
        return Ok(pattern);
    }
    let message = format!(
        r"{} fits no Joomla version. Write a regular expression, like [56]\.[0-9]+ for Joomla 5 and 6.",
        text::quoted(input)
    );
    Err(Error::invalid(message).at("joomla"))
}

/// From a version like `5.1` on. `None` where the usual pattern says the same, or Joomla has no such version.
pub(super) fn pattern_from(minimum: &str) -> Option<String> {
    let mut numbers = minimum.trim().split(['.', '-']).map(|number| number.parse::<u8>().ok());
    let (major, minor) = (numbers.next()??, numbers.next().flatten().unwrap_or(0));
    let whole = |first: u8| match String::from_iter((first..=NEWEST).map(|major| major.to_string())) {
        one if one.len() == 1 => format!(r"{one}\.[0-9]+"),
        several => format!(r"[{several}]\.[0-9]+"),
    };
    let part = format!(r"{major}\.([{}-9]|[1-9][0-9])", minor.min(9));
    match (major, minor) {
        _ if (major, minor) <= (OLDEST, 0) || major > NEWEST => None,
        (_, 0) => Some(whole(major)),
        (NEWEST, _) => Some(part),
        _ => Some(format!("({part}|{})", whole(major + 1))),
    }
}
