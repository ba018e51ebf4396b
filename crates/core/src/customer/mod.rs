//! The people and organisations that hold licenses.

mod command;
mod decide;
mod erase;
mod plan;
mod record;
mod transfer;

pub use command::CustomerCommand;
pub(crate) use decide::{admit, edit, find_or_create, stored};
pub(crate) use erase::erase;
pub use erase::{Erasure, erased, left_after_erasure, missing_after_erasure};
pub use plan::CustomerEdit;
pub use record::{Customer, Note};
