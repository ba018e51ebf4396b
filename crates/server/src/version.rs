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
    ///
    /// Only the words that mean a pre-release count: `2.1.0-final`, `2.1.0-j4` and `2.0.6a` are stable.
    pub fn stability(&self) -> &'static str {
        // What follows a plus is build data, like a commit's hash, whose letters mean nothing.
        let lower = self.0.split('+').next().unwrap_or_default().to_lowercase();
        let words = Vec::from_iter(words(&lower));
        let has = |names: &[&str]| words.iter().any(|word| names.contains(word));
        let is_numbered =
            |letter| words.windows(2).any(|pair| pair[0] == letter && pair[1].parse::<u32>().is_ok());
        match () {
            () if has(&[
                "dev",
                "devel",
                "develop",
                "development",
                "nightly",
                "snapshot",
                "canary",
                "test",
                "unstable",
            ]) =>
            {
                "dev"
            }
            () if has(&["alpha"]) || is_numbered("a") => "alpha",
            () if has(&["beta", "pre", "preview", "prerelease"]) || is_numbered("b") => "beta",
            () if has(&["rc"]) => "rc",
            () => "stable",
        }
    }
}

pub(crate) fn newest_first(a: &Release, b: &Release) -> Ordering {
    compare(&b.version, &a.version)
}

pub(crate) fn compare(a: &str, b: &str) -> Ordering {
    parts(a).cmp(parts(b))
}

/// The runs of digits, and of letters.
fn words(version: &str) -> impl Iterator<Item = &str> {
    let runs = version.as_bytes().chunk_by(|a, b| {
        (a.is_ascii_digit(), a.is_ascii_alphabetic()) == (b.is_ascii_digit(), b.is_ascii_alphabetic())
    });
    runs.filter(|run| run[0].is_ascii_alphanumeric()).filter_map(|run| std::str::from_utf8(run).ok())
}

fn parts(version: &str) -> impl Iterator<Item = Part> {
    let part = |word: &str| match word.as_bytes() {
        [b'0'..=b'9', ..] => Part::Number(word.parse().unwrap_or(u128::MAX)),
        [b'd', b'e', b'v', ..] => Part::Dev,
        [b'a', ..] => Part::Alpha,
        [b'b', ..] => Part::Beta,
        [b'R', b'C', ..] | [b'r', b'c', ..] => Part::Rc,
        [b'p', ..] => Part::Patch,
        _ => Part::Unknown,
    };
    words(version).map(part).chain([Part::End])
}
