//! Putting a backup in a database's place, and moving to PostgreSQL.

use std::{
    collections::BTreeSet,
    path::{Path, PathBuf},
};

use keydesk_core::{Code, Error, Result, Source, release::Release, text};
use keydesk_store::{Database, Journal, OsSource, Tx, central::Central, create_private_folder, io_error};
use secrecy::SecretString;
use serde::Serialize;

use super::{
    make::copy_to_file,
    schedule::{make_due, server_of},
    shelf::{Copied, DATABASE, SEALED, Shelf},
};
use crate::{
    activity::EPOCH,
    delivery::{MAY_HAVE_GONE, RESTORED_AT},
    folder::{MOVED, refuse_if_moved, require_stopped},
    health::BEAT,
    options::Options,
    server::Server,
    state::{Files, Origin, StoredKey},
};

#[derive(Debug, Serialize)]
pub struct Restored {
    #[serde(flatten)]
    pub copied: Copied,
    /// The name of the backup's database.
    pub from: String,
    /// The folder that has the database which was replaced.
    pub kept: Option<PathBuf>,
}

impl Server {
    /// `from` is a backup's folder, the place of scheduled backups, or one of those. Desks that have seen later changes
    /// notice, and offer them for re-applying.
    pub async fn restore(
        from: &Path,
        to: &Options,
        replace: bool,
        passphrase: Option<&SecretString>,
    ) -> Result<Restored> {
        let to = &Options { may_upgrade: replace, ..to.clone() };
        to.refuse_without_address()?;
        if to.database.is_none()
            && from.canonicalize().is_ok_and(|from| to.data.canonicalize().ok() == Some(from))
        {
            return Err(Error::invalid("The backup and the server's folder are the same. Name two folders."));
        }
        let (shelf, name) = find(from, &to.data).await?;
        let backup = shelf.database(&name, passphrase).await?;
        let restored = put_in_place(&backup, &shelf, to, replace).await;
        backup.close().await;
        restored.map(|(copied, kept)| Restored { copied, from: name, kept })
    }

    /// Moves the SQLite server in `to.data` to `to.database`. Desks carry on where they were.
    pub async fn move_to_postgres(to: &Options) -> Result<Copied> {
        let from = Options::new(to.data.clone());
        from.must_exist()?;
        let source = from.open_own_database().await?;
        let (_stopped, target) = (require_stopped(&from)?, to.open_database().await?);
        if target.read().await?.has_records().await? {
            return Err(occupied());
        }
        let (shelf, packages) = (Shelf::open(&to.data, &to.data)?, Files::open(&to.packages_place())?);
        let copied = copy(&source, &shelf, &target, &packages).await?;
        // Serving the old file by mistake would take changes that the new database never sees.
        let mut tx = source.write().await?;
        tx.set_meta(MOVED, &true).await?;
        tx.commit().await?;
        to.mark_engine();
        tokio::join!(source.close(), target.close());
        Ok(copied)
    }
}

async fn find(from: &Path, scratch: &Path) -> Result<(Shelf, String)> {
    let none = || {
        Error::new(Code::NotFound, format!("{} holds no server's backup. Check the path.", from.display()))
    };
    if !from.exists() && !from.to_string_lossy().contains("://") {
        return Err(none());
    }
    let name = from.file_name().map(|name| name.to_string_lossy().into_owned()).unwrap_or_default();
    if let Some(place) = from.parent().filter(|_| from.is_file() || server_of(&name).is_some()) {
        let place = if place.as_os_str().is_empty() { Path::new(".") } else { place };
        return Ok((Shelf::open(place, scratch)?, name));
    }
    let shelf = Shelf::open(from, scratch)?;
    let mut names = shelf.files.names().await?;
    names.retain(|name| name.trim_end_matches(SEALED) == DATABASE || server_of(name).is_some());
    let servers = BTreeSet::from_iter(names.iter().map(|name| server_of(name)));
    if servers.len() > 1 {
        let newest = servers.iter().filter_map(|id| names.iter().rfind(|name| server_of(name) == *id));
        let message = format!(
            "{} holds the backups of several servers. Name one file: {}.",
            from.display(),
            text::listed(newest)
        );
        return Err(Error::invalid(message));
    }
    Ok((shelf, names.pop().ok_or_else(none)?))
}

fn occupied() -> Error {
    Error::new(
        Code::ConfirmationNeeded,
        "That database already holds a server's records. Nothing was changed.",
    )
    .at("replace")
}

