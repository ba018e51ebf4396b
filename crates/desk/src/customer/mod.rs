//! Customers, and their rights over their data.

mod detail;
mod erase;
mod export;

pub use detail::CustomerView;
