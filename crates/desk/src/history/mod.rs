//! The audit log, undo, and the changes that wait for review.

mod entries;
mod review;
mod undo;
mod verify;

pub use entries::{HistoryEntry, HistoryPage, HistoryQuery};
pub use review::ReviewItem;
