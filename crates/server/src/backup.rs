//! Backup, restore and the move to PostgreSQL. Each is a copy of one server's database and packages to another place.

use std::path::Path;

use keydesk_core::{Code, Error, Result};
use keydesk_store::{Database, Journal, central::Central, flush_folder, io_error};

use crate::{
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
        must_exist(from)?;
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
        let from = Options::new(folder.to_owned());
        must_exist(&from)?;
        if to.database.is_none() && to.data.canonicalize().ok() == folder.canonicalize().ok() {
            return Err(Error::invalid("The backup and the server's folder are the same. Name two folders."));
        }
        let _stopped = require_stopped(to)?;
        copy(&from, to, replace).await
    }

    /// Moves the SQLite server in `to.data` to `to.database`. Desks carry on where they were.
    pub async fn move_to_postgres(to: &Options) -> Result<i64> {
        let from = Options::new(to.data.clone());
        must_exist(&from)?;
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
    if !replace && target.read().await?.head(Journal::Commits).await?.seq > 0 {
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

fn must_exist(options: &Options) -> Result<()> {
    if !options.is_new() {
        return Ok(());
    }
    Err(Error::new(Code::NotFound, format!("{} holds no server. Check the path.", options.data.display())))
}
