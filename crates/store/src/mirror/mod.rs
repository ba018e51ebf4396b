//! What only a desk stores. SQLite only.

mod customers;
mod events;
mod filter;
mod list;
mod listing;
mod log;
mod narrowing;
mod orders;
mod outbox;
mod rebuild;
mod restore;
mod review;
mod search;
mod sharing;
mod side;
mod totals;

pub use filter::{DORMANT_DAYS, LicenseFilter};
pub use list::{Sort, SortOrder};
pub use review::Reviewed;
pub use side::Mirror;
