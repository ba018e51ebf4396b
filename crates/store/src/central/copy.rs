//! Copying a server's database, for a backup, a restore or the move to PostgreSQL.

use keydesk_core::{Error, Result};

use super::side::Central;
use crate::{
    database::Database,
    sql::{Row, Tx, Value, flat_inserts, sql},
};

const PAGE: usize = 2000;

struct Column {
    name: String,
    /// As SQLite has it declared.
    kind: String,
    /// Its place in the primary key, from 1; 0 where it is not in it.
    key: i64,
}

impl Database<Central> {
    /// Makes `target` hold exactly what this database holds at one moment, log and identity included, so that desks
    /// carry on where they were. One of the two is SQLite, and its tables say what there is to copy.
    pub async fn copy_into(&self, target: &Self) -> Result<()> {
        let (mut from, mut to) = (self.read().await?, target.write().await?);
        from.take_time().await?;
        to.take_time().await?;
        let described = match (self.postgres, target.postgres) {
            (false, _) => &mut from,
            (_, false) => &mut to,
            _ => return Err(Error::invalid("To copy between two PostgreSQL databases, use pg_dump.")),
        };
        for (table, columns) in described.tables().await? {
            to.run(sql(format!("DELETE FROM {table}"))).await?;
            copy_table(&mut from, &mut to, &table, &columns).await?;
        }
        to.run(sql("DELETE FROM replicas")).await?;
        to.commit().await
    }
}

async fn copy_table(
    from: &mut Tx<Central>,
    to: &mut Tx<Central>,
    table: &str,
    columns: &[Column],
) -> Result<()> {
    let mut key: Vec<usize> = (0..columns.len()).filter(|index| columns[*index].key > 0).collect();
    key.sort_by_key(|index| columns[*index].key);
    let named = |indexes: &mut dyn Iterator<Item = usize>| {
        indexes.map(|index| &*columns[index].name).collect::<Vec<_>>().join(", ")
    };
    let (all, key_names) = (named(&mut (0..columns.len())), named(&mut key.iter().copied()));
    let value = |row: &Row, index: usize| match columns[index].kind.as_str() {
        "TEXT" => row.get(index).map(Value::Text),
        "BYTEA" => row.get(index).map(Value::Bytes),
        _ => row.get(index).map(Value::Int),
    };

    let mut after: Option<Vec<Value>> = None;
    loop {
        let mut query = sql(format!("SELECT {all} FROM {table}"));
        if let Some(last) = after {
            query = query.push(&format!(" WHERE ({key_names}) > ")).list(last);
        }
        let rows = from.rows(query.push(&format!(" ORDER BY {key_names} LIMIT ?")).bind(PAGE)).await?;
        let Some(last) = rows.last() else { return Ok(()) };
        after = Some(key.iter().map(|index| value(last, *index)).collect::<Result<_>>()?);
        let values = rows
            .iter()
            .flat_map(|row| (0..columns.len()).map(move |index| value(row, index)))
            .collect::<Result<_>>()?;
        to.write(flat_inserts(&format!("INSERT INTO {table} ({all}) VALUES"), values, columns.len(), ""))
            .await?;
    }
}

impl Tx<Central> {
    async fn tables(&mut self) -> Result<Vec<(String, Vec<Column>)>> {
        let query = "SELECT t.name, c.name, c.type, c.pk FROM sqlite_master t, pragma_table_info(t.name) c \
                     WHERE t.type = 'table' AND t.name <> '_sqlx_migrations' AND t.name NOT LIKE 'sqlite%' ORDER BY t.name, c.cid";
        let mut tables: Vec<(String, Vec<Column>)> = Vec::new();
        for row in self.rows(sql(query)).await? {
            let (table, column): (String, _) =
                (row.get(0)?, Column { name: row.get(1)?, kind: row.get(2)?, key: row.get(3)? });
            match tables.last_mut().filter(|(name, _)| *name == table) {
                Some((_, columns)) => columns.push(column),
                None => tables.push((table, vec![column])),
            }
        }
        Ok(tables)
    }
}
