//! What was changed, by whom and when, and how to take it back.

mod chain;
mod difference;
mod entry;
mod filter;
mod stored_entry;
pub(crate) mod undo;
mod verification;

pub use chain::{Commit, Cursor, SignedHead};
pub use difference::{Difference, FieldKind};
pub(crate) use difference::{changed_fields, differences};
pub use entry::{Entry, Removal, SITE_ACTOR};
pub use filter::{ChangeKind, LogFilter, Narrowing};
pub use undo::undoable;
pub use verification::Verification;
