//! Keydesk's licensing rules. No I/O, no clock, no async: time and randomness come in as arguments.
//!
//! Every change is a [`Command`]. [`plan`] turns what a person asked for into one, fixing its ids, keys and
//! dates, and [`decide`] turns it into [`Change`]s or a refusal. Every "is this allowed?" is [`check`].

mod catalog;
mod check;
mod command;
mod decide;
mod entry;
mod error;
mod fields;
mod holding;
mod key_format;
pub mod notice;
pub mod offline;
pub mod plan;
mod proration;
pub mod protocol;
mod records;
pub mod remote;
mod role;
mod shift;
mod stored_entry;
mod summary;
mod tier_change;
mod values;
mod view;

pub use catalog::*;
pub use check::*;
pub use command::{Amendment, Command, Envelope, Swap};
pub use decide::{decide, undoable};
pub use entry::{Commit, Cursor, Entry};
pub use error::{AtField, Code, Conflict, Error, Result, root_cause};
pub use fields::{Difference, limit_words};
pub use holding::{Entitlements, Holding, Seat, Status};
pub use proration::{Proration, Quote};
pub use records::*;
pub use role::{Actor, Permission, Role};
pub use shift::Shift;
pub use tier_change::{TierChange, TierChangeOption};
pub use values::*;
pub use view::{ActivationView, AddOnValue, AddOnView, Held, HeldKind, LicenseView, Origin, Sightings};
