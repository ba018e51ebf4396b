//! Edits to the catalog, as the window and a catalog file ask for them.

use serde::Deserialize;
use specta::Type;

use super::{lookup::Catalog, product::Product, tier::Tier};
use crate::{
    Result,
    command::{Command, Planner, Swap},
};

/// `was` is the version that the editor opened with; without it the item is new, and without `now` it is removed.
#[derive(Debug, Clone, Deserialize, Type)]
#[serde(tag = "type", rename_all = "snake_case")]
pub enum CatalogEdit {
    Product {
        was: Option<Box<Product>>,
        now: Option<Box<Product>>,
    },
    Tier {
        was: Option<Box<Tier>>,
        now: Option<Box<Tier>>,
    },
    /// A new tier, and a new product that it lists.
    TierWithProduct {
        tier: Box<Tier>,
        product: Box<Product>,
    },
    /// The text of a catalog file. It adds and updates; with `prune` it also removes what it does not name.
    File {
        text: String,
        prune: bool,
    },
}

impl Planner<'_> {
    pub fn edit_catalog(&self, edit: &CatalogEdit) -> Result<Command> {
        let (mut products, mut tiers) = match edit.clone() {
            CatalogEdit::Product { was, now } => {
                (vec![Swap::new(was.map(|one| *one), now.map(|one| *one))], Vec::new())
            }
            CatalogEdit::Tier { was, now } => {
                (Vec::new(), vec![Swap::new(was.map(|tier| *tier), now.map(|tier| *tier))])
            }
            CatalogEdit::TierWithProduct { tier, product } => {
                (vec![Swap::new(None, Some(*product))], vec![Swap::new(None, Some(*tier))])
            }
            CatalogEdit::File { text, prune } => {
                let known = &self.records.catalog;
                let file = Catalog::from_toml(&text, known)?;
                (
                    swaps(&known.products, file.products, prune, |a, b| a.code == b.code),
                    swaps(&known.tiers, file.tiers, prune, |a, b| a.key == b.key),
                )
            }
        };
        // A file or a form has none of the fields that only a newer release knows, and must not take them away.
        for Swap { from, to } in &mut products {
            from.iter().zip(to).for_each(|(from, to)| to.newer = from.newer.clone());
        }
        for Swap { from, to } in &mut tiers {
            from.iter().zip(to).for_each(|(from, to)| to.newer = from.newer.clone());
        }
        Ok(Command::EditCatalog { products, tiers })
    }
}

fn swaps<T: Clone>(known: &[T], file: Vec<T>, prune: bool, same: fn(&T, &T) -> bool) -> Vec<Swap<Option<T>>> {
    let unnamed = known.iter().filter(|old| prune && !file.iter().any(|new| same(old, new)));
    let removed: Vec<_> = unnamed.map(|old| Swap { from: Some(old.clone()), to: None }).collect();
    let named = file
        .into_iter()
        .map(|new| Swap { from: known.iter().find(|old| same(old, &new)).cloned(), to: Some(new) });
    named.chain(removed).collect()
}
