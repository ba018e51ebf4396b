//! A table and its rows, whatever the format.

use std::{ops::ControlFlow, path::PathBuf, sync::Arc};

use encoding_rs::Encoding;
use keydesk_core::{Code, Error, Result};

pub(crate) const MOST_ROWS: usize = 2_000_000;

pub(super) const LARGEST_FILE: u64 = 1 << 30;

pub(super) const MOST_COLUMNS: usize = 500;

/// A title and the like may take up this many rows above the header.
pub(crate) const HEADER_WITHIN: usize = 50;

/// A row that is not blank.
#[derive(Debug, Clone, Default)]
pub(crate) struct Row {
    /// The line or row number that an editor shows.
    pub number: usize,
    /// Trimmed.
    pub cells: Vec<String>,
    /// The cells that a spreadsheet holds as numbers.
    pub numeric: Vec<usize>,
}

pub(crate) type Visit<'a> = &'a mut dyn FnMut(Row) -> Result<ControlFlow<()>>;

#[derive(Clone)]
pub(crate) struct Sheet {
    pub(super) path: PathBuf,
    pub(super) form: Form,
    /// What the reader had to choose, for the user to know.
    pub notes: Vec<String>,
}

#[derive(Clone)]
pub(super) enum Form {
    Delimited {
        encoding: &'static Encoding,
        delimiter: u8,
    },
    Xlsx {
        sheet: String,
    },
    Json {
        encoding: &'static Encoding,
    },
    /// Its pages refer to each other, so it is read whole, and once.
    Keygen(Arc<[Row]>),
}

/// What the user says about the file, where it cannot be told from the file.
#[derive(Clone, Copy)]
pub(crate) struct Hints<'a> {
    pub encoding: Option<&'a str>,
    pub sheet: Option<&'a str>,
    /// How much a row looks like the header, which settles the delimiter and the worksheet.
    pub header_score: fn(&Row) -> usize,
}

pub(super) fn refused(message: impl Into<String>) -> Error {
    Error::new(Code::InvalidFile, message)
}

pub(crate) fn too_many_rows() -> Error {
    Error::new(Code::TooLarge, "The file has over 2,000,000 rows, the most for one import. Split it.")
}
