//! Persistence for a desk's mirror and for the server. All SQL lives here, and what both need is written once for
//! SQLite and PostgreSQL.

#![warn(clippy::wildcard_enum_match_arm)]
#![cfg_attr(not(test), warn(unused_crate_dependencies))]

pub mod central;
mod database;
mod folded;
mod last_seen;
mod log;
mod meta;
pub mod mirror;
mod os;
mod postgres;
mod records;
mod schema;
mod side;
mod sql;
mod transaction;

pub use database::Database;
pub use log::{Chain, Traces, UpgradeProgress};
pub use os::{
    Clock, FileLock, OsSource, Platform, cannot_flush, create_private, create_private_folder, flush_file,
    flush_folder, free_space, full_path, io_advice, io_error, long_form, make_private, remove_files, sealed,
    sqlite_url,
};
pub use schema::RUNNING_LOCK;
pub use side::{Journal, Side};
pub use sql::Tx;
pub use transaction::{Observer, Transaction};
