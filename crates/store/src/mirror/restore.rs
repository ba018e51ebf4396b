//! Replacing a mirror's contents with a backup's.

use std::path::Path;

use keydesk_core::Result;
use sqlx::{AssertSqlSafe, Connection, Executor, Row};

use super::side::Mirror;
use crate::{database::Database, os::sqlite_name, sql::db_error};

impl Database<Mirror> {
    /// `backup` is a desk's database of this version.
    ///
    /// The rows are replaced in one transaction, not the file: another program may have this one open.
    pub async fn replace_with(&self, backup: &Path) -> Result<()> {
        let backup = sqlite_name(backup)?;
        // The connection leaves the pool, so that the attachment cannot outlive this call.
        let mut connection = self.pool.get().acquire().await.map_err(db_error)?.detach();
        let replaced = async {
            sqlx::query("ATTACH DATABASE $1 AS backup").bind(backup).execute(&mut connection).await?;
            let mut tx = connection.begin_with("BEGIN IMMEDIATE").await?;
            let tables = "SELECT name FROM main.sqlite_master WHERE type = 'table' \
                          AND name NOT LIKE 'listing!_search%' ESCAPE '!' AND name NOT LIKE '!_sqlx%' ESCAPE '!' \
                          AND name NOT LIKE 'sqlite%' ORDER BY name <> 'listing'";
            // The listing comes first, since its triggers write to the totals.
            for row in tx.fetch_all(tables).await? {
                let table: String = row.try_get(0)?;
                let copy = format!(
                    "DELETE FROM main.{table}; INSERT INTO main.{table} SELECT * FROM backup.{table}"
                );
                tx.execute(AssertSqlSafe(copy)).await?;
            }
            tx.execute("INSERT INTO main.listing_search (listing_search) VALUES ('rebuild')").await?;
            tx.commit().await
        };
        let replaced = replaced.await;
        replaced.and(connection.close().await).map_err(db_error)
    }
}
