//! Versions, ordered as PHP's `version_compare` orders them.

use std::cmp::Ordering;

use keydesk_core::{Code, Error, Result, release::Release, text};

/// The width of Joomla's column for it.
const LONGEST: usize = 32;

#[derive(Debug, Clone)]
pub(crate) struct Version(pub String);

/// Declared from lowest to highest.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Part {
    Unknown,
    Dev,
    Alpha,
    Beta,
    Rc,
    /// Where the other version goes on: 1.0-rc1 < 1.0 < 1.0.0 < 1.0-pl1.
    End,
    Number(u128),
    Patch,
}

impl Version {
    /// Joomla never offers `v2.0.0`, since PHP puts it below every number, so the `v` is dropped.
    pub fn parse(input: &str) -> Result<Self> {
        let version = input.trim().trim_start_matches(['v', 'V']);
        let allowed = |c: char| c.is_ascii_alphanumeric() || "._+-".contains(c);
        if version.starts_with(|c: char| c.is_ascii_digit())
            && version.chars().all(allowed)
            && version.len() <= LONGEST
        {
            return Ok(Self(version.to_owned()));
        }
        Err(Error::new(
            Code::InvalidFile,
            format!(
                "{} is not a version. Write it like 2.1.0 or 2.1.0-beta1, in {LONGEST} characters at most.",
                text::quoted(input)
            ),
        ))
    }

    /// Joomla goes by the feed's tag alone, so a pre-release without one would reach everyone.
    pub fn stability(&self) -> &'static str {
        let lower = self.0.to_lowercase();
        // What follows a plus is build data, like a commit's hash, whose letters mean nothing.
        match parts(lower.split('+').next().unwrap_or_default()).min() {
            Some(Part::Unknown | Part::Dev) => "dev",
            Some(Part::Alpha) => "alpha",
            Some(Part::Beta) => "beta",
            Some(Part::Rc) => "rc",
            Some(Part::Patch | Part::Number(_) | Part::End) | None if lower.contains("pre") => "beta",
            _ => "stable",
        }
    }
}

pub(crate) fn newest_first(a: &Release, b: &Release) -> Ordering {
    parts(&b.version).cmp(parts(&a.version))
}

fn parts(version: &str) -> impl Iterator<Item = Part> {
    let words = version.as_bytes().chunk_by(|a, b| {
        (a.is_ascii_digit(), a.is_ascii_alphabetic()) == (b.is_ascii_digit(), b.is_ascii_alphabetic())
    });
    let part = |word: &[u8]| match word {
        [b'0'..=b'9', ..] => Part::Number(String::from_utf8_lossy(word).parse().unwrap_or(u128::MAX)),
        [b'd', b'e', b'v', ..] => Part::Dev,
        [b'a', ..] => Part::Alpha,
        [b'b', ..] => Part::Beta,
        [b'R', b'C', ..] | [b'r', b'c', ..] => Part::Rc,
        [b'p', ..] => Part::Patch,
        _ => Part::Unknown,
    };
    words.filter(|word| word[0].is_ascii_alphanumeric()).map(part).chain([Part::End])
}
