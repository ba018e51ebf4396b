//! Files and folders that only their owner may open. On Windows they inherit the rights of the folder above.

use std::path::Path;

use keydesk_core::Result;

use super::failure::io_error;

/// Makes `folder` and those above it, where they do not exist.
pub fn create_private_folder(folder: &Path) -> Result<()> {
    let mut folders = std::fs::DirBuilder::new();
    #[cfg(unix)]
    std::os::unix::fs::DirBuilderExt::mode(&mut folders, 0o700);
    folders.recursive(true).create(folder).map_err(|error| io_error("create", folder, &error))
}

/// Makes `file` and its folder, where they do not exist.
pub fn create_private(file: &Path) -> Result<()> {
    file.parent().map_or(Ok(()), create_private_folder)?;
    let mut options = std::fs::OpenOptions::new();
    #[cfg(unix)]
    std::os::unix::fs::OpenOptionsExt::mode(&mut options, 0o600);
    // An existing file is not opened: closing a second handle to a SQLite file drops this process's locks on it.
    match options.write(true).create_new(true).open(file) {
        Err(error) if !file.is_file() => Err(io_error("create", file, &error)),
        _ => Ok(()),
    }
}

/// Removes the files in `folder` whose names `is_meant`. A folder that is not there has none.
pub fn remove_files(folder: &Path, is_meant: impl Fn(&str) -> bool) -> Result<()> {
    for file in folder.read_dir().into_iter().flatten().flatten() {
        if is_meant(&file.file_name().to_string_lossy()) {
            std::fs::remove_file(file.path()).map_err(|error| io_error("remove", &file.path(), &error))?;
        }
    }
    Ok(())
}

/// In bytes, on the disk that `folder` is on.
pub fn free_space(folder: &Path) -> Option<u64> {
    fs4::available_space(folder).ok()
}

/// Where the file system has such rights.
pub fn make_private(file: &Path) {
    #[cfg(unix)]
    std::fs::set_permissions(file, std::os::unix::fs::PermissionsExt::from_mode(0o600)).ok();
    #[cfg(not(unix))]
    let _ = file;
}
