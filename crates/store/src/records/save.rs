//! Writing records together with their log entries.

use std::collections::BTreeMap;

use keydesk_core::{
    Result,
    history::Entry,
    records::{Record, RecordId, RecordQuery, Records},
};

use super::touched::{Touched, touched};
use crate::{
    side::Side,
    sql::{Sql, Tx, Value, digest, inserts, json, over_items, sql},
};

/// The rows for one table.
struct Rows<const N: usize> {
    new: Vec<[Value; N]>,
    changed: Vec<[Value; N]>,
}

impl<S: Side> Tx<S> {
    /// Writes the changes of decided commands together with their log entries. `records` has them applied.
    pub async fn record(&mut self, entries: &[Entry], records: &Records) -> Result<()> {
        let rest = self.save_entries(entries, records).await?;
        self.write(rest).await
    }

    /// For a job that goes in rounds: like `record`, and gives what the next round needs.
    ///
    /// That is read ahead of the writes that it cannot depend on, so those go on while the next round is decided.
    pub async fn record_and_load(
        &mut self,
        entries: &[Entry],
        records: &Records,
        next: RecordQuery,
    ) -> Result<Records> {
        let (mut rest, mut loaded) = (self.save_entries(entries, records).await?, records.setup_only());
        if !next.entries.is_empty() {
            self.write(std::mem::take(&mut rest)).await?;
        }
        self.load_more(&mut loaded, next).await?;
        self.write(rest).await?;
        Ok(loaded)
    }

    /// Writes the records, and gives the statements that are left: the log's and the search index's.
    async fn save_entries(&mut self, entries: &[Entry], records: &Records) -> Result<Vec<Sql>> {
        let touched = touched(entries.iter().flat_map(|entry| &entry.changes));
        // A read waits for every queued write, so this one comes first.
        let head = self.head(S::JOURNAL).await?;
        let statements = self.statements(&touched, head.seq);
        let mut rest = S::write_records(self, statements, &touched, records).await?;
        rest.extend(self.appending(S::JOURNAL, head, entries)?);
        Ok(rest)
    }

    /// `added` orders new licenses.
    pub(crate) fn statements(&self, touched: &Touched, added: i64) -> Vec<Sql> {
        let changed = touched.values().filter(|net| net.after != net.before);
        let mut statements =
            self.writing(changed.filter_map(|net| Some((net.after?, net.before.is_none()))), added);
        statements.extend(deletions(touched));
        statements
    }

    /// Each record comes with whether it is surely not stored yet.
    pub(crate) fn writing<'a>(
        &self,
        records: impl Iterator<Item = (&'a Record, bool)>,
        added: i64,
    ) -> Vec<Sql> {
        let (mut setup, mut customers, mut licenses) = (Rows::new(), Rows::new(), Rows::new());
        let (mut activations, mut offline_keys, mut newer) = (Rows::new(), Rows::new(), Rows::new());
        let (mut orders, mut aliases) = (Rows::new(), Vec::new());
        for (record, is_new) in records {
            let body = Value::Body(json(record));
            let row = |alias: String| Some([digest(&alias).into(), record.license()?.into()]);
            aliases.extend(record.aliases().into_iter().filter_map(row));
            match record {
                Record::Customer(one) => {
                    aliases.extend(one.alias().map(|alias| [digest(&alias).into(), one.id.into()]));
                    customers.add(is_new, [one.id.into(), digest(&one.identity()).into(), body])
                }
                Record::License(one) => {
                    let add_ons = one.add_ons.keys().cloned().reduce(|all, code| all + " " + &code).into();
                    let row = [
                        one.id.into(),
                        digest(&one.key.lookup_form()).into(),
                        one.customer.into(),
                        one.tier.as_str().into(),
                        add_ons,
                        one.expires_at().map(|expiry| expiry.timestamp()).into(),
                        body,
                        added.into(),
                    ];
                    licenses.add(is_new, row);
                }
                Record::Activation(one) => {
                    activations.add(is_new, [one.license.into(), one.site.id().into(), body])
                }
                Record::Order(one) => {
                    orders.add(is_new, [one.license.into(), one.key().into(), one.at.into(), body])
                }
                Record::OfflineKey(one) => {
                    offline_keys.add(false, [row_id(&record.id()), one.license.into(), body])
                }
                Record::Settings(_)
                | Record::Product(_)
                | Record::Tier(_)
                | Record::SigningKey(_)
                | Record::RevocationList(_) => setup.add(false, [row_id(&record.id()), body]),
                Record::Newer(_) => newer.add(false, [row_id(&record.id()), body]),
            }
        }
        let license_columns = ["key_digest", "customer_id", "tier", "add_ons", "expires_at", "body"];
        let statements = [
            setup.statements(self, "records", "id", &["body"]),
            customers.statements(self, "customers", "id", &["identity_digest", "body"]),
            licenses.statements(self, "licenses", "id", &license_columns),
            activations.statements(self, "activations", "license_id, site", &["body"]),
            orders.statements(self, "orders", "license_id, id", &["at", "body"]),
            inserts("INSERT INTO aliases VALUES", aliases, "ON CONFLICT DO NOTHING"),
            offline_keys.statements(self, "offline_tokens", "id", &["body"]),
            newer.statements(self, "newer_records", "id", &["body"]),
        ];
        statements.into_iter().flatten().collect()
    }
}

