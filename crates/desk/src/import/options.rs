//! What the user says about an import.

use std::path::PathBuf;

use serde::Deserialize;
use specta::Type;

use super::{columns::ColumnChoice, dates::DateOrder};

/// What the user says of a file. Whatever is left out is worked out from the file.
#[derive(Debug, Clone, Default, Deserialize, Type)]
#[serde(default)]
pub struct ImportOptions {
    /// Corrections to the mapping of columns.
    pub columns: Vec<ColumnChoice>,
    /// From the file's names to tiers.
    pub tiers: Vec<Renaming>,
    /// For rows whose tier is blank or unknown.
    pub default_tier: Option<String>,
    /// From the file's words to active, suspended, cancelled or revoked.
    pub statuses: Vec<Renaming>,
    /// For columns in which no date shows the order.
    pub date_order: Option<DateOrder>,
    pub encoding: Option<String>,
    /// The worksheet of a workbook.
    pub sheet: Option<String>,
    /// Import the good rows although some are refused.
    pub skip_bad: bool,
}

#[derive(Debug, Clone, Deserialize, Type)]
pub struct Renaming {
    pub from: String,
    pub to: String,
}

#[derive(Debug, Clone, Default)]
pub struct ImportRun {
    /// Count, and write nothing to the workspace.
    pub preview: bool,
    /// Where the refused rows go, if there are any: a CSV that can be fixed and imported.
    pub refused_to: Option<PathBuf>,
}
