//! Persistence for a desk's mirror and for the server. All SQL lives here, and what both need is written once for
//! SQLite and PostgreSQL.

pub mod central;
mod clock;
mod connection;
mod database;
mod failure;
mod flush;
mod journal;
mod load;
mod lock;
mod meta;
pub mod mirror;
mod paths;
mod platform;
mod private;
mod random;
mod save;
mod schema;
mod sightings;
mod sql;

pub use clock::Clock;
pub use database::{Database, Kind, Tx};
pub use failure::{io_advice, io_error};
pub use flush::{cannot_flush, flush_file, flush_folder};
pub use journal::{Chain, Journal, LogFilter};
pub use lock::FileLock;
pub use paths::{full_path, long_form, sqlite_url};
pub use platform::Platform;
pub use private::{create_private, create_private_folder};
pub use random::OsSource;
