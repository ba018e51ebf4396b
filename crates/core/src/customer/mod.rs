//! The people and organisations that hold licenses.

mod decide;
mod erase;
mod plan;
mod record;

pub(crate) use decide::{admit, edit, find_or_create};
pub(crate) use erase::erase;
pub use erase::{Erasure, erased, left_after_erasure};
pub use plan::CustomerEdit;
pub use record::Customer;
