//! What was changed, by whom and when, and how to take it back.

mod chain;
mod difference;
mod entry;
mod stored_entry;
pub(crate) mod undo;

pub use chain::{Commit, Cursor};
pub use difference::{Difference, FieldKind};
pub(crate) use difference::{changed_fields, differences};
pub use entry::Entry;
pub use undo::undoable;
