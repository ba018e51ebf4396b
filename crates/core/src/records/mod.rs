//! What is stored, and the part of it that one decision needs.

pub(crate) mod fields;
mod loaded;
mod merge;
pub mod prose;
mod query;
mod record;

pub use loaded::Records;
pub(crate) use merge::{Overlap, merge};
pub use query::RecordQuery;
pub use record::{Change, NewerRecord, Record, RecordId};
