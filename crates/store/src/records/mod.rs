//! Reading and writing the records that desk and server both hold.

mod load;
mod save;
mod touched;

pub(crate) use touched::{Touched, touched};
