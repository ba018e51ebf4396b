//! Bringing a database up to date.

use std::path::Path;

use keydesk_core::{Code, Error, Result};
use sqlx::migrate::{MigrateError, Migrator};

use crate::{
    database::Database,
    log::UpgradeProgress,
    os::FileLock,
    side::{DESK, SERVER, SHARED, Side},
    sql::{LONG_LIMIT, Tx, corrupt, db_error, sql},
};

/// Held beside its database while a SQLite server runs.
pub const RUNNING_LOCK: &str = "running.lock";
/// The last migration of each earlier format, for a desk and for a server.
const RELEASED: [i64; 2] = [2, 3];

impl<S: Side> Database<S> {
    /// `file` is the path of a SQLite database.
    pub(crate) async fn upgrade(
        &self,
        file: Option<&Path>,
        progress: Option<&UpgradeProgress>,
    ) -> Result<()> {
        self.migrate(file, progress).await?;
        let has_old_log = async |tx: &mut Tx<S>| {
            Ok::<_, Error>(tx.table_names().await?.iter().any(|name| name == "format1_commits"))
        };
        if has_old_log(&mut self.read().await?).await? {
            // It can take longer than SQLite lets another program wait for its turn.
            let _alone = lock(file).await?;
            let mut tx = self.write().await?;
            if has_old_log(&mut tx).await? {
                tx.take_time().await?;
                tx.upgrade_logs(progress).await?;
            }
            tx.commit().await?;
        }
        Ok(())
    }

    pub(crate) async fn refuse_if_older(&self) -> Result<()> {
        if !self
            .applied(&migrator::<S>(), None)
            .await?
            .last()
            .is_some_and(|version| RELEASED.contains(version))
        {
            return Ok(());
        }
        Err(Error::not_allowed(
            "An older Keydesk wrote this database, and may still be serving it. Use that Keydesk for this, or stop its replicas and start `keydesk server run`, which upgrades the database.",
        ))
    }

    async fn migrate(&self, file: Option<&Path>, progress: Option<&UpgradeProgress>) -> Result<()> {
        let migrator = migrator::<S>();
        if self.applied(&migrator, file).await?.len() == migrator.iter().count() {
            return Ok(());
        }
        let _alone = lock(file).await?;
        if let Some(file) = file {
            let applied = self.applied(&migrator, Some(file)).await?;
            // An upgrade that was cut off between two migrations has its copy already.
            let is_released = |version: &&i64| RELEASED.contains(version);
            if let Some(version) =
                applied.last().filter(is_released).filter(|_| applied.len() < migrator.iter().count())
            {
                let running = file.with_file_name(RUNNING_LOCK);
                if running.exists() && FileLock::try_alone(&running)?.is_none() {
                    return Err(Error::not_allowed(
                        "An older Keydesk is serving this folder, and could not read it once it is upgraded. Stop it first.",
                    ));
                }
                progress.inspect(|report| report(0, 1));
                let copy = file.with_extension(format!("before-upgrade-from-{version}.db"));
                // An earlier try may have been cut off in the middle of this copy.
                std::fs::remove_file(&copy).ok();
                self.copy_to(&copy).await?;
            }
            sqlx::raw_sql("PRAGMA journal_mode = WAL").execute(&self.pool.get()).await.map_err(db_error)?;
        }
        let mut connection = self.pool.get().acquire().await.map_err(db_error)?;
        self.pool.within(LONG_LIMIT, migrator.run_direct(None, &mut *connection, false)).await?.map_err(
            |error| {
                if let MigrateError::Execute(error) | MigrateError::ExecuteMigration(error, _) = error {
                    db_error(error)
                } else {
                    corrupt(error)
                }
            },
        )
    }

    /// The versions that have run. A database that this program must not touch is refused before any write.
    async fn applied(&self, migrator: &Migrator, file: Option<&Path>) -> Result<Vec<i64>> {
        let mut tx = self.read().await?;
        let tables = tx.table_names().await?;
        if !tables.iter().any(|table| table == "_sqlx_migrations") {
            let foreign = file.is_some() && !tables.is_empty();
            return if foreign { Err(corrupt("it belongs to another program")) } else { Ok(Vec::new()) };
        }
        let rows = tx.rows(sql("SELECT version FROM _sqlx_migrations ORDER BY version")).await?;
        let versions = rows.iter().map(|row| row.get(0)).collect::<Result<Vec<i64>>>()?;
        match versions.iter().find(|version| !migrator.version_exists(**version)) {
            None => Ok(versions),
            Some(other) if DESK.version_exists(*other) => {
                Err(Error::invalid("This is a desk's database, not a server's."))
            }
            Some(other) if SERVER.version_exists(*other) => {
                Err(Error::invalid("This is a server's database, not a desk's."))
            }
            Some(_) => Err(Error::new(
                Code::NewerVersion,
                "A newer Keydesk wrote this database. It was left as it is; update Keydesk to open it.",
            )),
        }
    }
}

impl<S> Tx<S> {
    async fn table_names(&mut self) -> Result<Vec<String>> {
        let tables = match self.is_postgres() {
            true => "SELECT CAST(tablename AS TEXT) FROM pg_tables WHERE schemaname = current_schema()",
            false => "SELECT name FROM sqlite_master WHERE type = 'table'",
        };
        self.rows(sql(tables)).await?.iter().map(|row| row.get(0)).collect()
    }
}

fn migrator<S: Side>() -> Migrator {
    Migrator::with_migrations(SHARED.iter().chain(S::migrations().iter()).cloned().collect())
}

/// PostgreSQL has a lock of its own for this; two programs opening one SQLite file do not.
async fn lock(file: Option<&Path>) -> Result<Option<FileLock>> {
    match file {
        Some(file) => FileLock::wait(file.with_extension("lock")).await.map(Some),
        None => Ok(None),
    }
}