impl<const N: usize> Rows<N> {
    fn new() -> Self {
        Self { new: Vec::new(), changed: Vec::new() }
    }

    fn add(&mut self, is_new: bool, row: [Value; N]) {
        if is_new { self.new.push(row) } else { self.changed.push(row) }
    }

    fn statements<S>(self, tx: &Tx<S>, table: &str, key: &str, columns: &[&str]) -> Vec<Sql> {
        let columns: Vec<String> =
            columns.iter().map(|column| format!("{column} = excluded.{column}")).collect();
        let replacing = format!("ON CONFLICT ({key}) DO UPDATE SET {}", columns.join(", "));
        let mut statements = inserts(&format!("{} {table} VALUES", tx.insert_new()), self.new, "");
        statements.extend(inserts(&format!("INSERT INTO {table} VALUES"), self.changed, &replacing));
        statements
    }
}

pub(crate) fn deletions(touched: &Touched) -> Vec<Sql> {
    let (mut statements, mut by_table) = (Vec::new(), BTreeMap::<&str, Vec<Value>>::new());
    for (id, _) in touched.iter().filter(|(_, net)| net.after.is_none()) {
        let table = match id {
            RecordId::Customer(_) => "customers",
            RecordId::License(_) => "licenses",
            RecordId::Newer(_) => "newer_records",
            RecordId::OfflineKey(_) => "offline_tokens",
            RecordId::Activation(license, site) => {
                let delete = sql("DELETE FROM activations WHERE license_id = ? AND site = ?");
                statements.push(delete.bind(license).bind(site.id()));
                continue;
            }
            RecordId::Order(license, key) => {
                let delete = sql("DELETE FROM orders WHERE license_id = ? AND id = ?");
                statements.push(delete.bind(license).bind(key.as_str()));
                continue;
            }
            RecordId::Settings
            | RecordId::Product(_)
            | RecordId::Tier(_)
            | RecordId::SigningKey(_)
            | RecordId::RevocationList => "records",
        };
        by_table.entry(table).or_default().push(row_id(id));
    }
    for (table, ids) in by_table {
        statements.extend(over_items(&format!("DELETE FROM {table} WHERE id IN "), ids));
    }
    statements
}

fn row_id(id: &RecordId) -> Value {
    match id {
        RecordId::Product(code) => format!("product:{code}").into(),
        RecordId::Tier(key) => format!("tier:{key}").into(),
        RecordId::SigningKey(kid) => format!("signing-key:{kid}").into(),
        RecordId::RevocationList => "revocation-list".into(),
        RecordId::Settings => "settings".into(),
        RecordId::Customer(id) => id.into(),
        RecordId::License(id) => id.into(),
        RecordId::OfflineKey(id) => id.to_string().into(),
        RecordId::Activation(_, site) => site.id().into(),
        RecordId::Order(_, id) | RecordId::Newer(id) => id.as_str().into(),
    }
}
