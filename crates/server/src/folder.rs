//! What keeps a server from starting on the wrong data, and two programs from using its folder against each other.

use std::path::Path;

use keydesk_core::{Code, Error, Result, newer, text};
use keydesk_store::{Database, FileLock, RUNNING_LOCK, central::Central, create_private};

use crate::{options::Options, state::Origin};

pub(crate) const MOVED: &str = "moved";

/// In the folder of a server whose database is elsewhere.
const ON_POSTGRES: &str = "uses-postgresql";

impl Options {
    /// Whether it has a database, wherever that is.
    pub fn must_exist(&self) -> Result<()> {
        self.refuse_without_address()?;
        if self.database.is_some() || self.sqlite_file().is_file() {
            return Ok(());
        }
        let message = format!(
            "{} holds no server. Check the path; `keydesk server token` makes a new one.",
            self.data.display()
        );
        Err(Error::new(Code::NotFound, message))
    }

    pub(crate) fn refuse_without_address(&self) -> Result<()> {
        let mark = self.data.join(ON_POSTGRES);
        if self.database.is_some() || !mark.exists() {
            return Ok(());
        }
        Err(Error::not_allowed(format!(
            "This server's database is PostgreSQL, or was moved there. Give its address in KEYDESK_DATABASE. To go back to SQLite, remove {} and restore a backup.",
            mark.display()
        )))
    }

    /// A folder that cannot be written goes without.
    pub(crate) fn mark_engine(&self) {
        if self.database.is_some() && !self.data.join(ON_POSTGRES).exists() {
            create_private(&self.data.join(ON_POSTGRES)).ok();
        }
    }

    /// Opens the database that belongs to the folder. An empty one in its place would call every key unknown.
    pub(crate) async fn open_own_database(&self) -> Result<Database<Central>> {
        self.refuse_without_address()?;
        let has_packages =
            self.data.join("packages").read_dir().is_ok_and(|mut files| files.next().is_some());
        if self.database.is_none() && !self.sqlite_file().is_file() && has_packages {
            return Err(Error::not_allowed(format!(
                "{} has a server's packages, and no database. If that is PostgreSQL, give its address in KEYDESK_DATABASE; if it is lost, restore a backup.",
                self.data.display()
            )));
        }
        let was_used =
            self.database.is_some() && (self.data.join(ON_POSTGRES).exists() || self.sqlite_file().is_file());
        let db = self.open_database().await?;
        if was_used && Origin::load(&mut db.read().await?).await?.is_none() {
            return Err(Error::not_allowed(format!(
                "That PostgreSQL database is empty, and {} belongs to a server. Check the address, or fill the database with `keydesk server move` or `restore`. A new server takes a new folder.",
                self.data.display()
            )));
        }
        refuse_if_moved(&db).await?;
        refuse_if_newer(&db).await?;
        Ok(db)
    }
}

pub(crate) async fn refuse_if_moved(db: &Database<Central>) -> Result<()> {
    if db.read().await?.meta(MOVED).await? == Some(true) {
        return Err(Error::not_allowed(
            "This server was moved to PostgreSQL. Give its address with --database.",
        ));
    }
    Ok(())
}

/// Held while a SQLite server runs.
pub(crate) fn mark_in_use(options: &Options) -> Result<Option<FileLock>> {
    running_lock(
        options,
        FileLock::try_shared,
        "A restore or a move is under way in this folder. Wait for it to end.",
    )
}

pub(crate) fn require_stopped(options: &Options) -> Result<Option<FileLock>> {
    running_lock(options, FileLock::try_alone, "A server is running on this folder. Stop it first.")
}

fn running_lock(
    options: &Options,
    lock: fn(&Path) -> Result<Option<FileLock>>,
    busy: &str,
) -> Result<Option<FileLock>> {
    if options.database.is_some() {
        return Ok(None);
    }
    lock(&options.data.join(RUNNING_LOCK))?.ok_or_else(|| Error::not_allowed(busy)).map(Some)
}

/// A newer release may have stored rules that this one would pass over, and so give wrong verdicts.
async fn refuse_if_newer(db: &Database<Central>) -> Result<()> {
    const FEATURES: &str = "features";
    let mut tx = db.write().await?;
    let stored: Vec<String> = tx.meta(FEATURES).await?.unwrap_or_default();
    let unknown = Vec::from_iter(stored.iter().filter(|name| !newer::has_feature(name)));
    if !unknown.is_empty() {
        let message = format!(
            "A newer Keydesk has served this database, with features that {} lacks: {}. It was left as it is; update Keydesk to serve it.",
            newer::VERSION,
            text::listed(unknown)
        );
        return Err(Error::new(Code::NewerVersion, message));
    }
    if stored != newer::features() {
        tx.set_meta(FEATURES, &newer::features()).await?;
    }
    tx.commit().await
}
