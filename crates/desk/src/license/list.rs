//! Finding licenses.

use keydesk_core::{
    Binding, CustomerId, LicenseId, Result, Seats, TierKey, Time,
    license::{LicenseView, Status},
    records::RecordQuery,
};
use keydesk_store::{
    Transaction,
    mirror::{LicenseFilter, SortOrder},
};
use serde::{Deserialize, Serialize};
use specta::Type;

use crate::workspace::{Session, Workspace};

const ID_PAGE: usize = 10_000;

#[derive(Debug, Clone, Deserialize, Type)]
pub struct ListQuery {
    pub filter: LicenseFilter,
    pub order: SortOrder,
    /// The `next` of the page before.
    pub after: Option<String>,
    pub limit: usize,
}

#[derive(Debug, Clone, Serialize, Type)]
pub struct LicensePage {
    pub rows: Vec<LicenseRow>,
    pub next: Option<String>,
}

/// As much of a license as a list shows, which leaves its key out.
#[derive(Debug, Clone, Serialize, Type)]
pub struct LicenseRow {
    pub id: LicenseId,
    pub masked_key: String,
    pub customer_id: CustomerId,
    /// The customer's name, else their email address.
    pub customer: String,
    pub email: Option<String>,
    pub tier: TierKey,
    pub tier_name: String,
    pub status: Status,
    pub expires_at: Option<Time>,
    pub binding: Binding,
    pub seats_used: usize,
    pub max_activations: Seats,
    /// The oldest activation.
    pub site: Option<String>,
    pub add_ons: usize,
    pub pending: bool,
}

impl Workspace {
    pub async fn list(&self, query: &ListQuery) -> Result<LicensePage> {
        let mut session = self.read().await?;
        let (ids, next) = session.page(query).await?;
        Ok(LicensePage { rows: session.rows(&ids).await?, next })
    }

    /// A page of whole licenses, and where the next one starts.
    pub async fn list_in_full(&self, query: &ListQuery) -> Result<(Vec<LicenseView>, Option<String>)> {
        let mut session = self.read().await?;
        let (ids, next) = session.page(query).await?;
        Ok((session.views(&ids).await?, next))
    }

    /// Makes searches and the overview quicker after a large import or pull. It works in short steps, so edits go on meanwhile.
    pub async fn tidy_indexes(&self) -> Result<()> {
        loop {
            let mut tx = self.db.write().await?;
            if !tx.extend_totals().await? && !tx.merge_search_index().await? {
                return Ok(());
            }
            tx.commit().await?;
        }
    }

    /// Counting reads every match, so it is apart from `list`, which must answer at once.
    pub async fn count(&self, filter: &LicenseFilter) -> Result<i64> {
        self.read().await?.count(filter).await
    }
}

impl Session<'_> {
    pub async fn page(&mut self, query: &ListQuery) -> Result<(Vec<LicenseId>, Option<String>)> {
        let ListQuery { filter, order, after, limit } = query;
        let Transaction { tx, records, now, .. } = &mut **self;
        tx.list(&records.catalog, (filter, *order), after.as_deref(), *limit, *now).await
    }

    pub async fn count(&mut self, filter: &LicenseFilter) -> Result<i64> {
        let Transaction { tx, records, now, .. } = &mut **self;
        tx.count(&records.catalog, filter, *now).await
    }

    /// Every license of a filter, oldest first.
    pub async fn all_matching(&mut self, filter: &LicenseFilter) -> Result<Vec<LicenseId>> {
        let order = SortOrder { reversed: true, ..SortOrder::default() };
        let mut query = ListQuery { filter: filter.clone(), order, after: None, limit: ID_PAGE };
        let mut all = Vec::new();
        loop {
            let (ids, next) = self.page(&query).await?;
            all.extend(ids);
            let Some(next) = next else { return Ok(all) };
            query.after = Some(next);
        }
    }

    pub async fn views(&mut self, ids: &[LicenseId]) -> Result<Vec<LicenseView>> {
        self.load(RecordQuery::of_licenses(ids.iter().copied())).await?;
        let (last_seen, records) = (self.tx.last_seen(ids).await?, &self.records);
        ids.iter()
            .map(|id| LicenseView::new(records, records.license(*id)?, &last_seen, self.actor.role, self.now))
            .collect()
    }

    pub async fn rows(&mut self, ids: &[LicenseId]) -> Result<Vec<LicenseRow>> {
        self.load(RecordQuery::of_licenses(ids.iter().copied())).await?;
        let pending = self.pending(ids).await?;
        let row = |id: &LicenseId| {
            let license = self.records.license(*id)?;
            let (effective, customer) =
                (self.records.effective(license)?, self.records.customer(license.customer)?);
            Ok(LicenseRow {
                id: *id,
                masked_key: license.key.masked().reveal().to_owned(),
                customer_id: customer.id,
                customer: customer.label().to_owned(),
                email: customer.email.as_ref().map(ToString::to_string),
                tier: license.tier.clone(),
                tier_name: effective.tier.name.clone(),
                status: effective.status(self.now),
                expires_at: license.expires_at(),
                binding: effective.tier.binding,
                seats_used: effective.seats_used(),
                max_activations: effective.seats(),
                site: effective.activations.first().map(|activation| activation.site.to_string()),
                add_ons: license.add_ons.len(),
                pending: pending.contains(id),
            })
        };
        ids.iter().map(row).collect()
    }
}
