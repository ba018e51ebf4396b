//! Gathering the records that a decision needs, in a fixed number of queries however many there are.

use std::collections::{BTreeMap, BTreeSet, hash_map::Entry::Vacant};

use keydesk_core::{
    CustomerId, LicenseId, Result,
    customer::Customer,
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
        let mut undone = Vec::new();
        for entry in self.entries(ids(to_load.entries.iter().copied())).await? {
            to_load.add_undo(&entry);
            undone.extend(entry.envelope.command.undone());
            records.entries.insert(entry.envelope.id, entry);
        }
        // Undoing an undo takes the role of the first change.
        while let Some(id) = undone.pop() {
            for entry in self.entries(ids([id])).await? {
                if let Vacant(place) = records.entries.entry(id) {
                    undone.extend(place.insert(entry).envelope.command.undone());
                }
            }
        }
        for row in
            self.rows_in("SELECT license_id FROM aliases WHERE digest IN ", digests(&to_load.aliases)).await?
        {
            to_load.licenses.insert(row.parse(0)?);
        }
        // A customer's alias leads to the customer's own id.
        let references = to_load.references.iter().map(|one| Customer::identity_of_reference(one)).collect();
        for row in
            self.rows_in("SELECT license_id FROM aliases WHERE digest IN ", digests(&references)).await?
        {
            to_load.customers.insert(row.parse(0)?);
        }
        to_load.identities.extend(references);
        records.awaited.extend(&to_load.entries);
        if to_load.catalog_use {
            self.load_catalog_use(records).await?;
        }
        // Who these are, and whom they were merged into, decides which licenses are wanted.
        if !to_load.licenses_of_identities.is_empty() {
            self.load_customers(records, to_load.licenses_of.clone(), &to_load.licenses_of_identities)
                .await?;
            let by_id = to_load
                .licenses_of
                .iter()
                .filter_map(|id| records.customer(*id).ok().map(|one| records.merged_to(one)));
            let named = to_load
                .licenses_of_identities
                .iter()
                .filter_map(|identity| records.customer_known_as(identity));
            to_load.licenses_of.extend(Vec::from_iter(by_id.chain(named).map(|customer| customer.id)));
        }
        let held = |id: &&LicenseId| records.license(**id).is_err();
        let mut found =
            self.bodies("licenses", "id", Vec::from_iter(to_load.licenses.iter().filter(held))).await?;
        found.extend(self.bodies("licenses", "key_digest", digests(&to_load.keys)).await?);
        found.extend(self.bodies("licenses", "customer_id", Vec::from_iter(&to_load.licenses_of)).await?);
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
        for table in ["activations", "orders"] {
            self.bodies(table, "license_id", Vec::from_iter(&fresh))
                .await?
                .into_iter()
                .for_each(|record| records.insert(record));
        }

        self.load_customers(records, to_load.customers, &to_load.identities).await?;
        let mut found = self.bodies("offline_tokens", "id", strings(&to_load.offline_keys)).await?;
        found.extend(
            self.bodies("offline_tokens", "license_id", Vec::from_iter(&to_load.offline_keys_of)).await?,
        );
        add_missing(records, found);
        Ok(())
    }

    async fn load_customers(
        &mut self,
        records: &mut Records,
        mut ids: BTreeSet<CustomerId>,
        identities: &BTreeSet<String>,
    ) -> Result<()> {
        let mut found = self.bodies("customers", "identity_digest", digests(identities)).await?;
        loop {
            ids.retain(|id| records.customer(*id).is_err());
            found.extend(self.bodies("customers", "id", Vec::from_iter(&ids)).await?);
            if found.is_empty() {
                return Ok(());
            }
            ids.clear();
            for record in &found {
                if let Record::Customer(customer) = record {
                    ids.extend(customer.merged.iter().chain(&customer.merged_into));
                }
            }
            add_missing(records, std::mem::take(&mut found));
        }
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

    /// Every offline key with its license, and the licenses that wait for one. Air-gapped customers are few, so these fit
    /// in memory.
    pub async fn load_offline_keys(&mut self) -> Result<Records> {
        let licenses = self.license_ids(sql("SELECT DISTINCT license_id FROM offline_tokens")).await?;
        self.load(RecordQuery {
            offline_keys_of: licenses.iter().copied().collect(),
            aliases: [Record::WANTS_OFFLINE_KEY.to_owned()].into(),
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
        let mut query =
            sql("SELECT id FROM licenses WHERE id > ?").bind(after.map_or("".into(), Value::from));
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

fn add_missing(records: &mut Records, found: Vec<Record>) {
    for record in found {
        if records.get(&record.id()).is_none() {
            records.insert(record);
        }
    }
}

/// In order, so that each statement reads one part of the index.
fn digests(texts: &BTreeSet<String>) -> Vec<i64> {
    let mut digests: Vec<i64> = texts.iter().map(|text| digest(text)).collect();
    digests.sort_unstable();
    digests
}
