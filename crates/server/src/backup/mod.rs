//! Backups, restores and the move to PostgreSQL.
//!
//! A backup is a SQLite file, whichever engine it came from, with a folder `packages` beside it. Scheduled ones share
//! that folder. Where they are encrypted, each file's name ends in `.age`.

mod make;
mod restore;
mod schedule;
mod shelf;

pub use restore::Restored;
pub(crate) use schedule::{State as BackupState, make_due};
pub use shelf::Copied;
