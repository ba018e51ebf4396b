//! The window shows tiers and products by name. Programs get their keys.

use keydesk_core::{
    Result,
    catalog::{Catalog, CatalogImpact},
};

use crate::{
    history::{HistoryEntry, HistoryPage, RetryPreview, ReviewItem},
    workspace::Workspace,
};

pub trait ShowsNames {
    fn show_names(&mut self, catalog: &Catalog);
}

impl Workspace {
    pub async fn with_names<T: ShowsNames>(&self, mut view: T) -> Result<T> {
        view.show_names(&self.read().await?.records.catalog);
        Ok(view)
    }
}

impl ShowsNames for HistoryEntry {
    fn show_names(&mut self, catalog: &Catalog) {
        self.differences.iter_mut().for_each(|difference| difference.show_names(catalog));
    }
}

impl ShowsNames for HistoryPage {
    fn show_names(&mut self, catalog: &Catalog) {
        self.entries.iter_mut().for_each(|entry| entry.show_names(catalog));
    }
}

impl ShowsNames for Vec<ReviewItem> {
    fn show_names(&mut self, catalog: &Catalog) {
        for item in self {
            item.change.show_names(catalog);
            item.error.conflict.iter_mut().for_each(|conflict| conflict.show_names(catalog));
        }
    }
}

impl ShowsNames for RetryPreview {
    fn show_names(&mut self, catalog: &Catalog) {
        self.theirs.iter_mut().for_each(|entry| entry.show_names(catalog));
        self.differences.iter_mut().for_each(|difference| difference.show_names(catalog));
    }
}

impl ShowsNames for CatalogImpact {
    fn show_names(&mut self, catalog: &Catalog) {
        let differences = self.tiers.iter_mut().flat_map(|tier| &mut tier.differences);
        differences.for_each(|difference| difference.show_names(catalog));
    }
}
