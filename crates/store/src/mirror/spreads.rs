use keydesk_core::{LicenseId, Result, remote::Spread};

use crate::{
    Tx,
    sql::{Value, json, sql},
};

impl Tx {
    /// In the order of their licenses' ids.
    pub async fn spreads(&mut self) -> Result<Vec<Spread>> {
        self.rows(sql("SELECT body FROM spreads ORDER BY license_id"))
            .await?
            .iter()
            .map(|row| row.json(0))
            .collect()
    }

    pub async fn spread(&mut self, license: LicenseId) -> Result<Option<Spread>> {
        self.row(sql("SELECT body FROM spreads WHERE license_id = ?").bind(license.to_string()))
            .await?
            .map(|row| row.json(0))
            .transpose()
    }

    pub async fn replace_spreads(&mut self, spreads: &[Spread]) -> Result<()> {
        self.run(sql("DELETE FROM spreads")).await?;
        let row =
            |spread: &Spread| -> [Value; 2] { [spread.license.to_string().into(), json(spread).into()] };
        self.insert("INSERT OR REPLACE INTO spreads VALUES", spreads.iter().map(row).collect(), "").await
    }
}
