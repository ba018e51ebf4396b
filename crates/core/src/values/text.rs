//! Codes and free text, with their limits, and the words that messages share.

use std::borrow::Cow;

use crate::{Error, Result};

const NAME_LIMIT: usize = 200;

const NOTE_LIMIT: usize = 10_000;

const CODE_LIMIT: usize = 64;

/// Refuses by length alone, so that the message can name the limit. `what` starts its sentence.
pub fn within(input: &str, bytes: usize, what: &str) -> Result<()> {
    if input.len() > bytes {
        return Err(Error::invalid(format!("{what} has {bytes} characters at most. Check what was pasted.")));
    }
    Ok(())
}

/// The name of a tier, product, feature, limit or meter, as programs write it.
pub fn code<'a>(input: &'a str, noun: &str) -> Result<&'a str> {
    let code = input.trim();
    let allowed = |c: char| c.is_ascii_alphanumeric() || "_-.:".contains(c);
    if code.starts_with(|c: char| c.is_ascii_alphanumeric())
        && code.chars().all(allowed)
        && code.len() <= CODE_LIMIT
    {
        return Ok(code);
    }
    Err(Error::invalid(format!(
        "{} cannot be a {noun}. Use up to {CODE_LIMIT} letters, digits and _ - . : and start with a letter or digit.",
        quoted(input)
    )))
}

/// One line for people to read. Control characters would forge rows in a terminal or a mail header.
pub fn line(input: &str, noun: &str) -> Result<String> {
    bounded(input, noun, NAME_LIMIT, |_| false)
}

/// What `line` would take, made of anything: for what must not be refused.
pub fn as_line(input: &str) -> Option<String> {
    let words = input.split(|c: char| c.is_control() || c == ' ').filter(|word| !word.is_empty());
    let line: String = words.collect::<Vec<_>>().join(" ").chars().take(NAME_LIMIT).collect();
    given(Some(&line)).map(str::to_owned)
}

pub fn required_line(input: &str, noun: &str) -> Result<String> {
    optional_line(Some(input), noun)?
        .ok_or_else(|| Error::invalid(format!("The {noun} is empty. Fill it in.")))
}

pub fn optional_line(input: Option<&str>, noun: &str) -> Result<Option<String>> {
    given(input).map(|text| line(text, noun)).transpose()
}

pub fn note(input: &str, noun: &str) -> Result<String> {
    bounded(&input.replace("\r\n", "\n"), noun, NOTE_LIMIT, |c| c == '\n' || c == '\t')
}

fn bounded(input: &str, noun: &str, limit: usize, control_allowed: fn(char) -> bool) -> Result<String> {
    let text = input.trim();
    if text.chars().nth(limit).is_some() {
        return Err(Error::invalid(format!("The {noun} is longer than {limit} characters. Shorten it.")));
    }
    if text.contains(|c: char| c.is_control() && !control_allowed(c)) {
        return Err(Error::invalid(format!(
            "The {noun} holds a line break or control character. Remove it."
        )));
    }
    Ok(text.to_owned())
}

/// Forms and query strings send an empty string for "not given".
pub fn given(input: Option<&str>) -> Option<&str> {
    input.map(str::trim).filter(|text| !text.is_empty())
}

/// Drops the zero-width characters that mail and chat programs add to pasted text.
pub fn without_invisibles(input: &str) -> Cow<'_, str> {
    if input.is_ascii() {
        return input.into();
    }
    let invisible = |c: &char| matches!(c, '\u{ad}' | '\u{200b}'..='\u{200f}' | '\u{202a}'..='\u{202e}' | '\u{2060}'..='\u{2069}' | '\u{feff}');
    input.chars().filter(|c| !invisible(c)).collect()
}

/// Echoes input in a message, short and on one line.
pub fn quoted(input: &str) -> String {
    const SHOWN: usize = 80;
    let shown: String =
        input.chars().take(SHOWN).map(|c| if c.is_control() { '\u{fffd}' } else { c }).collect();
    let more = if input.chars().nth(SHOWN).is_some() { "…" } else { "" };
    format!("\"{shown}{more}\"")
}

pub fn capitalized(word: &str) -> String {
    word.chars().take(1).flat_map(char::to_uppercase).chain(word.chars().skip(1)).collect()
}

pub fn listed<T: ToString>(items: impl IntoIterator<Item = T>) -> String {
    let items: Vec<String> = items.into_iter().map(|item| item.to_string()).collect();
    if items.is_empty() { "none".to_owned() } else { items.join(", ") }
}

pub fn counted<N: std::fmt::Display>(count: N, noun: &str) -> String {
    let count = count.to_string();
    let plural = if count == "1" { "" } else { "s" };
    format!("{count} {noun}{plural}")
}

/// The next step after an unknown name: the likely typo, else the choices.
pub fn suggestion<'a>(input: &str, choices: impl Iterator<Item = &'a str> + Clone) -> String {
    const LISTED: usize = 20;
    let input: String = input.trim().chars().take(CODE_LIMIT).flat_map(char::to_lowercase).collect();
    let nearest = choices.clone().map(|choice| (strsim::damerau_levenshtein(&input, choice), choice)).min();
    match nearest {
        None => "Add it to the catalog first.".to_owned(),
        Some((distance, choice)) if distance * 3 <= choice.len() => format!("Did you mean \"{choice}\"?"),
        Some(_) => format!("Choose from: {}.", listed(choices.take(LISTED))),
    }
}

/// -1 is "unlimited".
pub fn limit_words(limit: i64) -> String {
    if limit == -1 { "unlimited".to_owned() } else { limit.to_string() }
}
