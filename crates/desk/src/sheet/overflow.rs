//! Text that is too long for one cell of a workbook goes on in the rows below, and is joined again when it is read.

use super::table::Row;

/// In a row's first cell.
const CONTINUED: &str = "(continued)";

/// In bytes. Excel takes 32,767 characters.
const LONGEST_CELL: usize = 32_000;

/// One row, or as many as it takes. The first cell always fits.
pub(crate) fn fitted(mut cells: Vec<String>) -> Vec<Vec<String>> {
    let mut rows = Vec::new();
    while cells.iter().any(|cell| cell.len() > LONGEST_CELL) {
        let mut rest = Vec::from_iter(cells.iter_mut().map(|cell| cell.split_off(cut(cell))));
        rest[0] = CONTINUED.to_owned();
        rows.push(std::mem::replace(&mut cells, rest));
    }
    rows.push(cells);
    rows
}

/// Cells are trimmed when they are read, so the cut has no space on either side.
fn cut(cell: &str) -> usize {
    let is_inside_word = |at: &usize| {
        cell.split_at_checked(*at).is_some_and(|(head, tail)| {
            !head.ends_with(char::is_whitespace) && !tail.starts_with(char::is_whitespace)
        })
    };
    let last = cell.floor_char_boundary(LONGEST_CELL);
    if last == cell.len() { last } else { (1..=last).rev().find(is_inside_word).unwrap_or(last) }
}

/// Holds each row back until it is known to be whole.
#[derive(Default)]
pub(super) struct Joiner(Option<Row>);

impl Joiner {
    /// Gives the row before, once that is whole. `None` is the end.
    pub fn next(&mut self, row: Option<Row>) -> Option<Row> {
        match (&mut self.0, row) {
            (Some(held), Some(row)) if row.cells.first().is_some_and(|first| first == CONTINUED) => {
                held.cells.iter_mut().zip(row.cells).skip(1).for_each(|(cell, more)| *cell += &more);
                None
            }
            (held, row) => std::mem::replace(held, row),
        }
    }
}
