//! The one write path for records.

use std::collections::BTreeMap;

use keydesk_core::{Change, Entry, Record, RecordId, Records, Result};

use crate::{
    Journal, Kind, Tx,
    sql::{Value, json, sql},
};

/// Each touched record's final version; `None` where it is gone.
pub(crate) type Touched<'a> = BTreeMap<RecordId, Option<&'a Record>>;

impl Tx {
    /// Writes the changes of decided commands together with their log entries. `records` has them applied.
    pub async fn record(&mut self, journal: Journal, entries: &[Entry], records: &Records) -> Result<()> {
        let changes: Vec<&Change> = entries.iter().flat_map(|entry| &entry.changes).collect();
        self.save(&changes, Some(records)).await?;
        self.append(journal, entries).await
    }

    /// Writes changes whose log entries are already stored: what a pull brought, or pending ones set aside.
    pub async fn apply(&mut self, changes: &[Change]) -> Result<()> {
        self.save(&changes.iter().collect::<Vec<_>>(), None).await
    }

    async fn save(&mut self, changes: &[&Change], loaded: Option<&Records>) -> Result<()> {
        let touched: Touched = changes
            .iter()
            .filter_map(|change| Some((change.record()?.id(), change.after.as_ref())))
            .collect();
        self.upsert(&touched).await?;
        self.delete(&touched).await?;
        if self.kind == Kind::Desk {
            self.relist_after(changes, loaded).await?;
        }
        Ok(())
    }

    async fn upsert(&mut self, touched: &Touched<'_>) -> Result<()> {
        let (mut setup, mut customers, mut licenses) = (Vec::new(), Vec::new(), Vec::new());
        let (mut activations, mut tokens) = (Vec::new(), Vec::new());
        let text = |value: &dyn ToString| Value::from(value.to_string());
        for (id, record) in touched.iter().filter_map(|(id, record)| Some((id, (*record)?))) {
            let body = Value::from(json(record));
            match record {
                Record::Customer(one) => customers.push([text(&one.id), one.identity().into(), body]),
                Record::License(one) => {
                    let add_ons = one.add_ons.keys().cloned().reduce(|all, code| all + " " + &code).into();
                    licenses.push([
                        text(&one.id),
                        one.key.lookup_form().into(),
                        text(&one.customer),
                        text(&one.tier),
                        add_ons,
                        one.expires_at().map(|expiry| expiry.timestamp()).into(),
                        body,
                    ]);
                }
                Record::Activation(one) => activations.push([text(&one.license), one.site.id().into(), body]),
                Record::Token(one) => tokens.push([text(&one.id), text(&one.license), body]),
                _ => setup.push([setup_id(id).into(), body]),
            }
        }
        let replacing = |key: &str, columns: &[&str]| {
            let columns: Vec<String> =
                columns.iter().map(|column| format!("{column} = excluded.{column}")).collect();
            format!("ON CONFLICT ({key}) DO UPDATE SET {}", columns.join(", "))
        };
        let license_columns = ["lookup_key", "customer_id", "tier", "add_ons", "expires_at", "body"];
        self.insert("INSERT INTO records VALUES", setup, &replacing("id", &["body"])).await?;
        self.insert("INSERT INTO customers VALUES", customers, &replacing("id", &["identity", "body"]))
            .await?;
        self.insert("INSERT INTO licenses VALUES", licenses, &replacing("id", &license_columns)).await?;
        self.insert("INSERT INTO activations VALUES", activations, &replacing("license_id, site", &["body"]))
            .await?;
        self.insert("INSERT INTO offline_tokens VALUES", tokens, &replacing("id", &["body"])).await
    }

    async fn delete(&mut self, touched: &Touched<'_>) -> Result<()> {
        let mut by_table: BTreeMap<&str, Vec<String>> = BTreeMap::new();
        for (id, _) in touched.iter().filter(|(_, record)| record.is_none()) {
            let (table, id) = match id {
                RecordId::Customer(id) => ("customers", id.to_string()),
                RecordId::License(id) => ("licenses", id.to_string()),
                RecordId::Token(id) => ("offline_tokens", id.to_string()),
                RecordId::Activation(license, site) => {
                    let delete = sql("DELETE FROM activations WHERE license_id = ? AND site = ?");
                    self.run(delete.bind(license.to_string()).bind(site.id())).await?;
                    continue;
                }
                setup => ("records", setup_id(setup)),
            };
            by_table.entry(table).or_default().push(id);
        }
        for (table, ids) in by_table {
            self.rows_in(&format!("DELETE FROM {table} WHERE id IN "), ids).await?;
        }
        Ok(())
    }
}

fn setup_id(id: &RecordId) -> String {
    match id {
        RecordId::Product(code) => format!("product:{code}"),
        RecordId::Tier(key) => format!("tier:{key}"),
        RecordId::SigningKey(kid) => format!("signing-key:{kid}"),
        RecordId::RevocationList => "revocation-list".to_owned(),
        _ => "settings".to_owned(),
    }
}
