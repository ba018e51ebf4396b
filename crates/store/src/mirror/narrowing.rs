//! Choosing where a list or a count looks first, so that its cost follows the matches and not the workspace.

use keydesk_core::{Result, Time};

use super::{filter::LicenseFilter, search::Needles, side::Mirror};
use crate::sql::{Sql, Tx, sql};

/// Sixty-four rows from all through the list, one on each line. Equal steps would meet only round customer numbers.
const SAMPLE: &str = "WITH RECURSIVE places (i) AS (VALUES (0) UNION ALL SELECT i + 1 FROM places WHERE i < 63) \
    SELECT group_concat(haystack, char(10)) FROM listing \
    WHERE n IN (SELECT (SELECT max(n) FROM listing) * (64 - i) / 64 - i % 10 FROM places)";

/// Up to here it is quicker to sort a search's matches than to walk an order's index looking for them.
const FEW_MATCHES: i64 = 3000;

impl Tx<Mirror> {
    /// A query for the search index that finds at least every match. `None` where nothing is searched for.
    pub(super) async fn trigrams(&mut self, needles: &Needles) -> Result<Option<String>> {
        if needles.0.is_empty() {
            return Ok(None);
        }
        let sample = self.row(sql(SAMPLE)).await?.map(|row| row.get::<Option<String>>(0)).transpose()?;
        Ok(Some(needles.rarest_trigrams(&sample.flatten().unwrap_or_default())))
    }

    pub(super) async fn has_few_matches(&mut self, trigrams: &str) -> Result<bool> {
        let probe =
            "SELECT count(*) FROM (SELECT rowid FROM listing_search WHERE listing_search MATCH ? LIMIT ?)";
        Ok(self.number(sql(probe).bind(trigrams).bind(FEW_MATCHES)).await? < FEW_MATCHES)
    }

    /// `listing` by an index in which one of the filter's conditions leaves few rows, with that condition.
    ///
    /// Sorting them costs their number, and walking an order for them the list's length over their number. The two
    /// meet near the square root of that length.
    pub(super) async fn few_rows(&mut self, filter: &LicenseFilter, now: Time) -> Result<Option<Sql>> {
        let indexed = filter.indexed_conditions(now);
        if indexed.is_empty() {
            return Ok(None);
        }
        let few = self.number(sql("SELECT max(n) FROM listing")).await?.max(1).isqrt();
        for (index, condition) in indexed {
            let source = sql(format!("listing INDEXED BY {index} WHERE ")).append(condition);
            let probe = sql("SELECT count(*) FROM (SELECT 1 FROM ").append(source.clone()).push(" LIMIT ?)");
            if self.number(probe.bind(few)).await? < few {
                return Ok(Some(source));
            }
        }
        Ok(None)
    }
}
