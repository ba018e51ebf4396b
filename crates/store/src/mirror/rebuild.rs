//! Replacing all of a mirror's records, and what is derived from them.

use std::collections::{BTreeMap, BTreeSet};

use keydesk_core::{
    Result,
    records::{Change, Record, RecordId},
};

use super::side::Mirror;
use crate::{
    records::{TABLES, deletions, touched},
    sql::{Tx, sql},
};

impl Tx<Mirror> {
    /// Leaves no record, and nothing that was derived from one.
    pub async fn clear_records(&mut self) -> Result<()> {
        let tables = TABLES.iter().map(|(table, _)| *table).chain(["listing", "sightings", "spreads"]);
        let mut statements = Vec::from_iter(tables.map(|table| sql(format!("DELETE FROM {table}"))));
        // Otherwise the index keeps what was deleted until its parts are merged.
        statements.push(sql("INSERT INTO listing_search (listing_search) VALUES ('delete-all')"));
        self.write(statements).await
    }

    /// After `clear_records`, and before `relist_all`. No record is given twice.
    pub async fn add_records(&mut self, records: &[Record]) -> Result<()> {
        self.write(self.writing(records.iter().map(|record| (record, true)), 0)).await
    }

    /// Like `add_records`, for changes that the records may or may not have already.
    pub async fn overwrite_records(&mut self, changes: &[Change]) -> Result<()> {
        let touched = touched(changes);
        self.write(self.writing(touched.values().filter_map(|net| Some((net.after?, false))), 0)).await?;
        self.write(deletions(&touched)).await
    }

    /// Also moves the records that only a newer release knew to their own tables, where this one knows them.
    pub async fn relist_all(&mut self) -> Result<()> {
        let rows = self.rows(sql("DELETE FROM newer_records RETURNING body")).await?;
        let records = rows.iter().map(|row| row.json(0)).collect::<Result<Vec<Record>>>()?;
        self.write(self.writing(records.iter().map(|record| (record, false)), 0)).await?;
        self.list_all().await
    }

    pub async fn clear_last_seen(&mut self) -> Result<()> {
        let seen = self.license_ids(sql("DELETE FROM sightings RETURNING license_id")).await?;
        self.relist(BTreeSet::from_iter(seen)).await
    }

    /// Of every erased customer, and of their licenses.
    pub async fn erased_ids(&mut self) -> Result<Vec<String>> {
        let query = r#"SELECT id FROM customers WHERE body LIKE '%"reference":"erased-%' UNION ALL SELECT id FROM licenses WHERE body LIKE '%"erased":true%'"#;
        self.rows(sql(query)).await?.iter().map(|row| row.get(0)).collect()
    }

    /// Keeps a copy of the records for this transaction, for `changed_since_kept`.
    pub async fn keep_records(&mut self) -> Result<()> {
        self.write(vec![
            sql("DROP TABLE IF EXISTS temp.kept"),
            sql(format!("CREATE TEMP TABLE kept AS {}", all_bodies())),
        ])
        .await
    }

    /// Each record that differs from its kept copy: as it is now, and as it was kept.
    pub async fn changed_since_kept(&mut self) -> Result<BTreeMap<RecordId, Change>> {
        let (all, mut changes) = (all_bodies(), BTreeMap::new());
        let sides = [
            format!("{all} EXCEPT SELECT body FROM kept"),
            format!("SELECT body FROM kept EXCEPT SELECT body FROM ({all})"),
        ];
        for (is_kept, query) in [false, true].into_iter().zip(sides) {
            for row in self.rows(sql(query)).await? {
                let record: Record = row.json(0)?;
                let change = changes.entry(record.id()).or_insert(Change { before: None, after: None });
                *(if is_kept { &mut change.after } else { &mut change.before }) = Some(record);
            }
        }
        self.run(sql("DROP TABLE temp.kept")).await?;
        Ok(changes)
    }
}

fn all_bodies() -> String {
    TABLES.map(|(table, _)| format!("SELECT body FROM {table}")).join(" UNION ALL ")
}
