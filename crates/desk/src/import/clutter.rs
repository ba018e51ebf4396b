//! Rows under the header that are no license.

use super::{columns::plain, layouts::Layout, values};
use crate::sheet::Row;

const TOTALS: [&str; 9] =
    ["total", "totals", "grandtotal", "subtotal", "sum", "summe", "gesamt", "totale", "totaal"];

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Clutter {
    Totals,
    Units,
    KeylessSale,
}

impl Clutter {
    pub fn words(self) -> &'static str {
        match self {
            Self::Totals => "It is a row of totals, and is passed over.",
            Self::Units => "It is a row of units, and is passed over.",
            Self::KeylessSale => "The sale has no license key, and is passed over.",
        }
    }

    /// `is_first` is for the row right under the header.
    pub fn of(row: &Row, key_column: Option<usize>, layout: Layout, is_first: bool) -> Option<Self> {
        let key = key_column.and_then(|column| row.cells.get(column)).map_or("", String::as_str);
        let has_no_key = key_column.is_some() && values::is_nothing(key);
        let mut filled = row.cells.iter().filter(|cell| !cell.is_empty());
        // Whatever names a customer is somebody's license, and is refused if it cannot be read.
        let is_nobodys = || !row.cells.iter().any(|cell| cell.contains('@'));
        let is_total = |cell: &str| cell.len() < 30 && TOTALS.contains(&plain(cell).as_str());
        if is_nobodys() && (is_total(key) || (has_no_key && filled.clone().any(|cell| is_total(cell)))) {
            return Some(Self::Totals);
        }
        if has_no_key && layout == Layout::Gumroad {
            return Some(Self::KeylessSale);
        }
        let is_unit = |cell: &String| cell.len() <= 20 && !cell.contains(|c: char| c.is_ascii_digit());
        let is_bracketed = key.starts_with(['(', '[']) && key.ends_with([')', ']']);
        (is_first && (has_no_key || is_bracketed) && filled.all(is_unit) && is_nobodys())
            .then_some(Self::Units)
    }
}
