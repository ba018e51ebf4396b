//! File errors, as sentences that say what to do.

use std::{io::ErrorKind, path::Path};

use keydesk_core::{Code, Error};

use super::platform::Platform;

pub(crate) const DISK_FULL: &str = "The disk is full, so nothing was saved. Free some space and try again.";

/// `doing` completes "Cannot …", like "read" or "write".
pub fn io_error(doing: &str, path: &Path, error: &std::io::Error) -> Error {
    if matches!(error.kind(), ErrorKind::StorageFull | ErrorKind::QuotaExceeded | ErrorKind::FileTooLarge) {
        return Error::new(Code::Io, DISK_FULL);
    }
    Error::new(
        Code::Io,
        format!("Cannot {doing} {}: {}", path.display(), io_advice(Platform::CURRENT, error)),
    )
}

/// Why a file cannot be used, and what to do about it.
pub fn io_advice(platform: Platform, error: &std::io::Error) -> String {
    const ACCESS_DENIED: i32 = 5;
    const SHARING_VIOLATION: i32 = 32;
    const LOCK_VIOLATION: i32 = 33;
    const INVALID_NAME: i32 = 123;
    let windows_code = error.raw_os_error().filter(|_| platform == Platform::Windows);
    let advice = match (windows_code, error.kind()) {
        (Some(SHARING_VIOLATION | LOCK_VIOLATION), _) => {
            "another program has it open. Close that, and try again."
        }
        // Replacing a file that is open in Excel ends in this one.
        (Some(ACCESS_DENIED), _) => {
            "permission denied. Close any program that has it open, and check who may use it."
        }
        (Some(INVALID_NAME), _) => r#"Windows does not allow that name. Leave out < > : " | ? and *."#,
        (_, ErrorKind::NotFound) => "it or its folder does not exist. Check the path.",
        (_, ErrorKind::PermissionDenied | ErrorKind::ReadOnlyFilesystem) => {
            "permission denied. Check who may use it."
        }
        (_, ErrorKind::IsADirectory) => "it is a folder. Name a file.",
        _ => return format!("{error}."),
    };
    advice.to_owned()
}
