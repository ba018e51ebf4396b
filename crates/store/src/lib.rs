//! Persistence for a desk's mirror and for the server. All SQL lives here, and what both need is written once for
//! SQLite and PostgreSQL.

pub mod central;
mod connection;
mod database;
mod failure;
mod journal;
mod load;
mod meta;
pub mod mirror;
mod save;
mod schema;
mod sightings;
mod sql;
mod system;

pub use database::{Database, Kind, Tx};
pub use failure::io_error;
pub use journal::{Chain, Journal, LogFilter};
pub use system::{Clock, OsSource, create_private, create_private_folder, lock_file};
