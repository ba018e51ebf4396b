//! Tables in files, read a row at a time: CSV and TSV, XLSX, and Keydesk's own JSON.

mod delimited;
mod formula;
mod json;
mod license_row;
mod read;
mod table;
mod xlsx;

pub(crate) use formula::guarded;
pub(crate) use license_row::{COLUMNS, FORMAT, cells_of};
pub(crate) use table::{Hints, MOST_ROWS, Row, Sheet, Visit, too_many_rows};
