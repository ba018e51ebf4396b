//! Pages and counts of licenses.
//!
//! A page starts after the last row of the one before, so its cost does not grow with how far one has scrolled.

use keydesk_core::{Error, LicenseId, Result, Time, catalog::Catalog};
use serde::{Deserialize, Serialize};
use specta::Type;

use super::{filter::LicenseFilter, side::Mirror};
use crate::sql::{Tx, Value, sql};

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize, Type)]
#[serde(rename_all = "snake_case")]
pub enum Sort {
    /// The order in which licenses reached this desk, newest first.
    #[default]
    Newest,
    Customer,
    Tier,
    Expiry,
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize, Type)]
pub struct SortOrder {
    pub by: Sort,
    pub reversed: bool,
}

impl Sort {
    /// Its column and its index.
    fn parts(self) -> (&'static str, &'static str) {
        match self {
            Self::Newest => ("n", "NOT INDEXED"),
            Self::Customer => ("name", "INDEXED BY listing_by_name"),
            Self::Tier => ("tier", "INDEXED BY listing_by_tier"),
            Self::Expiry => ("expires_at", "INDEXED BY listing_by_expiry"),
        }
    }
}

const MATCHES: &str =
    "listing_search CROSS JOIN listing ON n = listing_search.rowid WHERE listing_search MATCH ?";

impl Tx<Mirror> {
    /// Gives the licenses and, where there are more, what to pass as `after` for the next page.
    pub async fn list(
        &mut self,
        catalog: &Catalog,
        (filter, order): (&LicenseFilter, SortOrder),
        after: Option<&str>,
        limit: usize,
        now: Time,
    ) -> Result<(Vec<LicenseId>, Option<String>)> {
        let (column, index) = order.by.parts();
        let (source, n) = if filter.names_licenses() {
            (sql("listing WHERE 1"), "n")
        } else if let Some(few) = self.few_rows(filter, now).await? {
            (few, "n")
        } else if let Some(trigrams) = self.trigrams(&filter.needles()).await?
            && (order.by == Sort::Newest || self.has_few_matches(&trigrams).await?)
        {
            // The search index gives rows in the order of `n` by itself, so the newest matches need no sorting.
            (sql(MATCHES).bind(trigrams), "listing_search.rowid")
        } else {
            (sql(format!("listing {index} WHERE 1")), "n")
        };
        let (beyond, direction) =
            if (order.by == Sort::Newest) == order.reversed { (">", "ASC") } else { ("<", "DESC") };
        let mut query = sql(format!("SELECT n, license_id, CAST({column} AS TEXT) FROM ")).append(source);
        query = query.append(filter.conditions(catalog, now)?);
        if let Some(after) = after {
            let (last, value) = parse_place(after, order.by)?;
            query = match order.by {
                Sort::Newest => query.push(&format!(" AND {n} {beyond} ?")).bind(last),
                Sort::Customer | Sort::Tier | Sort::Expiry => {
                    query.push(&format!(" AND ({column}, n) {beyond} (?, ?)")).bind(value).bind(last)
                }
            };
        }
        let first = if order.by == Sort::Newest { String::new() } else { format!("{column} {direction},") };
        let n = if order.by == Sort::Newest { n } else { "n" };
        let rows = self
            .rows(
                query
                    .push(&format!(" ORDER BY {first} {n} {direction} LIMIT ?"))
                    .bind(limit.saturating_add(1)),
            )
            .await?;

        let last = rows.get(limit.saturating_sub(1)).filter(|_| rows.len() > limit);
        let next = last
            .map(|row| Ok::<_, Error>(format!("{}:{}", row.get::<i64>(0)?, row.get::<String>(2)?)))
            .transpose()?;
        Ok((rows.iter().take(limit).map(|row| row.parse(1)).collect::<Result<_>>()?, next))
    }

    pub async fn count(&mut self, catalog: &Catalog, filter: &LicenseFilter, now: Time) -> Result<i64> {
        if let Some(count) = self.count_in_totals(catalog, filter, now).await? {
            return Ok(count);
        }
        let source = if let Some(few) = self.few_rows(filter, now).await? {
            few
        } else if let Some(trigrams) = self.trigrams(&filter.needles()).await? {
            sql(MATCHES).bind(trigrams)
        } else {
            sql("listing WHERE 1")
        };
        self.number(sql("SELECT count(*) FROM ").append(source).append(filter.conditions(catalog, now)?))
            .await
    }
}

fn parse_place(place: &str, sort: Sort) -> Result<(i64, Value)> {
    let parsed = place.split_once(':').and_then(|(n, value)| {
        let value = if sort == Sort::Expiry { value.parse::<i64>().ok()?.into() } else { value.into() };
        Some((n.parse().ok()?, value))
    });
    parsed.ok_or_else(|| Error::invalid("This is not a place in the list. Start again from its first page."))
}
