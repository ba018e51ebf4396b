//! Reading and writing the records that desk and server both hold.

mod load;
mod save;
mod snapshot;
mod touched;

pub(crate) use save::deletions;
pub(crate) use snapshot::TABLES;

pub(crate) use touched::{Touched, touched};
