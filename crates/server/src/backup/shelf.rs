//! The place that holds backups, and getting files onto it and off it.

use std::{
    fs::File,
    path::{Path, PathBuf},
};

use keydesk_core::{Code, Error, Result, release::Release, text};
use keydesk_store::{Database, central::Central, create_private, create_private_folder, io_error, sealed};
use secrecy::SecretString;
use serde::Serialize;
use tempfile::TempDir;

use crate::state::{Files, package_name};

pub(super) const DATABASE: &str = "server.db";
pub(super) const SEALED: &str = ".age";
pub(super) const SCRATCH: &str = ".keydesk-";

#[derive(Debug, Clone, Default, Serialize)]
pub struct Copied {
    /// In its history.
    pub entries: i64,
    /// The releases whose package is lost or damaged, like "crm 2.1.0".
    pub missing_packages: Vec<String>,
}

pub(super) struct Shelf {
    pub files: Files,
    /// Where files are in the clear while they are worked on.
    scratch: TempDir,
}

pub(super) fn scratch_in(folder: &Path) -> Result<TempDir> {
    create_private_folder(folder)?;
    tempfile::Builder::new()
        .prefix(SCRATCH)
        .tempdir_in(folder)
        .map_err(|error| io_error("write to", folder, &error))
}

fn open(path: &Path) -> Result<File> {
    File::open(path).map_err(|error| io_error("read", path, &error))
}

async fn blocking(work: impl FnOnce() -> Result<()> + Send + 'static) -> Result<()> {
    tokio::task::spawn_blocking(work).await.map_err(|error| Error::new(Code::Io, error.to_string()))?
}

impl Copied {
    pub(super) fn note(&mut self, release: &Release, has_package: bool) {
        self.missing_packages
            .extend((!has_package).then(|| format!("{} {}", release.product, release.version)));
    }

    pub fn warning(&self) -> Option<String> {
        let releases = text::listed(&self.missing_packages);
        (!self.missing_packages.is_empty()).then(|| {
            format!(
                "The package of {releases} is lost or damaged, and was left out. Upload the same file again."
            )
        })
    }
}

impl Shelf {
    pub fn open(place: &Path, scratch: &Path) -> Result<Self> {
        Ok(Self { files: Files::open(place)?, scratch: scratch_in(scratch)? })
    }

    pub fn scratch(&self, name: &str) -> PathBuf {
        self.scratch.path().join(name)
    }

    /// With a passphrase, and scrypt's cost for it, the file is encrypted.
    pub async fn put(&self, name: &str, file: &Path, key: Option<(&SecretString, u8)>) -> Result<()> {
        let Some((passphrase, work_factor)) = key else { return self.files.put(name, open(file)?).await };
        let (plain, passphrase, path) = (open(file)?, passphrase.clone(), self.scratch("sealed"));
        let to = File::create(&path).map_err(|error| io_error("write", &path, &error))?;
        blocking(move || sealed::seal(plain, to, &passphrase, work_factor)).await?;
        self.files.put(name, open(&path)?).await
    }

    async fn get(&self, name: &str, to: &Path, passphrase: Option<&SecretString>) -> Result<()> {
        create_private(to)?;
        if !name.ends_with(SEALED) {
            return self.files.download(name, to).await.map(drop);
        }
        let (from, to, passphrase) = (self.scratch("sealed"), to.to_owned(), passphrase.cloned());
        self.files.download(name, &from).await?;
        blocking(move || sealed::copy_unsealed(&from, &to, passphrase.as_ref())).await
    }

    /// Opens a copy, since opening one in an older format upgrades it, and reads it through.
    pub async fn database(&self, name: &str, passphrase: Option<&SecretString>) -> Result<Database<Central>> {
        let (copy, log) = (self.scratch("fetched.db"), format!("{name}-wal"));
        self.get(name, &copy, passphrase).await?;
        // A stopped server's own folder will do as a backup.
        if self.files.has(&log).await? {
            self.get(&log, &self.scratch("fetched.db-wal"), None).await?;
        }
        let damaged =
            |error: Error| if error.code == Code::Corrupt { sealed::damaged("backup") } else { error };
        let db = Database::sqlite(&copy).await.map_err(damaged)?;
        let checked = db.check_integrity().await;
        if checked.is_err() {
            db.close().await;
        }
        checked.map(|()| db).map_err(damaged)
    }

    /// Gives whether the package is on the shelf now. One that is new there is read back.
    pub async fn put_package(
        &self,
        sha256: &str,
        from: &Files,
        passphrase: Option<&SecretString>,
    ) -> Result<bool> {
        let (own, file) = (package_name(sha256), self.scratch("package"));
        let name = format!("packages/{own}{}", if passphrase.is_some() { SEALED } else { "" });
        if self.files.has(&name).await? {
            return Ok(true);
        }
        if !from.has(&own).await? || from.download(&own, &file).await? != sha256 {
            return Ok(false);
        }
        self.put(&name, &file, passphrase.map(|passphrase| (passphrase, 1))).await?;
        if self.package(&name, sha256, passphrase).await?.is_none() {
            self.files.remove(&name).await?;
            return Err(Error::new(
                Code::Io,
                format!("{name} did not read back as it was written. Check the backup's disk."),
            ));
        }
        Ok(true)
    }

    /// Gives whether `to` has the package now.
    pub async fn get_package(&self, sha256: &str, to: &Files, passphrase: &SecretString) -> Result<bool> {
        let own = package_name(sha256);
        for name in ["", SEALED].map(|ending| format!("packages/{own}{ending}")) {
            if !to.has(&own).await?
                && self.files.has(&name).await?
                && let Some(file) = self.package(&name, sha256, Some(passphrase)).await?
            {
                to.put(&own, file).await?;
            }
        }
        to.has(&own).await
    }

    /// `None` where it is damaged.
    async fn package(
        &self,
        name: &str,
        sha256: &str,
        passphrase: Option<&SecretString>,
    ) -> Result<Option<File>> {
        let file = self.scratch("package");
        match self.get(name, &file, passphrase).await {
            Err(error) if [Code::InvalidFile, Code::WrongPassphrase].contains(&error.code) => {
                return Ok(None);
            }
            fetched => fetched?,
        }
        let (digest, _) =
            crate::contents::digest(&open(&file)?).map_err(|error| io_error("read", &file, &error))?;
        (digest == sha256).then(|| open(&file)).transpose()
    }
}
