//! The owner's figures. Each license gives a few dated events, and every figure counts those of one kind.

mod events;
mod figures;

pub(crate) use events::note_edit;
pub use events::{Event, EventQuery, FigureKind, events};
pub use figures::{Business, EventCount};
