//! What keeps two programs from using a server's folder against each other.

use std::path::Path;

use keydesk_core::{Code, Error, Result, newer, text};
use keydesk_store::{Database, FileLock, RUNNING_LOCK, central::Central};

use crate::options::Options;

pub(crate) const MOVED: &str = "moved";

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
pub(crate) async fn refuse_if_newer(db: &Database<Central>) -> Result<()> {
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
