//! Text that a spreadsheet would run.

use std::borrow::Cow;

/// A spreadsheet runs a CSV cell that starts like a formula, so an apostrophe goes in front. One that already has
/// apostrophes there gets one more, which lets `unguarded` give every text back exactly.
pub(crate) fn guarded(cell: &str) -> Cow<'_, str> {
    if looks_like_formula(cell) { format!("'{cell}").into() } else { cell.into() }
}

pub(super) fn unguarded(cell: &str) -> &str {
    cell.strip_prefix('\'').filter(|rest| looks_like_formula(rest)).unwrap_or(cell)
}

fn looks_like_formula(cell: &str) -> bool {
    cell.trim_start_matches('\'').starts_with(['=', '+', '-', '@', '\t', '\r'])
}
