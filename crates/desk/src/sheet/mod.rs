//! Tables in files, read a row at a time: CSV and TSV, XLSX, Keydesk's own JSON and Keygen's.

mod delimited;
mod formula;
mod json;
mod keygen;
mod license_row;
mod overflow;
mod read;
mod table;
mod xlsx;

pub(crate) use formula::guarded;
pub(crate) use license_row::{COLUMNS, FORMAT, cells_of};
pub(crate) use overflow::fitted;
pub(crate) use table::{Hints, MOST_ROWS, Row, Sheet, Visit, too_many_rows};
