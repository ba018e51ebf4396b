//! Bringing a vendor's licenses in from a file.
//!
//! The file is read twice: once to survey it, which settles what only the whole can, like a column's date order, and
//! once to import it.

mod clutter;
mod columns;
mod dates;
mod doubts;
mod field;
mod gumroad;
mod layouts;
mod options;
mod report;
mod rows;
mod run;
mod survey;
mod values;
mod warning;

pub use columns::ColumnChoice;
pub use dates::DateOrder;
pub use field::Field;
pub use options::{ImportOptions, ImportRun, Renaming};
pub use report::ImportReport;
pub use survey::ImportPlan;
