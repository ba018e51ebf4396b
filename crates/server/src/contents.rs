//! What a package says about itself.

use std::{
    fs::File,
    io::{Read, Seek},
};

use keydesk_core::release::{Extension, found_notes};
use sha2::{Digest, Sha256};

use crate::version::Version;

pub(crate) struct Contents {
    pub version: Version,
    pub extension: Extension,
    /// The Joomla versions that it fits, as a pattern.
    pub joomla: Option<String>,
    pub notes: Option<String>,
}

/// What a changelog has between the heading of `version` and that of the next one.
pub(crate) fn notes_of(changelog: &str, version: &Version) -> Option<String> {
    let mut lines =
        changelog.lines().skip_while(|line| !versions_in_heading(line).contains(&version.0.as_str()));
    lines.next()?;
    let is_rule = |line: &&str| line.len() > 2 && line.trim_end().chars().all(|c| "=-*_".contains(c));
    let own = lines.take_while(|line| versions_in_heading(line).is_empty()).filter(|line| !is_rule(line));
    found_notes(&Vec::from_iter(own).join("\n"))
}

/// Of a line like `## [2.1.0] - 2026-05-01`, `= 2.1.0 =`, `01.05.2026 v2.1.0` or `Till Pro 2.1.0`; none for other lines.
fn versions_in_heading(line: &str) -> Vec<&str> {
    let words =
        line.split(|c: char| c.is_whitespace() || "#=[]():,*/".contains(c)).filter(|word| !word.is_empty());
    let words = Vec::from_iter(words.map(|word| word.trim_start_matches(['v', 'V'])));
    let is_version = |word: &&str| {
        word.starts_with(|c: char| c.is_ascii_digit()) && word.trim_end_matches('.').contains('.')
    };
    let is_item = line.starts_with([' ', '\t'])
        || ["- ", "* ", "+ ", "! ", "~ ", "^ "].iter().any(|mark| line.starts_with(mark));
    let is_marked = line.starts_with("##") || line.starts_with('=');
    // A sentence that only mentions a version is longer, and has it further in.
    let is_heading = is_marked || words.len() <= 4 || words.iter().take(2).any(is_version);
    words.into_iter().filter(is_version).filter(|_| is_heading && !is_item).collect()
}

/// Its SHA-256 and its size.
pub(crate) fn digest(mut file: &File) -> std::io::Result<(String, u64)> {
    let (mut hash, mut chunk) = (Sha256::new(), vec![0; 1 << 16]);
    file.rewind()?;
    while let read @ 1.. = file.read(&mut chunk)? {
        hash.update(&chunk[..read]);
    }
    Ok((hex::encode(hash.finalize()), file.stream_position()?))
}
