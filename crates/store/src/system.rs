//! The clock and the random source, which `core` takes as arguments.

use std::{
    fs::File,
    path::{Path, PathBuf},
    sync::Arc,
};

use chrono::{SubsecRound, Utc};
use keydesk_core::{Code, Error, Result, Source, Time};
use uuid::Uuid;

use crate::io_error;

#[derive(Clone)]
pub struct Clock(Arc<dyn Fn() -> Time + Send + Sync>);

impl Clock {
    pub fn new(now: impl Fn() -> Time + Send + Sync + 'static) -> Self {
        Self(Arc::new(now))
    }

    pub fn now(&self) -> Time {
        (self.0)().trunc_subsecs(0)
    }
}

impl Default for Clock {
    fn default() -> Self {
        Self::new(Utc::now)
    }
}

pub struct OsSource;

impl Source for OsSource {
    /// Ids that sort by time keep index writes together.
    fn id(&mut self) -> Uuid {
        Uuid::now_v7()
    }

    fn random(&mut self) -> Result<[u8; 32]> {
        let mut bytes = [0; 32];
        getrandom::fill(&mut bytes)
            .map_err(|error| Error::new(Code::Io, format!("The system's random source failed: {error}.")))?;
        Ok(bytes)
    }
}

/// Makes `folder` and those above it, open to their owner alone, where they do not exist.
pub fn create_private_folder(folder: &Path) -> Result<()> {
    let mut folders = std::fs::DirBuilder::new();
    #[cfg(unix)]
    std::os::unix::fs::DirBuilderExt::mode(&mut folders, 0o700);
    folders.recursive(true).create(folder).map_err(|error| io_error("create", folder, &error))
}

/// Makes `file` and its folder, readable by their owner alone, where they do not exist. They hold license keys.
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

/// Waits until no other program holds the lock at `path`, and holds it until the result is dropped.
pub async fn lock_file(path: PathBuf) -> Result<File> {
    let shown = path.clone();
    let locked =
        tokio::task::spawn_blocking(move || File::create(&path).and_then(|file| file.lock().map(|()| file)));
    locked.await.unwrap_or_else(|error| Err(error.into())).map_err(|error| io_error("write", &shown, &error))
}
