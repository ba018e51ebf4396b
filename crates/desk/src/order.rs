//! Reading orders. Recording one is a `LicenseAction`.

use keydesk_core::{CustomerId, Result, order::OrderView, records::RecordQuery};

use crate::workspace::{Session, Workspace};

impl Workspace {
    /// Newest first: all of one license's, or the latest `limit` of all.
    pub async fn orders(&self, license: Option<&str>, limit: usize) -> Result<Vec<OrderView>> {
        let mut session = self.read().await?;
        let Some(name) = license else { return Ok(session.orders_before(None, limit).await?.0) };
        let id = session.license_named(name).await?.id;
        OrderView::of_licenses(&session.records, [id])
    }

    /// Newest first.
    pub async fn customer_orders(&self, id: CustomerId) -> Result<Vec<OrderView>> {
        let mut session = self.read().await?;
        session.load(RecordQuery { licenses_of: [id].into(), ..RecordQuery::default() }).await?;
        OrderView::of_licenses(&session.records, session.records.licenses().map(|license| license.id))
    }
}

impl Session<'_> {
    /// A page of all orders, and what to pass as `after` for the next.
    pub async fn orders_before(
        &mut self,
        after: Option<i64>,
        limit: usize,
    ) -> Result<(Vec<OrderView>, Option<i64>)> {
        let page = self.tx.orders_before(after, limit).await?;
        self.load(RecordQuery::of_licenses(page.iter().map(|(_, license, _)| *license))).await?;
        let orders = page.iter().filter_map(|(_, license, key)| {
            self.records.orders(*license).iter().find(|order| order.key() == *key)
        });
        let views = orders.map(|order| OrderView::new(&self.records, order)).collect::<Result<_>>()?;
        Ok((views, page.last().map(|(place, ..)| *place)))
    }
}