async fn put_in_place(
    backup: &Database<Central>,
    shelf: &Shelf,
    to: &Options,
    replace: bool,
) -> Result<(Copied, Option<PathBuf>)> {
    refuse_if_moved(backup).await?;
    let id = origin(backup).await?.id;
    // An older server's database is upgraded before the lock is taken, which would pass for that server's.
    let opened = to.open_database().await;
    let _stopped = require_stopped(to)?;
    let damage = match &opened {
        Ok(old) => old.check_integrity().await.err(),
        Err(error) => Some(error.clone()),
    };
    let old_id = match &opened {
        Ok(old) => origin(old).await.ok().map(|origin| origin.id),
        Err(_) => None,
    };
    let is_occupied = match (&opened, &damage) {
        (_, Some(error)) if error.code != Code::Corrupt || to.database.is_some() => return Err(error.clone()),
        (Ok(old), None) => old.read().await?.has_records().await?,
        _ => true,
    };
    if is_occupied && damage.is_none() && old_id.as_ref().is_some_and(|old| *old != id) {
        return Err(Error::not_allowed(
            "This backup is of another server, whose licenses and key would replace this one's. Nothing was changed. If you mean it, restore into a new folder and an empty database.",
        ));
    }
    if is_occupied && !replace {
        let damaged = |_| {
            Error::new(
                Code::ConfirmationNeeded,
                "That database is damaged. Nothing was changed; a restore sets it aside.",
            )
            .at("replace")
        };
        return Err(damage.map_or_else(occupied, damaged));
    }

    let mut tx = backup.write().await?;
    if let Ok(old) = &opened {
        refuse_under_replicas(old, to).await?;
        if old_id == Some(id) {
            // Of a damaged one, whatever can still be read.
            let carried = async { carry_over(&mut old.read().await?, &mut tx).await }.await;
            carried.or_else(|error| if damage.is_some() { Ok(()) } else { Err(error) })?;
        }
    }
    tx.drop_pending_deliveries(MAY_HAVE_GONE).await?;
    tx.set_meta(RESTORED_AT, &to.clock.now()).await?;
    tx.set_meta(EPOCH, &OsSource.id().to_string()).await?;
    make_due(&mut tx).await?;
    // The rows that are replaced will lie in the free pages, and may be from before an erasure that the backup has.
    if is_occupied && tx.has_erased_entries().await? {
        tx.set_purge_due(true).await?;
    }
    tx.commit().await?;

    let kept = is_occupied.then(|| new_folder(to)).transpose()?;
    let target = match (opened, &kept) {
        (Ok(old), Some(kept)) if damage.is_none() => {
            copy_to_file(&old, &kept.join(DATABASE)).await?.close().await;
            old
        }
        (opened, Some(kept)) => {
            if let Ok(old) = opened {
                old.close().await;
            }
            for name in ["-shm", "-wal", ""].map(|ending| format!("{DATABASE}{ending}")) {
                let file = to.data.join(&name);
                if file.exists() {
                    std::fs::rename(&file, kept.join(name))
                        .map_err(|error| io_error("move", &file, &error))?;
                }
            }
            to.open_database().await?
        }
        (opened, None) => opened?,
    };
    let copied = async { copy(backup, shelf, &target, &Files::open(&to.packages_place())?).await }.await;
    target.close().await;
    to.mark_engine();
    Ok((copied?, kept))
}

async fn origin(db: &Database<Central>) -> Result<Origin> {
    let none =
        || Error::new(Code::InvalidFile, "That file is empty, and no server's backup. Nothing was changed.");
    Origin::load(&mut db.read().await?).await?.ok_or_else(none)
}

/// Packages go first, so that no release is ever without its bytes.
async fn copy(
    source: &Database<Central>,
    shelf: &Shelf,
    target: &Database<Central>,
    packages: &Files,
) -> Result<Copied> {
    let (passphrase, releases) =
        (origin(source).await?.package_passphrase(), source.read().await?.releases(None).await?);
    let mut copied = Copied::default();
    for release in &releases {
        copied.note(release, shelf.get_package(&release.sha256, packages, &passphrase).await?);
    }
    source.copy_into(target).await?;
    Ok(Copied { entries: target.read().await?.head(Journal::Commits).await?.seq, ..copied })
}

/// A replica that crashed has left its row, so only one that goes on beating counts.
async fn refuse_under_replicas(db: &Database<Central>, options: &Options) -> Result<()> {
    let beats = async || db.read().await?.beats().await;
    let before = if options.database.is_some() { beats().await? } else { Vec::new() };
    if before.is_empty() {
        return Ok(());
    }
    tokio::time::sleep(3 * BEAT).await;
    match beats().await?.iter().filter(|beat| !before.contains(beat)).count() {
        0 => Ok(()),
        running => Err(Error::not_allowed(format!(
            "This database has {} running. Nothing was changed; stop them all first.",
            text::counted(running, "replica")
        ))),
    }
}

/// What was taken away or replaced since the backup stays so, or a restore would let a former colleague back in.
async fn carry_over(old: &mut Tx<Central>, backup: &mut Tx<Central>) -> Result<()> {
    let asked_to_remove = old.asked_to_remove_copy().await?;
    for token in old.api_tokens().await? {
        if let Some(at) = token.revoked_at {
            backup.revoke_api_token(&token.id, at, asked_to_remove.contains(&token.id)).await?;
        }
    }
    for id in old.removed_webhooks().await? {
        backup.remove_webhook(&id).await?;
    }
    let saved = backup.webhooks().await?;
    for webhook in old.webhooks().await? {
        let rolled = webhook.about.former_secret_until;
        if saved.iter().any(|one| one.about.id == webhook.about.id && one.about.former_secret_until < rolled)
        {
            backup.save_webhook(&webhook).await?;
        }
    }
    for withdrawn in old.releases(None).await?.into_iter().filter(|release| release.withdrawn) {
        if let Some(release) = backup.release(withdrawn.product.as_str(), &withdrawn.version).await? {
            backup.save_release(&Release { withdrawn: true, ..release }).await?;
        }
    }
    let mut keys = StoredKey::load(backup).await?;
    for key in StoredKey::load(old).await? {
        match keys.iter_mut().find(|known| known.seed == key.seed) {
            Some(known) => known.turn = known.turn.max(key.turn),
            None => keys.push(key),
        }
    }
    StoredKey::save(backup, &keys).await
}

fn new_folder(options: &Options) -> Result<PathBuf> {
    let stem = format!("before-restore-{}", options.clock.now().format("%Y%m%d-%H%M%S"));
    let named = |n: u32| options.data.join(if n == 1 { stem.clone() } else { format!("{stem}-{n}") });
    let folder = (1..).map(named).find(|folder| !folder.exists()).unwrap_or_else(|| named(1));
    create_private_folder(&folder).map(|()| folder)
}
