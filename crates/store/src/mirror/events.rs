//! The events behind the owner's figures, which each row of `listing` holds as JSON.

use chrono::NaiveDate;
use keydesk_core::{
    Result,
    business::{Event, EventCount, EventQuery, events},
    license::EffectiveLicense,
    order::Order,
};
use serde_json::json;

use super::side::Mirror;
use crate::sql::{Row, Sql, Tx, corrupt, sql, strings};

pub(super) fn stored_events(effective: &EffectiveLicense, orders: &[Order]) -> String {
    let stored = |Event { kind, day, tier, currency, amount }| match amount {
        0 => json!([kind, day.to_epoch_days()]),
        _ => json!([kind, day.to_epoch_days(), tier, currency, amount]),
    };
    serde_json::Value::from_iter(events(effective, orders).into_iter().map(stored)).to_string()
}

fn during(from: NaiveDate, to: NaiveDate) -> Sql {
    sql(" BETWEEN ? AND ?").bind(i64::from(from.to_epoch_days())).bind(i64::from(to.to_epoch_days()))
}

/// A condition on `listing`.
pub(super) fn has_event(query: &EventQuery) -> Sql {
    let kind = json!(query.kind).as_str().map(str::to_owned);
    let mut condition =
        sql("EXISTS (SELECT 1 FROM json_each(listing.events) WHERE value ->> 0 = ? AND value ->> 1")
            .bind(kind)
            .append(during(query.from, query.to));
    if !query.tiers.is_empty() {
        condition = condition.push(" AND value ->> 2 IN ").list(strings(&query.tiers));
    }
    if let Some(currency) = &query.currency {
        condition = condition.push(" AND value ->> 3 = ?").bind(currency.as_str());
    }
    condition.push(")")
}

impl Tx<Mirror> {
    pub async fn count_events(&mut self, (from, to): (NaiveDate, NaiveDate)) -> Result<Vec<EventCount>> {
        let query = "SELECT kind, day, tier, currency, sum(amount), sum(events) FROM event_counts WHERE events <> 0 AND day";
        let counted = |row: &Row| {
            let day = i32::try_from(row.get::<i64>(1)?).ok().and_then(NaiveDate::from_epoch_days);
            let day = day.ok_or_else(|| corrupt("a day is out of range"))?;
            Ok((
                Event {
                    kind: row.json(0)?,
                    day,
                    tier: row.json(2)?,
                    currency: row.json(3)?,
                    amount: row.get(4)?,
                },
                row.get(5)?,
            ))
        };
        self.rows(sql(query).append(during(from, to)).push(" GROUP BY 2, 1, 3, 4"))
            .await?
            .iter()
            .map(counted)
            .collect()
    }
}
