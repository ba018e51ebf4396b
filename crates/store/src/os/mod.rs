//! The clock, the random source and files, on every operating system.

mod clock;
mod failure;
mod flush;
mod lock;
mod paths;
mod platform;
mod private;
mod random;
pub mod sealed;

pub use clock::Clock;
pub(crate) use failure::DISK_FULL;
pub use failure::{io_advice, io_error};
pub use flush::{cannot_flush, flush_file, flush_folder};
pub use lock::FileLock;
pub(crate) use paths::sqlite_name;
pub use paths::{full_path, long_form, sqlite_url};
pub use platform::Platform;
pub use private::{create_private, create_private_folder, free_space, make_private, remove_files};
pub use random::OsSource;
