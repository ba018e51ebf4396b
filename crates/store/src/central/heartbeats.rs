//! The latest heartbeat of each machine.

use keydesk_core::{
    LicenseId, Result, Time,
    seat::{Activation, Heartbeat, Heartbeats},
};

use super::side::Central;
use crate::sql::{Tx, sql};

impl Tx<Central> {
    pub async fn heartbeats(&mut self, license: LicenseId) -> Result<Heartbeats> {
        let query = sql("SELECT machine, heard_at, due_at FROM heartbeats WHERE license_id = ?");
        let rows = self.rows(query.bind(license.to_string())).await?;
        rows.iter()
            .map(|row| Ok((row.get(0)?, Heartbeat { heard_at: row.time(1)?, due_at: row.time(2)? })))
            .collect()
    }

    pub async fn save_heartbeat(&mut self, machine: &Activation, beat: Heartbeat) -> Result<()> {
        let upsert = sql("INSERT INTO heartbeats VALUES (?, ?, ?, ?) ON CONFLICT (license_id, machine) \
                          DO UPDATE SET heard_at = excluded.heard_at, due_at = excluded.due_at");
        let upsert = upsert.bind(machine.license.to_string()).bind(machine.heartbeat_id());
        self.run(upsert.bind(beat.heard_at).bind(beat.due_at)).await.map(drop)
    }

    pub async fn overdue_licenses(&mut self, now: Time, limit: usize) -> Result<Vec<LicenseId>> {
        self.license_ids(
            sql("SELECT DISTINCT license_id FROM heartbeats WHERE due_at < ? LIMIT ?").bind(now).bind(limit),
        )
        .await
    }

    pub async fn remove_overdue(&mut self, license: LicenseId, now: Time) -> Result<()> {
        let delete = sql("DELETE FROM heartbeats WHERE license_id = ? AND due_at < ?");
        self.run(delete.bind(license.to_string()).bind(now)).await.map(drop)
    }
}
