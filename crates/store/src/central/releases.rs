use keydesk_core::{Result, release::Release};

use super::side::Central;
use crate::sql::{Tx, json, sql};

impl Tx<Central> {
    /// One product's, or all; in no order.
    pub async fn releases(&mut self, product: Option<&str>) -> Result<Vec<Release>> {
        let query = match product {
            Some(product) => sql("SELECT body FROM releases WHERE product = ?").bind(product),
            None => sql("SELECT body FROM releases"),
        };
        self.rows(query).await?.iter().map(|row| row.json(0)).collect()
    }

    pub async fn release(&mut self, product: &str, version: &str) -> Result<Option<Release>> {
        let query =
            sql("SELECT body FROM releases WHERE product = ? AND version = ?").bind(product).bind(version);
        self.row(query).await?.map(|row| row.json(0)).transpose()
    }

    pub async fn save_release(&mut self, release: &Release) -> Result<()> {
        let upsert = sql(
            "INSERT INTO releases VALUES (?, ?, ?) ON CONFLICT (product, version) DO UPDATE SET body = excluded.body",
        );
        self.run(upsert.bind(release.product.as_str()).bind(release.version.as_str()).bind(json(release)))
            .await
            .map(drop)
    }
}
