//! Customers, and their rights over their data.

mod detail;
mod erase;
mod export;
mod list;

pub use detail::{CustomerView, Merged};
pub use list::CustomerPage;
