//! Finding customers, by anything that finds one of their licenses.

use keydesk_core::{CustomerId, Email, Result, customer::Customer, records::RecordQuery};
use keydesk_store::mirror::{LicenseFilter, Sort, SortOrder};
use serde::Serialize;
use specta::Type;

use crate::{
    license::ListQuery,
    workspace::{Session, Workspace},
};

/// By name, and last those who have no license. A customer whose licenses span two pages is on both.
#[derive(Debug, Clone, Serialize, Type)]
pub struct CustomerPage {
    pub rows: Vec<CustomerRow>,
    pub next: Option<String>,
}

#[derive(Debug, Clone, Serialize, Type)]
pub struct CustomerRow {
    pub id: CustomerId,
    pub label: String,
    pub email: Option<Email>,
    pub org: Option<String>,
    pub licenses: usize,
    /// Those that work now.
    pub live: usize,
    /// The names of the live ones' tiers.
    pub tiers: Vec<String>,
}

impl Workspace {
    /// `after` is the `next` of the page before, and `limit` counts licenses.
    pub async fn customers(&self, search: &str, after: Option<String>, limit: usize) -> Result<CustomerPage> {
        let mut session = self.read().await?;
        let filter = LicenseFilter { search: Some(search.to_owned()), ..LicenseFilter::default() };
        let order = SortOrder { by: Sort::Customer, reversed: false };
        let (licenses, next) = session.page(&ListQuery { filter, order, after, limit }).await?;
        session.load(RecordQuery::of_licenses(licenses.iter().copied())).await?;
        let mut customers = Vec::<Customer>::new();
        for license in licenses {
            let id = session.records.license(license)?.customer;
            if customers.iter().all(|listed| listed.id != id) {
                customers.push(session.records.customer(id)?.clone());
            }
        }
        session
            .load(RecordQuery {
                licenses_of: customers.iter().map(|one| one.id).collect(),
                ..RecordQuery::default()
            })
            .await?;
        if next.is_none() {
            customers.extend(session.tx.unlicensed_customers(search).await?);
        }
        Ok(CustomerPage {
            rows: customers.into_iter().map(|one| session.customer_row(one)).collect::<Result<_>>()?,
            next,
        })
    }
}

impl Session<'_> {
    fn customer_row(&self, customer: Customer) -> Result<CustomerRow> {
        let held = self
            .records
            .licenses_of(customer.id)
            .map(|license| self.records.effective(license))
            .collect::<Result<Vec<_>>>()?;
        let live = Vec::from_iter(held.iter().filter(|one| one.status(self.now).grants_access()));
        let tiers = std::collections::BTreeSet::from_iter(live.iter().map(|one| one.tier.name.clone()));
        Ok(CustomerRow {
            id: customer.id,
            label: customer.label().to_owned(),
            email: customer.email,
            org: customer.org,
            licenses: held.len(),
            live: live.len(),
            tiers: tiers.into_iter().collect(),
        })
    }
}
