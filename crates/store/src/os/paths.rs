//! Paths for libraries that hand them to the system, or parse them, without the care that `std` takes.

use std::path::{Path, PathBuf};

use keydesk_core::{Code, Error, Result};

use super::{failure::io_error, platform::Platform};

/// Windows stops at 260 characters. This leaves room for a draft's name, or for an ending such as `-journal`.
const LONGEST_PLAIN_WINDOWS_PATH: usize = 200;

/// The same file, whatever the current folder is and however long the path.
pub fn full_path(path: &Path) -> Result<PathBuf> {
    let full = std::path::absolute(path).map_err(|error| io_error("find", path, &error))?;
    Ok(full.to_str().and_then(|full| long_form(Platform::CURRENT, full)).map_or(full, PathBuf::from))
}

/// What an absolute path must be written as where it is too long as it stands.
pub fn long_form(platform: Platform, path: &str) -> Option<String> {
    let is_literal = path.starts_with(r"\\?\") || path.starts_with(r"\\.\");
    (platform == Platform::Windows && path.len() > LONGEST_PLAIN_WINDOWS_PATH && !is_literal).then(|| {
        match path.strip_prefix(r"\\") {
            Some(share) => format!(r"\\?\UNC\{share}"),
            None => format!(r"\\?\{path}"),
        }
    })
}

/// Absolute, because SQLite reads a name that starts with `file:` as a URI.
pub(crate) fn sqlite_name(path: &Path) -> Result<String> {
    let refused =
        |why: &str| Error::new(Code::Io, format!("The path {} {why}. Choose another.", path.display()));
    let name =
        full_path(path)?.into_os_string().into_string().map_err(|_| refused("is not valid Unicode"))?;
    // Beyond its own limit, SQLite says only that it cannot open the file.
    let most_bytes = if Platform::CURRENT == Platform::Windows { 1040 } else { 512 };
    if name.len() + "-journal".len() > most_bytes {
        return Err(refused("is too long for a database"));
    }
    Ok(name)
}

/// sqlx's `Any` driver takes only a URL. With the separators escaped too, no part of `name` is read as a host, a query
/// or a step upwards, and the driver decodes exactly `name` again.
pub fn sqlite_url(name: &str) -> String {
    let escaped: String = name.bytes().map(|byte| format!("%{byte:02X}")).collect();
    format!("sqlite:{escaped}?mode=rwc")
}
