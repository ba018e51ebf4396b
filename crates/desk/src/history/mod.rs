//! The audit log, undo, and the changes that wait for review.

mod entries;
mod retry_preview;
mod review;
mod undo;
mod verify;

pub use entries::{HistoryEntry, HistoryPage, HistoryQuery};
pub use retry_preview::RetryPreview;
pub use review::ReviewItem;
