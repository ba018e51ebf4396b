//! What only a desk stores. SQLite only.

mod filter;
mod list;
mod listing;
mod narrowing;
mod outbox;
mod restore;
mod review;
mod search;
mod spreads;

pub use filter::{DORMANT_DAYS, LicenseFilter};
pub use list::{Order, Sort};
pub use review::Reviewed;
pub(crate) use search::folded;
