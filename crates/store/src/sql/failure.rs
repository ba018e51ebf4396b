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
        _ => match set_up_advice(&error) {
            Some(advice) => {
                let cause =
                    error.as_database_error().map_or_else(|| error.to_string(), |db| db.message().to_owned());
                Error::new(Code::Io, format!("PostgreSQL cannot be used: {cause}. {advice}"))
            }
            None => Error::new(
                Code::Unavailable,
                format!("The database did not answer: {error}. Try again in a moment."),
            ),
        },
    }
}

/// For what trying again does not mend.
fn set_up_advice(error: &sqlx::Error) -> Option<&'static str> {
    let (state, words) =
        (error.as_database_error().and_then(|db| db.code()).unwrap_or_default(), error.to_string());
    Some(match &*state {
        _ if words.contains("unsupported startup parameter") => {
            "In PgBouncer's settings, add: ignore_startup_parameters = extra_float_digits"
        }
        "42P05" | "26000" => {
            "A pooler is sharing its connections. In PgBouncer's settings, use: pool_mode = session"
        }
        "28000" | "28P01" => "Check the user and the password in its address, and pg_hba.conf.",
        "3D000" => "Create that database, or correct its name in the address.",
        "42501" | "3F000" => {
            "Make the user the owner of the database and its tables, or GRANT it that right."
        }
        "25006" => "The address leads to a standby. Give the primary's.",
        "53100" => "Its disk is full.",
        "53300" => "Each replica takes up to 8 connections. Raise max_connections.",
        _ if words.contains("certificate") => {
            "Its certificate is not trusted for this host name. Give the authority that signed it as sslrootcert."
        }
        _ if matches!(error, sqlx::Error::Tls(_) | sqlx::Error::Configuration(_)) => {
            "Check sslmode and the rest of its address."
        }
        _ => return None,
    })
}

pub(crate) fn corrupt(cause: impl std::fmt::Display) -> Error {
    Error::new(
        Code::Corrupt,
        format!("The database is damaged: {cause}. It was left as it is; restore a backup."),
    )
}
