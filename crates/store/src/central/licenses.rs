//! The server's own ways of finding licenses.

use keydesk_core::{CustomerId, LicenseId, Result, Time, history::Entry};

use super::side::Central;
use crate::sql::{Sql, Tx, json, sql};

#[derive(Debug, Default)]
pub struct LicenseSearch {
    pub tier: Option<String>,
    pub customer: Option<CustomerId>,
    pub org: Option<String>,
}

impl LicenseSearch {
    fn conditions(&self) -> Sql {
        let mut source = sql(" WHERE 1 = 1");
        if let Some(tier) = &self.tier {
            source = source.push(" AND tier = ?").bind(tier.as_str());
        }
        if let Some(customer) = self.customer {
            source = source.push(" AND customer_id = ?").bind(customer.to_string());
        }
        if let Some(org) = &self.org {
            // Unlike LIKE, this minds letter case on both engines.
            source = source
                .push(" AND customer_id IN (SELECT id FROM customers WHERE replace(body, ?, '') <> body)")
                .bind(format!("\"org\":{},", json(org)));
        }
        source
    }
}

impl Tx<Central> {
    pub async fn count_licenses(&mut self, search: &LicenseSearch) -> Result<i64> {
        let count = match search {
            LicenseSearch { customer: None, org: None, tier: _ } => {
                "SELECT CAST(sum(licenses) AS BIGINT) FROM license_counts"
            }
            LicenseSearch { .. } => "SELECT count(*) FROM licenses",
        };
        self.number(sql(count).append(search.conditions())).await
    }

    /// In the order of their arrival.
    pub async fn find_licenses(
        &mut self,
        search: &LicenseSearch,
        after: Option<LicenseId>,
        skip: usize,
        limit: usize,
    ) -> Result<Vec<LicenseId>> {
        let query = sql("SELECT id FROM licenses").append(search.conditions());
        let after = after.map(|id| id.to_string()).unwrap_or_default();
        let query = query
            .push(" AND (added, id) > (coalesce((SELECT added FROM licenses WHERE id = ?), 0), ?)")
            .bind(after.as_str())
            .bind(after);
        self.license_ids(query.push(" ORDER BY added, id LIMIT ? OFFSET ?").bind(limit).bind(skip)).await
    }

    pub async fn licenses_expiring(&mut self, from: Time, to: Time) -> Result<Vec<LicenseId>> {
        self.license_ids(sql("SELECT id FROM licenses WHERE expires_at BETWEEN ? AND ?").bind(from).bind(to))
            .await
    }

    /// The licenses that the entries after `seq` are about, and whether any is about something else.
    pub async fn changed_after(&mut self, seq: i64) -> Result<(Vec<LicenseId>, bool)> {
        // With DISTINCT, SQLite would read the whole of the index by license.
        let query = "SELECT license_id, CASE WHEN license_id IS NULL THEN body END FROM log WHERE seq > ?";
        let (mut licenses, mut others) = (Vec::new(), false);
        for row in self.rows(sql(query).bind(seq)).await? {
            if row.get::<Option<String>>(0)?.is_some() {
                licenses.push(row.parse(0)?);
            } else {
                licenses.extend(row.json::<Entry>(1)?.licenses());
                others = true;
            }
        }
        Ok((licenses, others))
    }

    /// When a license's sites have freed a seat after `since`, oldest first.
    pub async fn deactivations(&mut self, license: LicenseId, since: Time) -> Result<Vec<Time>> {
        let query = "SELECT decided_at FROM log WHERE license_id = ? AND routine = 1 AND decided_at > ? AND search LIKE 'deactivated %' ORDER BY seq";
        self.rows(sql(query).bind(license.to_string()).bind(since))
            .await?
            .iter()
            .map(|row| row.time(0))
            .collect()
    }

    /// The last of the routine entries that are older than `before` with none newer among them, and their number.
    pub async fn routine_before(&mut self, before: Time) -> Result<Option<(i64, i64)>> {
        let recent = sql("SELECT seq FROM log WHERE routine = 1 AND decided_at >= ? ORDER BY seq LIMIT 1")
            .bind(before);
        let end = self.row(recent).await?.map_or(Ok(i64::MAX), |row| row.get(0))?;
        let old = self
            .row(sql("SELECT max(seq), count(*) FROM log WHERE routine = 1 AND seq < ?").bind(end))
            .await?;
        let Some(old) = old else { return Ok(None) };
        Ok(old.get::<Option<i64>>(0)?.zip(Some(old.get(1)?)))
    }
}
