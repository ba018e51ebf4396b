use keydesk_core::{LicenseId, Result, seat::SuspectedSharing};

use super::side::Mirror;
use crate::sql::{Tx, Value, json, sql};

impl Tx<Mirror> {
    /// In the order of their licenses' ids.
    pub async fn suspected_sharing(&mut self) -> Result<Vec<SuspectedSharing>> {
        self.rows(sql("SELECT body FROM spreads ORDER BY license_id"))
            .await?
            .iter()
            .map(|row| row.json(0))
            .collect()
    }

    pub async fn sharing(&mut self, license: LicenseId) -> Result<Option<SuspectedSharing>> {
        self.row(sql("SELECT body FROM spreads WHERE license_id = ?").bind(license))
            .await?
            .map(|row| row.json(0))
            .transpose()
    }

    /// For a key that was replaced, which the server counts anew.
    pub async fn forget_sharing(&mut self, license: LicenseId) -> Result<()> {
        self.run(sql("DELETE FROM spreads WHERE license_id = ?").bind(license)).await.map(drop)
    }

    pub async fn replace_suspected_sharing(&mut self, suspected_sharing: &[SuspectedSharing]) -> Result<()> {
        self.run(sql("DELETE FROM spreads")).await?;
        let row =
            |sharing: &SuspectedSharing| -> [Value; 2] { [sharing.license.into(), json(sharing).into()] };
        self.insert("INSERT OR REPLACE INTO spreads VALUES", suspected_sharing.iter().map(row).collect(), "")
            .await
    }
}
