//! What is worth knowing of some rows.

use serde::Serialize;
use specta::Type;

use crate::sheet::Row;

const LISTED_ROWS: usize = 20;

#[derive(Debug, Clone, Serialize, Type)]
pub struct Warning {
    pub message: String,
    pub count: usize,
    /// The first 20.
    pub rows: Vec<usize>,
}

impl Warning {
    pub(super) fn new(message: impl Into<String>) -> Self {
        Self { message: message.into(), count: 0, rows: Vec::new() }
    }

    pub(super) fn add(&mut self, row: &Row) {
        self.count += 1;
        self.rows.extend((self.count <= LISTED_ROWS).then_some(row.number));
    }
}
