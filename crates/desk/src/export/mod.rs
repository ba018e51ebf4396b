//! Licenses, or the history, as CSV, XLSX or JSON.

mod run;
mod writer;

pub use run::{Exported, Subject};
