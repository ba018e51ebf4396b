//! Making one backup.

use std::path::Path;

use keydesk_core::{Code, Error, Result};
use keydesk_store::{
    Database, Journal, central::Central, create_private, flush_folder, io_error, sealed::WORK_FACTOR,
};
use secrecy::SecretString;

use super::shelf::{Copied, DATABASE, SEALED, Shelf, scratch_in};
use crate::state::{Files, Origin};

/// Into a new folder, which gets its name once it is whole. `data` is the server's own.
pub(super) async fn into_folder(
    (db, packages, data): (&Database<Central>, &Files, &Path),
    folder: &Path,
    passphrase: Option<&SecretString>,
) -> Result<Copied> {
    if folder.to_string_lossy().contains("://") {
        let shelf = Shelf::open(folder, data)?;
        if !shelf.files.names().await?.is_empty() {
            return Err(not_empty(folder));
        }
        return save((db, packages), &shelf, DATABASE, passphrase).await;
    }
    if folder.read_dir().is_ok_and(|mut entries| entries.next().is_some()) || folder.is_file() {
        return Err(not_empty(folder));
    }
    let parent = folder.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."));
    parent.metadata().map_err(|error| io_error("create", folder, &error))?;
    let draft = scratch_in(parent)?;
    // What is to be encrypted never lies on the backup's disk in the clear. Otherwise the server's may be the full one.
    let shelf = Shelf::open(draft.path(), if passphrase.is_some() { data } else { parent })?;
    let copied = save((db, packages), &shelf, DATABASE, passphrase).await?;
    // Not every Windows volume can rename one folder over another, even an empty one.
    std::fs::remove_dir(folder).ok();
    std::fs::rename(draft.path(), folder).map_err(|error| io_error("create", folder, &error))?;
    flush_folder(parent);
    Ok(copied)
}

fn not_empty(folder: &Path) -> Error {
    Error::new(Code::AlreadyExists, format!("{} is not empty. Back up into a new folder.", folder.display()))
}

/// The database goes last, so that a backup which is there is whole. It is then fetched again and opened.
pub(super) async fn save(
    (db, packages): (&Database<Central>, &Files),
    shelf: &Shelf,
    name: &str,
    passphrase: Option<&SecretString>,
) -> Result<Copied> {
    let file = shelf.scratch(DATABASE);
    let copy = copy_to_file(db, &file).await?;
    let facts = async {
        let mut tx = copy.read().await?;
        Ok::<_, Error>((
            tx.head(Journal::Commits).await?,
            tx.releases(None).await?,
            Origin::load(&mut tx).await?,
        ))
    };
    let facts = facts.await;
    copy.close().await;
    let (head, releases, origin) = facts?;
    let for_packages = passphrase.and(origin).map(|origin| origin.package_passphrase());
    let mut copied = Copied { entries: head.seq, ..Copied::default() };
    for release in &releases {
        copied.note(release, shelf.put_package(&release.sha256, packages, for_packages.as_ref()).await?);
    }

    let name = format!("{name}{}", if passphrase.is_some() { SEALED } else { "" });
    shelf.put(&name, &file, passphrase.map(|passphrase| (passphrase, WORK_FACTOR))).await?;
    std::fs::remove_file(&file).ok();
    let verified = async {
        let fetched = shelf.database(&name, passphrase).await?;
        let read = async { fetched.read().await?.head(Journal::Commits).await }.await;
        fetched.close().await;
        (read? == head).then_some(()).ok_or_else(|| Error::new(Code::Io, "Its history is not the server's."))
    };
    if let Err(error) = verified.await {
        shelf.files.remove(&name).await.ok();
        return Err(Error::new(
            error.code,
            format!("The backup could not be opened again, and was removed. {error}"),
        ));
    }
    Ok(copied)
}

/// Gives the copy, open.
pub(super) async fn copy_to_file(db: &Database<Central>, file: &Path) -> Result<Database<Central>> {
    create_private(file)?;
    let copy = Database::sqlite(file).await?;
    let copied = db.copy_into(&copy).await;
    if copied.is_err() {
        // Windows cannot remove it while it is open.
        copy.close().await;
    }
    copied.map(|()| copy)
}
