//! Reading and editing tiers and products.

use std::{cmp::Reverse, collections::BTreeMap, path::Path};

use keydesk_core::{
    Result,
    catalog::{Catalog, CatalogEdit, CatalogImpact, EffectKind, TierImpact},
    records::RecordQuery,
};
use serde::Serialize;
use specta::Type;

use crate::{
    files,
    workspace::{Done, Session, Workspace},
};

const FILE_LIMIT: usize = 1 << 20;
const PAGE: usize = 2000;

#[derive(Debug, Clone, Serialize, Type)]
pub struct CatalogView {
    #[serde(flatten)]
    pub catalog: Catalog,
    /// The number of licenses on each tier that has any.
    pub licenses: BTreeMap<String, i64>,
}

impl Workspace {
    pub async fn catalog(&self) -> Result<CatalogView> {
        let mut session = self.read().await?;
        let licenses = session.tx.licenses_per_tier().await?;
        Ok(CatalogView { catalog: session.records.catalog.clone(), licenses })
    }

    pub fn read_catalog_file(path: &Path) -> Result<String> {
        files::read_text(path, FILE_LIMIT, "a catalog")
    }

    /// Editing a tier affects its licenses at once; this says how many gain or lose what.
    pub async fn preview_catalog(&self, edit: &CatalogEdit) -> Result<CatalogImpact> {
        let mut session = self.read().await?;
        let before = session.records.catalog.clone();
        let changes = session.edit_catalog(edit).await?;
        let mut tiers = TierImpact::between(&before, &session.records.catalog);
        for impact in &mut tiers {
            let mut after = None;
            loop {
                let ids = session.tx.licenses_after(Some(impact.tier.as_str()), after, PAGE).await?;
                let Some(last) = ids.last() else { break };
                after = Some(*last);
                session.load(RecordQuery::of_licenses(ids)).await?;
                let records = &session.records;
                for license in records.licenses() {
                    impact.count(
                        [&before, &records.catalog],
                        license,
                        records.activations(license.id),
                        session.now,
                    );
                }
                session.flush().await?;
            }
            impact
                .effects
                .sort_by_key(|one| (one.kind != EffectKind::Loss, Reverse(one.licenses), one.what.clone()));
        }
        Ok(CatalogImpact { changes, tiers })
    }

    pub async fn edit_catalog(&self, edit: &CatalogEdit) -> Result<Done> {
        let mut session = self.session().await?;
        session.edit_catalog(edit).await?;
        session.commit().await
    }
}

impl Session<'_> {
    /// Gives one line for each product or tier that changed.
    pub async fn edit_catalog(&mut self, edit: &CatalogEdit) -> Result<Vec<String>> {
        let command = self.planner().edit_catalog(edit)?;
        Ok(self
            .run(command, None)
            .await?
            .map(|entry| Catalog::change_lines(&entry.changes))
            .unwrap_or_default())
    }
}
