//! Gathering the records that a decision needs, in a fixed number of queries however many there are.

use std::collections::{BTreeMap, BTreeSet};

use keydesk_core::{
    CustomerId, LicenseId, Result,
    history::Entry,
    records::{Record, RecordQuery, Records},
};
use uuid::Uuid;

use crate::{
    side::{Journal, Side},
    sql::{Sql, Tx, Value, digest, ids, sql, strings},
};

impl<S: Side> Tx<S> {
    /// The settings, catalog and signing keys.
    pub async fn setup(&mut self) -> Result<Records> {
        let mut records = Records::default();
        for row in self.rows(sql("SELECT body FROM records ORDER BY id")).await? {
            records.insert(row.json(0)?);
        }
        Ok(records)
    }

    pub async fn load(&mut self, to_load: RecordQuery) -> Result<Records> {
        let mut records = self.setup().await?;
        self.load_more(&mut records, to_load).await?;
        Ok(records)
    }

    /// Adds to `records`. What it holds already is kept as it is.
    pub async fn load_more(&mut self, records: &mut Records, mut to_load: RecordQuery) -> Result<()> {
        for entry in self.entries(ids(to_load.entries.iter().copied())).await? {
            to_load.add_undo(&entry);
            records.entries.insert(entry.envelope.id, entry);
        }
        records.awaited.extend(&to_load.entries);
        if to_load.catalog_use {
            self.load_catalog_use(records).await?;
        }
        let held = |id: &&LicenseId| records.license(**id).is_err();
        let mut found = self.bodies("licenses", "id", strings(to_load.licenses.iter().filter(held))).await?;
        found.extend(self.bodies("licenses", "key_digest", digests(&to_load.keys)).await?);
        found.extend(self.bodies("licenses", "customer_id", strings(&to_load.licenses_of)).await?);
        let mut fresh = BTreeSet::new();
        for record in found {
            if let Record::License(license) = &record
                && records.license(license.id).is_err()
            {
                fresh.insert(license.id);
                to_load.customers.insert(license.customer);
                records.insert(record);
            }
        }
        for activation in self.bodies("activations", "license_id", strings(&fresh)).await? {
            records.insert(activation);
        }

        to_load.customers.retain(|id| records.customer(*id).is_err());
        let mut found = self.bodies("customers", "id", strings(&to_load.customers)).await?;
        found.extend(self.bodies("customers", "identity_digest", digests(&to_load.identities)).await?);
        found.extend(self.bodies("offline_tokens", "id", strings(&to_load.offline_keys)).await?);
        found.extend(self.bodies("offline_tokens", "license_id", strings(&to_load.offline_keys_of)).await?);
        for record in found {
            if records.get(&record.id()).is_none() {
                records.insert(record);
            }
        }
        Ok(())
    }

    /// A customer, with their licenses and those licenses' offline keys.
    pub async fn load_customer(&mut self, records: &mut Records, id: CustomerId) -> Result<()> {
        self.load_more(
            records,
            RecordQuery { customers: [id].into(), licenses_of: [id].into(), ..RecordQuery::default() },
        )
        .await?;
        let offline_keys_of =
            records.licenses().filter(|license| license.customer == id).map(|license| license.id).collect();
        self.load_more(records, RecordQuery { offline_keys_of, ..RecordQuery::default() }).await
    }

    pub async fn has_records(&mut self) -> Result<bool> {
        Ok(self
            .row(sql("SELECT id FROM records UNION ALL SELECT id FROM customers LIMIT 1"))
            .await?
            .is_some())
    }

    /// Every offline key with its license. Air-gapped customers are few, so these fit in memory.
    pub async fn load_offline_keys(&mut self) -> Result<Records> {
        let licenses = self.license_ids(sql("SELECT DISTINCT license_id FROM offline_tokens")).await?;
        self.load(RecordQuery {
            offline_keys_of: licenses.iter().copied().collect(),
            ..RecordQuery::of_licenses(licenses)
        })
        .await
    }

    /// A page of licenses in the order of their ids.
    pub async fn licenses_after(
        &mut self,
        tier: Option<&str>,
        after: Option<LicenseId>,
        limit: usize,
    ) -> Result<Vec<LicenseId>> {
        let mut query = sql("SELECT id FROM licenses WHERE id > ?")
            .bind(after.map(|id| id.to_string()).unwrap_or_default());
        if let Some(tier) = tier {
            query = query.push(" AND tier = ?").bind(tier);
        }
        self.license_ids(query.push(" ORDER BY id LIMIT ?").bind(limit)).await
    }

    pub async fn licenses_per_tier(&mut self) -> Result<BTreeMap<String, i64>> {
        let rows = self.rows(sql("SELECT tier, count(*) FROM licenses GROUP BY tier")).await?;
        rows.iter().map(|row| Ok((row.get(0)?, row.get(1)?))).collect()
    }

    pub(crate) async fn license_ids(&mut self, query: Sql) -> Result<Vec<LicenseId>> {
        self.rows(query).await?.iter().map(|row| row.parse(0)).collect()
    }

    /// The entries of these commands, confirmed or pending.
    async fn entries(&mut self, command_ids: Vec<Uuid>) -> Result<Vec<Entry>> {
        let mut rows = Vec::new();
        if S::JOURNAL == Journal::Outbox {
            rows = self.rows_in("SELECT body FROM queue WHERE command_id IN ", command_ids.clone()).await?;
        }
        rows.extend(self.rows_in("SELECT body FROM log WHERE command_id IN ", command_ids).await?);
        rows.iter().map(|row| row.json(0)).collect()
    }

    async fn bodies(
        &mut self,
        table: &str,
        column: &str,
        items: Vec<impl Into<Value>>,
    ) -> Result<Vec<Record>> {
        let rows = self.rows_in(&format!("SELECT body FROM {table} WHERE {column} IN "), items).await?;
        rows.iter().map(|row| row.json(0)).collect()
    }

    async fn load_catalog_use(&mut self, records: &mut Records) -> Result<()> {
        for tier in strings(records.catalog.tiers.iter().map(|tier| &tier.key)) {
            if !self.licenses_after(Some(&tier), None, 1).await?.is_empty() {
                records.used_tiers.insert(tier);
            }
        }
        for row in self.rows(sql("SELECT DISTINCT add_ons FROM licenses WHERE add_ons IS NOT NULL")).await? {
            records.used_add_ons.extend(strings(row.get::<String>(0)?.split(' ')));
        }
        Ok(())
    }
}

/// In order, so that each statement reads one part of the index.
fn digests(texts: &BTreeSet<String>) -> Vec<i64> {
    let mut digests: Vec<i64> = texts.iter().map(|text| digest(text)).collect();
    digests.sort_unstable();
    digests
}
