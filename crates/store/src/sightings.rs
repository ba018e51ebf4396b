//! When each site was last seen.

use keydesk_core::{LicenseId, Result, Sightings, protocol::Sighting};

use crate::{
    Kind, Tx,
    sql::{Row, Value, sql, strings},
};

const SELECT: &str = "SELECT serial, license_id, site, seen_at FROM sightings WHERE ";

fn sighting(row: &Row) -> Result<Sighting> {
    Ok(Sighting { serial: row.get(0)?, license: row.parse(1)?, site: row.get(2)?, seen_at: row.time(3)? })
}

impl Tx {
    pub async fn sightings(&mut self, licenses: &[LicenseId]) -> Result<Sightings> {
        let mut all = Sightings::new();
        for row in self.rows_in(&format!("{SELECT} license_id IN "), strings(licenses)).await? {
            let Sighting { license, site, seen_at, .. } = sighting(&row)?;
            all.entry(license).or_default().insert(site, seen_at);
        }
        Ok(all)
    }

    pub async fn sightings_after(&mut self, serial: i64, limit: usize) -> Result<Vec<Sighting>> {
        let rows = self
            .rows(sql(SELECT).push("serial > ? ORDER BY serial LIMIT ?").bind(serial).bind(limit))
            .await?;
        rows.iter().map(sighting).collect()
    }

    pub async fn last_sighting(&mut self) -> Result<i64> {
        self.number(sql("SELECT max(serial) FROM sightings")).await
    }

    /// No site appears twice in `sightings`.
    pub async fn save_sightings(&mut self, sightings: &[Sighting]) -> Result<()> {
        let row = |one: &Sighting| -> [Value; 4] {
            [one.license.to_string().into(), one.site.as_str().into(), one.seen_at.into(), one.serial.into()]
        };
        let newer = "ON CONFLICT (license_id, site) DO UPDATE SET serial = excluded.serial, \
                     seen_at = CASE WHEN excluded.seen_at > sightings.seen_at THEN excluded.seen_at ELSE sightings.seen_at END";
        self.insert("INSERT INTO sightings VALUES", sightings.iter().map(row).collect(), newer).await?;
        if self.kind == Kind::Desk {
            self.relist(sightings.iter().map(|one| one.license).collect()).await?;
        }
        Ok(())
    }
}
