//! Every record, a page at a time.

use keydesk_core::{Error, Result};

use super::side::Central;
use crate::{
    records::TABLES,
    sql::{Tx, Value, json, sql},
};

impl Tx<Central> {
    /// Gives the records as they are stored and, where there may be more, what to pass as `after` for the next page.
    pub async fn records_after(
        &mut self,
        after: Option<&str>,
        limit: usize,
    ) -> Result<(Vec<String>, Option<String>)> {
        let place = after.map(serde_json::from_str::<(usize, Vec<String>)>).transpose();
        let (first, mut last) =
            place.map_err(|_| Error::invalid("This is not a place in the snapshot."))?.unwrap_or_default();
        let mut records = Vec::new();
        for (index, (table, key)) in TABLES.iter().enumerate().skip(first) {
            let as_text =
                Vec::from_iter(key.iter().map(|column| format!("CAST({column} AS TEXT)"))).join(", ");
            let (mut query, order) = (
                sql(format!("SELECT body, {as_text} FROM {table}")),
                key.iter().map(|column| format!("{table}.{column}")).collect::<Vec<_>>().join(", "),
            );
            if last.len() == key.len() {
                let value = |(column, value): (&&str, String)| {
                    if *column == "added" {
                        Value::from(value.parse().unwrap_or(0_i64))
                    } else {
                        value.into()
                    }
                };
                query = query
                    .push(&format!(" WHERE ({order}) > "))
                    .list(key.iter().zip(std::mem::take(&mut last)).map(value));
            }
            let rows = self
                .rows(query.push(&format!(" ORDER BY {order} LIMIT ?")).bind(limit - records.len()))
                .await?;
            for row in &rows {
                records.push(row.get(0)?);
            }
            if let Some(row) = rows.last().filter(|_| records.len() == limit) {
                let last = (1..=key.len()).map(|column| row.get(column)).collect::<Result<Vec<String>>>()?;
                return Ok((records, Some(json(&(index, last)))));
            }
        }
        Ok((records, None))
    }
}
