//! Backup, restore and the move to PostgreSQL. Each is a copy of one server's database and packages to another place.

use std::{fs::File, path::Path};

use keydesk_core::{Code, Error, Result};
use keydesk_store::{Database, Journal, central::Central, create_private_folder, flush_folder, io_error};

use crate::{
    delivery::{MAY_HAVE_GONE, RESTORED_AT},
    folder::{MOVED, refuse_if_moved, require_stopped},
    options::Options,
    server::Server,
    state::Packages,
};

impl Server {
    /// Copies a server, which may be running, into a new folder. That folder is itself a server's data folder.
    pub async fn back_up(from: &Options, folder: &Path) -> Result<i64> {
        if folder.read_dir().is_ok_and(|mut entries| entries.next().is_some()) || folder.is_file() {
            return Err(Error::new(
                Code::AlreadyExists,
                format!("{} is not empty. Back up into a new folder.", folder.display()),
            ));
        }
        from.must_exist()?;
        // The backup gets its name once it is whole.
        let parent =
            folder.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."));
        let draft = tempfile::Builder::new()
            .prefix(".keydesk-")
            .tempdir_in(parent)
            .map_err(|error| io_error("create", folder, &error))?;
        let entries = copy(from, &Options::new(draft.path().to_owned()), false).await?;
        // Not every Windows volume can rename one folder over another, even an empty one.
        std::fs::remove_dir(folder).ok();
        std::fs::rename(draft.path(), folder).map_err(|error| io_error("create", folder, &error))?;
        flush_folder(parent);
        Ok(entries)
    }

    /// Desks that have seen later changes notice, and offer them for re-applying.
    pub async fn restore(folder: &Path, to: &Options, replace: bool) -> Result<i64> {
        let (from, to) = (Options::new(folder.to_owned()), &Options { may_upgrade: replace, ..to.clone() });
        from.must_exist()?;
        if to.database.is_none() && to.data.canonicalize().ok() == folder.canonicalize().ok() {
            return Err(Error::invalid("The backup and the server's folder are the same. Name two folders."));
        }
        // An older server's database is upgraded before the lock is taken, which would pass for that server's.
        to.open_database().await?.close().await;
        let _stopped = require_stopped(to)?;
        // Opening a backup in an older format upgrades it, so that is done to a copy.
        create_private_folder(&to.data)?;
        let scratch = tempfile::Builder::new()
            .prefix(".keydesk-")
            .tempdir_in(&to.data)
            .map_err(|error| io_error("write to", &to.data, &error))?;
        for file in
            ["server.db", "server.db-wal"].map(|name| folder.join(name)).iter().filter(|file| file.exists())
        {
            let copied = File::open(file).and_then(|mut from| {
                std::io::copy(
                    &mut from,
                    &mut File::create(scratch.path().join(file.file_name().unwrap_or_default()))?,
                )
            });
            copied.map_err(|error| io_error("read", file, &error))?;
        }
        let packages = Some(folder.join("packages").to_string_lossy().into_owned());
        let entries =
            copy(&Options { packages, ..Options::new(scratch.path().to_owned()) }, to, replace).await?;

        let restored = to.open_database().await?;
        let mut tx = restored.write().await?;
        tx.drop_pending_deliveries(MAY_HAVE_GONE).await?;
        tx.set_meta(RESTORED_AT, &to.clock.now()).await?;
        tx.commit().await?;
        restored.close().await;
        Ok(entries)
    }

    /// Moves the SQLite server in `to.data` to `to.database`. Desks carry on where they were.
    pub async fn move_to_postgres(to: &Options) -> Result<i64> {
        let from = Options::new(to.data.clone());
        from.must_exist()?;
        from.open_database().await?.close().await;
        let _stopped = require_stopped(&from)?;
        let entries = copy(&from, to, false).await?;
        // Serving the old file by mistake would take changes that the new database never sees.
        let old = from.open_database().await?;
        let mut tx = old.write().await?;
        tx.set_meta(MOVED, &true).await?;
        tx.commit().await?;
        old.close().await;
        Ok(entries)
    }
}

/// Gives the number of log entries.
async fn copy(from: &Options, to: &Options, replace: bool) -> Result<i64> {
    let source = from.open_database().await?;
    // A backup job that was never told of the move would otherwise go on copying the old file.
    refuse_if_moved(&source).await?;
    let target = to.open_database().await?;
    let copied = copy_between((from, &source), (to, &target), replace).await;
    // After a failure too: Windows cannot remove a backup's draft while its database is open.
    tokio::join!(source.close(), target.close());
    copied
}

async fn copy_between(
    (from, source): (&Options, &Database<Central>),
    (to, target): (&Options, &Database<Central>),
    replace: bool,
) -> Result<i64> {
    if !replace && target.read().await?.has_records().await? {
        return Err(Error::new(
            Code::ConfirmationNeeded,
            "That database already holds a server's records. Nothing was changed.",
        )
        .at("replace"));
    }
    // Packages go first, and once more for any that arrived meanwhile, so that no release is ever without its bytes.
    let (old, new, mut copied) =
        (Packages::open(from)?, Packages::open(to)?, std::collections::HashSet::new());
    let mut copy_packages = async |listed: &Database<Central>| {
        for release in listed.read().await?.releases(None).await? {
            if copied.insert(release.sha256.clone()) {
                new.put(&release.sha256, old.get(&release.sha256).await?).await?;
            }
        }
        Ok::<_, Error>(())
    };
    copy_packages(source).await?;
    source.copy_into(target).await?;
    copy_packages(target).await?;
    Ok(target.read().await?.head(Journal::Commits).await?.seq)
}
