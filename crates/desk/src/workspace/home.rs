//! Where a workspace is.

use std::path::{Path, PathBuf};

use keydesk_core::{Code, Error, Result};
use keydesk_store::{Clock, Platform};
use secrecy::SecretString;

use crate::progress::Progress;

pub(crate) const DATABASE: &str = "keydesk.db";
/// The folder of automatic copies.
pub(crate) const BACKUPS: &str = "backups";

/// The folder of a workspace that may not exist yet, and how to open it.
#[derive(Clone)]
pub struct Home {
    pub path: PathBuf,
    pub clock: Clock,
    /// Unlocks the key file of a workspace that has one.
    pub passphrase: Option<SecretString>,
    /// scrypt's cost for what is encrypted here, as a power of two.
    pub work_factor: u8,
    /// Hears how it goes, where opening has to upgrade the workspace first.
    pub upgrading: Progress,
}

impl Home {
    /// `path`, else the platform's data folder.
    pub fn locate(path: Option<PathBuf>) -> Result<Self> {
        let has_database = |folder: &Path| folder.join(DATABASE).metadata().is_ok_and(|file| file.len() > 0);
        let path = path
            .filter(|path| !path.as_os_str().is_empty())
            .or_else(|| Some(Self::usual_path(Platform::CURRENT, &dirs::data_local_dir()?, has_database)));
        let path = path.ok_or_else(|| {
            Error::new(Code::Io, "This account has no data folder. Set KEYDESK_HOME to one.")
        })?;
        Ok(Self {
            path,
            clock: Clock::default(),
            passphrase: None,
            work_factor: keydesk_store::sealed::WORK_FACTOR,
            upgrading: Progress::default(),
        })
    }

    /// Where in the account's `data` folder a workspace goes.
    pub fn usual_path(platform: Platform, data: &Path, has_database: impl Fn(&Path) -> bool) -> PathBuf {
        let (plain, apart) = (data.join("keydesk"), data.join("keydesk-workspace"));
        match platform {
            // The installer puts the program in `Keydesk`, which is the same folder. A workspace that is there stays.
            Platform::Windows if has_database(&apart) || !has_database(&plain) => apart,
            Platform::Windows | Platform::MacOs | Platform::Linux => plain,
        }
    }
}
