//! The keys that an unknown one may be a slip for.

use keydesk_core::{LicenseId, Result, lookup_form, records::RecordQuery, text};
use keydesk_store::mirror::{LicenseFilter, SortOrder};
use serde::Serialize;
use specta::Type;

use super::list::{LicenseRow, ListQuery};
use crate::workspace::Session;

/// Up to three slips leave at least one of four pieces whole, and the search index finds that piece.
const PIECES: usize = 4;
const SHORTEST_PIECE: usize = 3;
const CANDIDATES: usize = 200;
const SUGGESTIONS: usize = 3;

#[derive(Debug, Clone, Serialize, Type)]
pub struct NearMatch {
    pub license: LicenseRow,
    /// Like "1 character differs".
    pub difference: String,
}

impl Session<'_> {
    pub(super) async fn near_matches(&mut self, typed: &str) -> Result<Vec<NearMatch>> {
        let typed: Vec<char> = lookup_form(typed).chars().filter(|c| !c.is_whitespace()).take(256).collect();
        let mut candidates = std::collections::BTreeSet::new();
        for piece in typed
            .chunks(typed.len().div_ceil(PIECES).max(SHORTEST_PIECE))
            .filter(|p| p.len() >= SHORTEST_PIECE)
        {
            let filter = LicenseFilter { search: Some(piece.iter().collect()), ..LicenseFilter::default() };
            candidates.extend(
                self.page(&ListQuery { filter, order: SortOrder::default(), after: None, limit: CANDIDATES })
                    .await?
                    .0,
            );
        }
        self.load(RecordQuery::of_licenses(candidates)).await?;

        let typed = String::from_iter(typed);
        let mut near: Vec<(usize, LicenseId, String)> = (self.records.licenses())
            .filter_map(|license| {
                nearness(&typed, &license.key.lookup_form()).map(|(rank, words)| (rank, license.id, words))
            })
            .collect();
        near.sort();
        near.truncate(SUGGESTIONS);
        let rows = self.rows(&near.iter().map(|(_, id, _)| *id).collect::<Vec<_>>()).await?;
        Ok(rows
            .into_iter()
            .zip(near)
            .map(|(license, (.., difference))| NearMatch { license, difference })
            .collect())
    }
}

fn nearness(typed: &str, key: &str) -> Option<(usize, String)> {
    const TELLING: usize = 12;
    let characters = |count: usize| text::counted(count, "character");
    let distance = strsim::damerau_levenshtein(typed, key);
    match distance {
        0 => Some((0, "It has a space or line break in it".to_owned())),
        _ if typed.len() >= TELLING && key.contains(typed) => {
            Some((distance, format!("It is cut short by {}", characters(distance))))
        }
        _ if key.len() >= TELLING && typed.contains(key) => {
            Some((distance, format!("It has {} too many", characters(distance))))
        }
        1..PIECES if distance * 4 <= key.len() => {
            Some((distance, format!("It differs in {}", characters(distance))))
        }
        _ => None,
    }
}
