//! The people and organisations that hold licenses.

mod decide;
mod plan;
mod record;

pub(crate) use decide::{admit, edit, find_or_create};
pub use plan::CustomerEdit;
pub use record::Customer;
