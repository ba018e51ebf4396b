//! From what a person asked for, as text, to a [`Command`] with its ids, keys and dates fixed.

mod action;
mod import;
mod issue;
mod order;
mod retry;
mod setup;

pub use action::{LicenseAction, Terms};
pub use import::{ImportRow, ImportedAddOn, Remark, Standing};
pub use issue::IssueRequest;
pub use order::{Booked, OrderEvent, ShopOrder};
pub use setup::{CatalogEdit, CustomerEdit, SettingsEdit};

use crate::{BatchId, Command, CommandId, Envelope, Error, Records, Result, Source, Time, text};

/// Plans commands against the records that the person was looking at.
pub struct Planner<'a> {
    pub records: &'a Records,
    pub now: Time,
    pub source: &'a mut dyn Source,
}

impl Planner<'_> {
    pub fn envelope(&mut self, command: Command, batch: Option<BatchId>, reason: Option<&str>) -> Envelope {
        let reason = text::given(reason).map(str::to_owned);
        Envelope { id: CommandId(self.source.id()), batch, at: self.now, reason, command }
    }
}

/// Parses each item, dropping blanks and repeats.
fn parsed_list<T: std::str::FromStr<Err = Error> + Ord + Clone>(items: &[String]) -> Result<Vec<T>> {
    let mut seen = std::collections::BTreeSet::new();
    let mut parsed = items
        .iter()
        .filter(|item| !item.trim().is_empty())
        .map(|item| item.parse())
        .collect::<Result<Vec<T>>>()?;
    parsed.retain(|item| seen.insert(item.clone()));
    Ok(parsed)
}
