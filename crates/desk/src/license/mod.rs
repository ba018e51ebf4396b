//! Finding, reading, issuing and changing licenses.

mod bulk;
mod detail;
mod diagnose;
mod list;
mod overview;

pub(crate) use bulk::CHUNK;
pub use bulk::{BulkReport, Selection, Skipped};
pub use detail::{Changed, LicenseDetail, Preview};
pub use diagnose::{CheckRequest, Diagnosis, NearMatch};
pub use list::{LicensePage, LicenseRow, ListQuery};
pub use overview::Overview;
