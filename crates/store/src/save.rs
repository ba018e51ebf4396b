//! The one write path for records.

use std::collections::BTreeMap;

use keydesk_core::{Change, Entry, Needs, Record, RecordId, Records, Result, Sightings};

use crate::{
    Journal, Kind, Tx,
    sql::{Sql, Value, digest, inserts, json, over_items, sql},
};

/// What a run of changes comes to, for each record.
pub(crate) type Touched<'a> = BTreeMap<RecordId, Net<'a>>;

#[derive(Clone, Copy)]
pub(crate) struct Net<'a> {
    pub before: Option<&'a Record>,
    pub after: Option<&'a Record>,
}

/// The rows for one table.
struct Rows<const N: usize> {
    new: Vec<[Value; N]>,
    changed: Vec<[Value; N]>,
}

impl Tx {
    /// Writes the changes of decided commands together with their log entries. `records` has them applied.
    pub async fn record(&mut self, journal: Journal, entries: &[Entry], records: &Records) -> Result<()> {
        let rest = self.save_entries(journal, entries, records).await?;
        self.write(rest).await
    }

    /// For a job that goes in rounds: like `record`, and gives what the next round needs.
    ///
    /// That is read ahead of the writes that it cannot depend on, so those go on while the next round is decided.
    pub async fn record_and_load(
        &mut self,
        journal: Journal,
        entries: &[Entry],
        records: &Records,
        next: Needs,
    ) -> Result<Records> {
        let (mut rest, mut loaded) =
            (self.save_entries(journal, entries, records).await?, records.setup_only());
        if !next.entries.is_empty() {
            self.write(std::mem::take(&mut rest)).await?;
        }
        self.load_more(&mut loaded, next).await?;
        self.write(rest).await?;
        Ok(loaded)
    }

    /// Writes changes whose log entries are already stored: what a pull brought, or pending ones set aside.
    pub async fn apply(&mut self, changes: &[Change]) -> Result<()> {
        let touched = touched(changes);
        let is_stored = |id: RecordId| touched.get(&id).is_none_or(|net| net.before.is_some());
        let mut needs = Needs::default();
        for record in touched.values().filter_map(|net| net.after.or(net.before)) {
            needs.licenses.extend(record.license().filter(|id| is_stored(RecordId::License(*id))));
            if let Record::License(license) = record {
                needs
                    .customers
                    .extend(Some(license.customer).filter(|id| is_stored(RecordId::Customer(*id))));
            }
        }
        let statements = self.statements(&touched);
        let mut records = self.load(needs).await?;
        let sightings = self.sightings_to_list(&touched).await?;
        self.write(statements).await?;
        changes.iter().for_each(|change| records.apply(change));
        let rest = self.list_touched(&touched, &records, &sightings).await?;
        self.write(rest).await
    }

    /// Writes the records, and gives the statements that are left: the log's and the search index's.
    async fn save_entries(
        &mut self,
        journal: Journal,
        entries: &[Entry],
        records: &Records,
    ) -> Result<Vec<Sql>> {
        let touched = touched(entries.iter().flat_map(|entry| &entry.changes));
        let statements = self.statements(&touched);
        // A read waits for every queued write, so the reads are all here.
        let mut head = self.head(journal).await?;
        let sightings =
            if self.kind == Kind::Desk { self.sightings_to_list(&touched).await? } else { Sightings::new() };
        self.write(statements).await?;
        let mut rest = match self.kind {
            Kind::Desk => self.list_touched(&touched, records, &sightings).await?,
            Kind::Server => Vec::new(),
        };
        rest.extend(self.appending(journal, &mut head, entries.iter().map(|entry| (entry.body(), entry))));
        Ok(rest)
    }

    fn statements(&self, touched: &Touched) -> Vec<Sql> {
        let (mut setup, mut customers, mut licenses) = (Rows::new(), Rows::new(), Rows::new());
        let (mut activations, mut tokens) = (Rows::new(), Rows::new());
        let text = |value: &dyn ToString| Value::from(value.to_string());
        for (id, net) in touched.iter().filter(|(_, net)| net.after != net.before) {
            let Some(record) = net.after else { continue };
            let (body, is_new) = (Value::from(json(record)), net.before.is_none());
            match record {
                Record::Customer(one) => {
                    customers.add(is_new, [text(&one.id), digest(&one.identity()).into(), body])
                }
                Record::License(one) => {
                    let add_ons = one.add_ons.keys().cloned().reduce(|all, code| all + " " + &code).into();
                    let row = [
                        text(&one.id),
                        digest(&one.key.lookup_form()).into(),
                        text(&one.customer),
                        one.tier.as_str().into(),
                        add_ons,
                        one.expires_at().map(|expiry| expiry.timestamp()).into(),
                        body,
                    ];
                    licenses.add(is_new, row);
                }
                Record::Activation(one) => {
                    activations.add(is_new, [text(&one.license), one.site.id().into(), body])
                }
                Record::Token(one) => tokens.add(false, [text(&one.id), text(&one.license), body]),
                _ => setup.add(false, [setup_id(id).into(), body]),
            }
        }
        let license_columns = ["key_digest", "customer_id", "tier", "add_ons", "expires_at", "body"];
        let statements = [
            setup.statements(self, "records", "id", &["body"]),
            customers.statements(self, "customers", "id", &["identity_digest", "body"]),
            licenses.statements(self, "licenses", "id", &license_columns),
            activations.statements(self, "activations", "license_id, site", &["body"]),
            tokens.statements(self, "offline_tokens", "id", &["body"]),
            deletions(touched),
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

    fn statements(self, tx: &Tx, table: &str, key: &str, columns: &[&str]) -> Vec<Sql> {
        let columns: Vec<String> =
            columns.iter().map(|column| format!("{column} = excluded.{column}")).collect();
        let replacing = format!("ON CONFLICT ({key}) DO UPDATE SET {}", columns.join(", "));
        let mut statements = inserts(&format!("{} {table} VALUES", tx.insert_new()), self.new, "");
        statements.extend(inserts(&format!("INSERT INTO {table} VALUES"), self.changed, &replacing));
        statements
    }
}

fn touched<'a>(changes: impl IntoIterator<Item = &'a Change>) -> Touched<'a> {
    let mut touched = Touched::new();
    for change in changes {
        let Some(record) = change.record() else { continue };
        let net = Net { before: change.before.as_ref(), after: None };
        touched.entry(record.id()).or_insert(net).after = change.after.as_ref();
    }
    touched
}

fn deletions(touched: &Touched) -> Vec<Sql> {
    let (mut statements, mut by_table) = (Vec::new(), BTreeMap::<&str, Vec<String>>::new());
    for (id, _) in touched.iter().filter(|(_, net)| net.after.is_none()) {
        let (table, id) = match id {
            RecordId::Customer(id) => ("customers", id.to_string()),
            RecordId::License(id) => ("licenses", id.to_string()),
            RecordId::Token(id) => ("offline_tokens", id.to_string()),
            RecordId::Activation(license, site) => {
                let delete = sql("DELETE FROM activations WHERE license_id = ? AND site = ?");
                statements.push(delete.bind(license.to_string()).bind(site.id()));
                continue;
            }
            setup => ("records", setup_id(setup)),
        };
        by_table.entry(table).or_default().push(id);
    }
    for (table, ids) in by_table {
        statements.extend(over_items(&format!("DELETE FROM {table} WHERE id IN "), ids));
    }
    statements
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
