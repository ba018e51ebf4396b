//! Customers are found through their licenses' rows. This finds those who have none.

use std::collections::BTreeSet;

use keydesk_core::{Result, customer::Customer, records::Record};

use super::{
    search::{Needles, customer_haystack},
    side::Mirror,
};
use crate::{
    records::Touched,
    sql::{Tx, Value, inserts, sql},
};

const HAS_NONE: &str = "NOT EXISTS (SELECT 1 FROM licenses WHERE customer_id = customers.id)";

impl Tx<Mirror> {
    pub(super) async fn note_unlicensed(&mut self, touched: &Touched<'_>) -> Result<()> {
        let (mut doubtful, mut holders) = (BTreeSet::new(), BTreeSet::new());
        for net in touched.values() {
            if let Some(Record::License(license)) = net.before {
                doubtful.insert(license.customer);
            }
            if let Some(Record::License(license)) = net.after {
                holders.insert(license.customer);
            } else if let (None, Some(Record::Customer(customer))) = (net.before, net.after) {
                doubtful.insert(customer.id);
            }
        }
        let rows = doubtful.difference(&holders).map(|id| [Value::from(id)]).collect();
        self.write(inserts("INSERT OR IGNORE INTO unlicensed VALUES", rows, "")).await
    }

    pub(super) async fn note_all_unlicensed(&mut self) -> Result<()> {
        let all = format!("INSERT INTO unlicensed SELECT id FROM customers WHERE {HAS_NONE}");
        self.write(vec![sql("DELETE FROM unlicensed"), sql(all)]).await
    }

    /// Those who match `search`, without the erased and the merged.
    pub async fn unlicensed_customers(&mut self, search: &str) -> Result<Vec<Customer>> {
        let query = format!(
            "SELECT body FROM unlicensed CROSS JOIN customers ON id = unlicensed.customer_id WHERE {HAS_NONE}"
        );
        let (needles, mut found) = (Needles::parse(search), Vec::new());
        for row in self.rows(sql(query)).await? {
            if let Record::Customer(customer) = row.json(0)?
                && customer.merged_into.is_none()
                && !customer.is_erased()
                && needles.0.iter().all(|needle| customer_haystack(&customer).contains(needle))
            {
                found.push(customer);
            }
        }
        Ok(found)
    }
}
