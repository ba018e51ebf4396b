//! Bringing a database up to date.

use std::path::Path;

use keydesk_core::{Code, Error, Result};
use sqlx::migrate::{MigrateError, Migrator};

use crate::{
    database::Database,
    os::FileLock,
    side::{DESK, SERVER, SHARED, Side},
    sql::{corrupt, db_error, sql},
};

impl<S: Side> Database<S> {
    /// `file` is the path of a SQLite database.
    pub(crate) async fn migrate(&self, file: Option<&Path>) -> Result<()> {
        let migrator =
            Migrator::with_migrations(SHARED.iter().chain(S::migrations().iter()).cloned().collect());
        if self.applied(&migrator, file).await?.len() == migrator.iter().count() {
            return Ok(());
        }
        // PostgreSQL has a lock of its own for this; two programs opening one SQLite file do not.
        let _lock = match file {
            Some(file) => Some(FileLock::wait(file.with_extension("lock")).await?),
            None => None,
        };
        if let Some(file) = file {
            let applied = self.applied(&migrator, Some(file)).await?;
            if let Some(version) = applied.last().filter(|_| applied.len() < migrator.iter().count()) {
                let copy = file.with_extension(format!("before-upgrade-from-{version}.db"));
                // An earlier try may have been cut off in the middle of this copy.
                std::fs::remove_file(&copy).ok();
                self.copy_to(&copy).await?;
            }
            sqlx::raw_sql("PRAGMA journal_mode = WAL").execute(&self.pool).await.map_err(db_error)?;
        }
        let mut connection = self.pool.acquire().await.map_err(db_error)?;
        migrator.run_direct(None, &mut *connection, false).await.map_err(|error| {
            if let MigrateError::Execute(error) | MigrateError::ExecuteMigration(error, _) = error {
                db_error(error)
            } else {
                corrupt(error)
            }
        })
    }

    /// The versions that have run. A database that this program must not touch is refused before any write.
    async fn applied(&self, migrator: &Migrator, file: Option<&Path>) -> Result<Vec<i64>> {
        let mut tx = self.read().await?;
        let tables = match file {
            Some(_) => "SELECT name FROM sqlite_master WHERE type = 'table'",
            None => "SELECT CAST(tablename AS TEXT) FROM pg_tables WHERE schemaname = current_schema()",
        };
        let tables =
            tx.rows(sql(tables)).await?.iter().map(|row| row.get(0)).collect::<Result<Vec<String>>>()?;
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
