//! Backing up and restoring the mirror. Signing keys have a backup of their own.

use std::path::{Path, PathBuf};

use chrono::NaiveDateTime;
use keydesk_core::{Code, Error, Result};
use keydesk_store::{Database, create_private, io_error, remove_files, sealed};
use secrecy::SecretString;

use super::{
    handle::Workspace,
    home::{BACKUPS, DATABASE, Home},
    identity::{Identity, KeyStoreKind},
};
use crate::{
    files::{Outfile, blocking},
    sync::SYNC_LOCK,
};

const STAMP: &str = "%Y%m%d-%H%M%S";

impl Workspace {
    /// One SQLite file with everything but secrets: records, history, queued changes and the review list.
    pub async fn backup(&self, path: &Path, passphrase: Option<SecretString>) -> Result<()> {
        let canonical = |path: &Path| path.canonicalize().ok();
        if canonical(path).is_some_and(|path| path.parent() == canonical(self.path()).as_deref()) {
            return Err(Error::invalid(
                "That file is part of the workspace. Save the backup somewhere else.",
            ));
        }
        let out = Outfile::new(path)?;
        let Some(passphrase) = passphrase else {
            self.db.copy_to(out.draft_path()).await?;
            return out.finish();
        };
        // The copy in the clear stays on the workspace's own disk.
        let plain = Outfile::new(&self.path().join(DATABASE))?;
        self.db.copy_to(plain.draft_path()).await?;
        let (from, to, work_factor) = (plain.draft_file()?, out.draft_file()?, self.home.work_factor);
        blocking(move || sealed::seal(from, to, &passphrase, work_factor)).await?;
        out.finish()
    }

    /// Keeps a copy in the workspace's `backups` folder before something replaces data.
    pub(crate) async fn safety_copy(&self, occasion: &str) -> Result<PathBuf> {
        let path = self.home.safety_path(occasion)?;
        self.db.copy_to(&path).await?;
        Ok(path)
    }
}

impl Home {
    /// Replaces the workspace here, if any, with a backup. Gives where what it replaced was kept.
    ///
    /// Close any [`Workspace`] of this home afterwards, and open it again.
    pub async fn restore(&self, backup: &Path, passphrase: Option<SecretString>) -> Result<Option<PathBuf>> {
        let scratch =
            tempfile::tempdir().map_err(|error| io_error("write", &std::env::temp_dir(), &error))?;
        let copy = scratch.path().join(DATABASE);
        let current = match self.find().await {
            Err(error) if error.code == Code::Corrupt => Err(error),
            found => Ok(found?),
        };
        let keystore = match &current {
            Ok(Some(workspace)) => Some(workspace.keys.kind()),
            _ => None,
        };
        let replaces_records = keystore.is_some();
        let (from, to) = (backup.to_owned(), copy.clone());
        blocking(move || sealed::copy_unsealed(&from, &to, passphrase.as_ref())).await?;
        check_copy(backup, &copy, keystore).await?;

        let (workspace, kept) = match current {
            Ok(Some(workspace)) => {
                let kept = workspace.safety_copy("before-restore").await?;
                (workspace.db, Some(kept))
            }
            missing_or_damaged => {
                let kept = missing_or_damaged.is_err().then(|| self.set_aside("damaged")).transpose()?;
                create_private(&self.path.join(DATABASE))?;
                (Database::sqlite(&self.path.join(DATABASE)).await?, kept)
            }
        };
        let _no_sync = keydesk_store::FileLock::wait(self.path.join(SYNC_LOCK)).await?;
        let (erased_before, was_purge_due) = {
            let mut tx = workspace.read().await?;
            (tx.erased_ids().await?, tx.is_purge_due().await?)
        };
        workspace.replace_with(&copy).await?;
        // What was replaced stays in the free pages and in the copy that was kept.
        if replaces_records {
            let mut tx = workspace.write().await?;
            if was_purge_due {
                tx.set_purge_due(true).await?;
            }
            tx.purge_if_more_erased(erased_before).await?;
            tx.commit().await?;
        }
        workspace.close().await;
        Ok(kept)
    }

    /// Moves the closed database into `backups`, which leaves this home without a workspace.
    pub(crate) fn set_aside(&self, occasion: &str) -> Result<PathBuf> {
        let kept = self.safety_path(occasion)?;
        for ending in ["", "-wal", "-shm"] {
            let (from, mut to) =
                (self.path.join(format!("{DATABASE}{ending}")), kept.clone().into_os_string());
            to.push(ending);
            if from.exists() {
                std::fs::rename(&from, to).map_err(|error| io_error("move", &from, &error))?;
            }
        }
        Ok(kept)
    }

    /// What else someone keeps in that folder stays.
    pub(crate) fn remove_safety_copies(&self) -> Result<()> {
        const OCCASIONS: [&str; 4] = ["-before-restore", "-before-server-restore", "-damaged", "-sample"];
        remove_files(&self.path.join(BACKUPS), |name| {
            NaiveDateTime::parse_and_remainder(name, STAMP)
                .is_ok_and(|(_, rest)| OCCASIONS.iter().any(|occasion| rest.starts_with(occasion)))
        })?;
        remove_files(&self.path, |name| name.starts_with("keydesk.before-upgrade"))
    }

    fn safety_path(&self, occasion: &str) -> Result<PathBuf> {
        let stem = format!("{}-{occasion}", self.clock.now().format(STAMP));
        let named = |n: u32| {
            self.path.join(BACKUPS).join(if n == 1 { format!("{stem}.db") } else { format!("{stem}-{n}.db") })
        };
        let path = (1..).map(named).find(|path| !path.exists()).unwrap_or_else(|| named(1));
        create_private(&path)?;
        Ok(path)
    }
}

/// Checks a backup's copy and brings it up to date, so that the backup itself is never written to.
async fn check_copy(backup: &Path, copy: &Path, keystore: Option<KeyStoreKind>) -> Result<()> {
    let not_a_backup = || {
        Error::new(
            Code::InvalidFile,
            format!("{} is damaged, or is not a Keydesk backup. Nothing was changed.", backup.display()),
        )
    };
    let refused = |error: Error| if error.code == Code::Corrupt { not_a_backup() } else { error };
    let db = Database::sqlite(copy).await.map_err(refused)?;
    let checked = async {
        db.check_integrity().await?;
        let mut tx = db.write().await?;
        let identity = Identity::load(&mut tx).await?.ok_or_else(not_a_backup)?;
        // Where secrets are kept is this computer's choice, not the backup's.
        Identity { keystore: keystore.unwrap_or(identity.keystore), ..identity }.save(&mut tx).await?;
        tx.commit().await
    };
    let checked = checked.await;
    // While it is open, Windows would not let the copy be removed, and it holds license keys.
    db.close().await;
    checked.map_err(refused)
}
