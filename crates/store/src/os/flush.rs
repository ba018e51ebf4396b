//! Making what was written survive a power cut.

use std::{fs::File, io, path::Path};

use super::platform::Platform;

/// `file` must be open for writing, or Windows denies it.
pub fn flush_file(file: &File) -> io::Result<()> {
    file.sync_all().or_else(|error| if cannot_flush(Platform::CURRENT, &error) { Ok(()) } else { Err(error) })
}

/// Whether the volume has no such call. macOS is asked for `F_FULLFSYNC`, which network shares lack.
pub fn cannot_flush(platform: Platform, error: &io::Error) -> bool {
    const ENOTTY: i32 = 25;
    const ENOTSUP: i32 = 45;
    platform == Platform::MacOs && matches!(error.raw_os_error(), Some(ENOTTY | ENOTSUP))
}

/// Keeps the names in `folder` after a rename. Windows and some volumes cannot, and the rename stands all the same.
pub fn flush_folder(folder: &Path) {
    File::open(folder).and_then(|folder| folder.sync_all()).ok();
}
