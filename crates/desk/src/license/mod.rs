//! Finding, reading, issuing and changing licenses.

mod bulk;
mod detail;
mod diagnose;
mod list;
mod near;
mod overview;

pub(crate) use bulk::CHUNK;
pub use bulk::{BulkChange, BulkReport, Selection, Skipped};
pub use detail::{Changed, LicenseDetail, Preview};
pub use diagnose::{CheckRequest, Diagnosis, RefusedLicense};
pub use list::{LicensePage, LicenseRow, ListQuery};
pub use near::NearMatch;
pub use overview::Overview;
