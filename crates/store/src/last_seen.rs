//! When each site was last seen.

use keydesk_core::{
    LicenseId, Result,
    seat::{LastSeen, LastSeenTimes},
};

use crate::sql::{Row, Tx, Value, over_items, sql};

const SELECT: &str = "SELECT serial, license_id, site, seen_at FROM sightings WHERE ";

fn last_seen_row(row: &Row) -> Result<LastSeen> {
    Ok(LastSeen { serial: row.get(0)?, license: row.parse(1)?, site: row.get(2)?, seen_at: row.time(3)? })
}

impl<S> Tx<S> {
    pub async fn last_seen(&mut self, licenses: &[LicenseId]) -> Result<LastSeenTimes> {
        let mut all = LastSeenTimes::new();
        for row in self.rows_in(&format!("{SELECT} license_id IN "), Vec::from_iter(licenses)).await? {
            let LastSeen { license, site, seen_at, .. } = last_seen_row(&row)?;
            all.entry(license).or_default().insert(site, seen_at);
        }
        Ok(all)
    }

    pub async fn last_seen_after(&mut self, serial: i64, limit: usize) -> Result<Vec<LastSeen>> {
        let rows = self
            .rows(sql(SELECT).push("serial > ? ORDER BY serial LIMIT ?").bind(serial).bind(limit))
            .await?;
        rows.iter().map(last_seen_row).collect()
    }

    pub async fn forget_last_seen(&mut self, licenses: &[LicenseId]) -> Result<()> {
        self.write(over_items("DELETE FROM sightings WHERE license_id IN ", licenses)).await
    }

    pub async fn last_seen_serial(&mut self) -> Result<i64> {
        self.number(sql("SELECT max(serial) FROM sightings")).await
    }

    /// No site appears twice in `last_seen`.
    pub(crate) async fn write_last_seen(&mut self, last_seen: &[LastSeen]) -> Result<()> {
        let row = |one: &LastSeen| -> [Value; 4] {
            [one.license.into(), one.site.as_str().into(), one.seen_at.into(), one.serial.into()]
        };
        let newer = "ON CONFLICT (license_id, site) DO UPDATE SET serial = excluded.serial, \
                     seen_at = CASE WHEN excluded.seen_at > sightings.seen_at THEN excluded.seen_at ELSE sightings.seen_at END";
        self.insert("INSERT INTO sightings VALUES", last_seen.iter().map(row).collect(), newer).await
    }
}
