//! The server's own ways of finding licenses.

use keydesk_core::{LicenseId, Result, Time};

use super::side::Central;
use crate::sql::{Sql, Tx, digest, sql};

#[derive(Debug, Default)]
pub struct LicenseSearch {
    pub tier: Option<String>,
    /// A customer's identity.
    pub customer: Option<String>,
}

impl LicenseSearch {
    fn source(&self) -> Sql {
        let mut source = sql(" FROM licenses WHERE 1 = 1");
        if let Some(tier) = &self.tier {
            source = source.push(" AND tier = ?").bind(tier.as_str());
        }
        if let Some(identity) = &self.customer {
            source = source
                .push(" AND customer_id IN (SELECT id FROM customers WHERE identity_digest = ?)")
                .bind(digest(identity));
        }
        source
    }
}

impl Tx<Central> {
    pub async fn count_licenses(&mut self, search: &LicenseSearch) -> Result<i64> {
        self.number(sql("SELECT count(*)").append(search.source())).await
    }

    /// In the order of their ids, which is that of their issue.
    pub async fn find_licenses(
        &mut self,
        search: &LicenseSearch,
        after: Option<LicenseId>,
        skip: usize,
        limit: usize,
    ) -> Result<Vec<LicenseId>> {
        let query = sql("SELECT id").append(search.source()).push(" AND id > ? ORDER BY id LIMIT ? OFFSET ?");
        self.license_ids(
            query.bind(after.map(|id| id.to_string()).unwrap_or_default()).bind(limit).bind(skip),
        )
        .await
    }

    pub async fn licenses_expiring(&mut self, from: Time, to: Time) -> Result<Vec<LicenseId>> {
        self.license_ids(sql("SELECT id FROM licenses WHERE expires_at BETWEEN ? AND ?").bind(from).bind(to))
            .await
    }

    /// The license that each commit after `seq` is about; `None` for the catalog, a customer and the like.
    pub async fn licenses_changed_after(&mut self, seq: i64) -> Result<Vec<Option<LicenseId>>> {
        // With DISTINCT, SQLite would read the whole of the index by license.
        let rows = self.rows(sql("SELECT license_id FROM commits WHERE seq > ?").bind(seq)).await?;
        rows.iter().map(|row| row.get::<Option<String>>(0)?.map(|_| row.parse(0)).transpose()).collect()
    }
}
