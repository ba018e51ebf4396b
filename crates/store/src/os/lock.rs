//! Locks between programs. Each is an empty file of its own, because Windows bars others from a locked file's bytes.

use std::{
    fs::{File, TryLockError},
    path::{Path, PathBuf},
};

use keydesk_core::Result;

use super::{failure::io_error, private::create_private};

/// Held until it is dropped.
pub struct FileLock(File);

impl FileLock {
    /// Waits until no other program holds it.
    pub async fn wait(path: PathBuf) -> Result<Self> {
        let file = open(&path)?;
        let locked = tokio::task::spawn_blocking(move || file.lock().map(|()| Self(file)));
        locked
            .await
            .unwrap_or_else(|error| Err(error.into()))
            .map_err(|error| io_error("lock", &path, &error))
    }

    /// `None` where another program holds it in any way.
    pub fn try_alone(path: &Path) -> Result<Option<Self>> {
        Self::attempt(path, File::try_lock)
    }

    /// `None` where another program holds it alone.
    pub fn try_shared(path: &Path) -> Result<Option<Self>> {
        Self::attempt(path, File::try_lock_shared)
    }

    fn attempt(path: &Path, lock: fn(&File) -> Result<(), TryLockError>) -> Result<Option<Self>> {
        let file = open(path)?;
        match lock(&file) {
            Ok(()) => Ok(Some(Self(file))),
            Err(TryLockError::WouldBlock) => Ok(None),
            Err(TryLockError::Error(error)) => Err(io_error("lock", path, &error)),
        }
    }
}

impl Drop for FileLock {
    /// Closing alone frees it late on Windows, and on Unix not while a process that is being started has the handle.
    fn drop(&mut self) {
        self.0.unlock().ok();
    }
}

/// NFS wants a readable handle for a shared lock and a writable one for the other. A held file is never truncated.
fn open(path: &Path) -> Result<File> {
    create_private(path)?;
    File::options().read(true).write(true).open(path).map_err(|error| io_error("write", path, &error))
}
