//! Database errors, as sentences that say what to do.

use keydesk_core::{Code, Error};

use crate::os::DISK_FULL;

pub(crate) fn db_error(error: sqlx::Error) -> Error {
    let sqlite_code =
        error.as_database_error().and_then(|db| db.try_downcast_ref::<sqlx::sqlite::SqliteError>());
    let sqlite_code = sqlite_code.and_then(|db| sqlx::error::DatabaseError::code(db)?.parse::<u32>().ok());
    // SQLite's primary result code is the low byte of the extended one.
    match sqlite_code.map(|code| code & 0xff) {
        Some(5 | 6) => Error::new(
            Code::Unavailable,
            "Another Keydesk is busy writing to the database. Try again in a moment.",
        ),
        Some(8 | 14) => Error::new(
            Code::Io,
            "The database cannot be written. Check the permissions of its file and folder.",
        ),
        Some(11 | 26) => corrupt("it is not a whole SQLite database"),
        Some(13) => Error::new(Code::Io, DISK_FULL),
        Some(10) => Error::new(
            Code::Io,
            "The disk failed to read or write the database. Check it, and its free space.",
        ),
        _ => Error::new(
            Code::Unavailable,
            format!("The database did not answer: {error}. Try again in a moment."),
        ),
    }
}

pub(crate) fn corrupt(cause: impl std::fmt::Display) -> Error {
    Error::new(
        Code::Corrupt,
        format!("The database is damaged: {cause}. It was left as it is; restore a backup."),
    )
}
