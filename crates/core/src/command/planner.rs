//! From what a person asked for, as text, to a `Command` with its ids, keys and dates fixed.

use super::envelope::{Command, Envelope};
use crate::{BatchId, CommandId, Error, Result, Source, Time, records::Records, text};

/// Plans commands against the records that the person was looking at.
pub struct Planner<'a> {
    pub records: &'a Records,
    pub now: Time,
    pub source: &'a mut dyn Source,
}

impl Planner<'_> {
    pub fn envelope(&mut self, command: Command, batch: Option<BatchId>, reason: Option<&str>) -> Envelope {
        let reason = text::given(reason).map(str::to_owned);
        Envelope { id: CommandId(self.source.id()), batch, at: self.now, reason, command, first: None }
    }
}

/// Parses each item, dropping blanks and repeats.
pub(crate) fn parsed_list<T: std::str::FromStr<Err = Error> + Ord + Clone>(
    items: &[String],
) -> Result<Vec<T>> {
    let mut seen = std::collections::BTreeSet::new();
    let mut parsed = items
        .iter()
        .filter(|item| !item.trim().is_empty())
        .map(|item| item.parse())
        .collect::<Result<Vec<T>>>()?;
    parsed.retain(|item| seen.insert(item.clone()));
    Ok(parsed)
}

/// A field after an edit: left out it stays, and empty it is removed.
pub(crate) fn replaced(current: &Option<String>, edit: &Option<String>) -> Option<String> {
    if edit.is_some() { text::given(edit.as_deref()).map(str::to_owned) } else { current.clone() }
}
