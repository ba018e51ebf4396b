//! Small facts about this one database, which never sync.

use keydesk_core::Result;
use serde::{Serialize, de::DeserializeOwned};

use crate::sql::{Tx, json, sql};

impl<S> Tx<S> {
    pub async fn meta<T: DeserializeOwned>(&mut self, name: &str) -> Result<Option<T>> {
        self.row(sql("SELECT value FROM meta WHERE name = ?").bind(name))
            .await?
            .map(|row| row.json(0))
            .transpose()
    }

    pub async fn set_meta<T: Serialize + Sync>(&mut self, name: &str, value: &T) -> Result<()> {
        let upsert = "INSERT INTO meta VALUES (?, ?) ON CONFLICT (name) DO UPDATE SET value = excluded.value";
        self.run(sql(upsert).bind(name).bind(json(value))).await.map(drop)
    }

    pub async fn has_meta(&mut self, name: &str) -> Result<bool> {
        Ok(self.row(sql("SELECT 1 FROM meta WHERE name = ?").bind(name)).await?.is_some())
    }

    pub async fn remove_meta(&mut self, name: &str) -> Result<()> {
        self.run(sql("DELETE FROM meta WHERE name = ?").bind(name)).await.map(drop)
    }
}
