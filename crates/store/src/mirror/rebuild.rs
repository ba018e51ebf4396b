//! Replacing all of a mirror's records, and what is derived from them.

use std::collections::{BTreeMap, BTreeSet};

use keydesk_core::{
    Result,
    records::{Change, Record, RecordId},
};

use super::{side::Mirror, totals::forgetting_totals};
use crate::{
    records::{TABLES, deletions, touched},
    sql::{Sql, Tx, sql},
};

impl Tx<Mirror> {
    /// Leaves no record, and nothing that was derived from one.
    pub async fn clear_records(&mut self) -> Result<()> {
        let tables =
            TABLES.iter().map(|(table, _)| *table).chain(["aliases", "listing", "sightings", "spreads"]);
        let mut statements = Vec::from(forgetting_totals());
        statements.extend(tables.map(|table| sql(format!("DELETE FROM {table}"))));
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
        let query = sql("SELECT id FROM customers WHERE ")
            .append(Sql::body_holds(self.dialect, r#""reference":"erased-"#))
            .push(" UNION ALL SELECT id FROM licenses WHERE ")
            .append(Sql::body_holds(self.dialect, r#""erased":true"#));
        self.rows(query).await?.iter().map(|row| row.parse(0)).collect()
    }

    /// For records that replace others, of which `known` were erased: no entry need have told of a further erasure.
    pub async fn purge_if_more_erased(&mut self, known: Vec<String>) -> Result<()> {
        if !BTreeSet::from_iter(self.erased_ids().await?).is_subset(&BTreeSet::from_iter(known)) {
            self.set_purge_due(true).await?;
        }
        Ok(())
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
        // A record that was text may have come back the same, and packed.
        changes.retain(|_, change| change.before != change.after);
        Ok(changes)
    }
}

fn all_bodies() -> String {
    TABLES.map(|(table, _)| format!("SELECT body FROM {table}")).join(" UNION ALL ")
}
