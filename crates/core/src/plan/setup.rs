//! Edits to the catalog, the settings and customers.

use serde::Deserialize;
use specta::Type;

use super::Planner;
use crate::{
    AtField, Catalog, Command, Customer, KeyFormat, Product, Result, Settings, Swap, Tier, TokenEncoding,
    text,
};

/// `was` is the version that the editor opened with; without it the item is new, and without `now` it is removed.
#[derive(Debug, Clone, Deserialize, Type)]
#[serde(tag = "type", rename_all = "snake_case")]
pub enum CatalogEdit {
    Product {
        was: Option<Product>,
        now: Option<Product>,
    },
    Tier {
        was: Option<Box<Tier>>,
        now: Option<Box<Tier>>,
    },
    /// The text of a catalog file. It adds and updates; with `prune` it also removes what it does not name.
    File {
        text: String,
        prune: bool,
    },
}

/// What is left out stays as it is.
#[derive(Clone, Default, Deserialize, Type)]
#[serde(default)]
pub struct SettingsEdit {
    pub issuer: Option<String>,
    pub key_format: Option<KeyFormat>,
    pub key_prefix: Option<String>,
    pub vendor_id: Option<String>,
    /// The secret of structured keys that were issued elsewhere.
    pub key_secret: Option<String>,
    pub token_encoding: Option<TokenEncoding>,
}

/// What is left out stays as it is; an empty name or organisation id is removed.
#[derive(Debug, Clone, Default, Deserialize, Type)]
#[serde(default)]
pub struct CustomerEdit {
    pub name: Option<String>,
    pub email: Option<String>,
    pub org: Option<String>,
}

impl Planner<'_> {
    pub fn edit_catalog(&self, edit: &CatalogEdit) -> Result<Command> {
        let (products, tiers) = match edit.clone() {
            CatalogEdit::Product { was, now } => (vec![Swap::new(was, now)], Vec::new()),
            CatalogEdit::Tier { was, now } => {
                (Vec::new(), vec![Swap::new(was.map(|tier| *tier), now.map(|tier| *tier))])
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
        Ok(Command::EditCatalog { products, tiers })
    }

    pub fn edit_settings(&mut self, edit: &SettingsEdit) -> Result<Command> {
        let from = self.records.settings.clone();
        let mut to = Settings {
            issuer: edit.issuer.as_deref().map_or(from.issuer.clone(), |issuer| issuer.trim().to_owned()),
            key_format: edit.key_format.unwrap_or(from.key_format),
            key_prefix: replaced(&from.key_prefix, &edit.key_prefix).map(|prefix| prefix.to_uppercase()),
            vendor_id: replaced(&from.vendor_id, &edit.vendor_id),
            key_secret: text::given(edit.key_secret.as_deref())
                .map(str::to_owned)
                .or(from.key_secret.clone()),
            token_encoding: edit.token_encoding.unwrap_or(from.token_encoding),
        };
        if to.key_format == KeyFormat::Structured && to.key_secret.is_none() {
            to.key_secret = Some(hex::encode(self.source.random()?));
        }
        Ok(Command::EditSettings(Swap::new(from, to)))
    }

    pub fn edit_customer(&self, from: &Customer, edit: &CustomerEdit) -> Result<Command> {
        let email = edit.email.as_deref().filter(|email| from.email.is_some() || !email.trim().is_empty());
        let to = Customer {
            name: replaced(&from.name, &edit.name),
            email: email.map(str::parse).transpose().at("email")?.or(from.email.clone()),
            org: replaced(&from.org, &edit.org),
            ..from.clone()
        };
        Ok(Command::EditCustomer(Swap::new(from.clone(), to)))
    }
}

fn replaced(current: &Option<String>, edit: &Option<String>) -> Option<String> {
    if edit.is_some() { text::given(edit.as_deref()).map(str::to_owned) } else { current.clone() }
}

fn swaps<T: Clone>(known: &[T], file: Vec<T>, prune: bool, same: fn(&T, &T) -> bool) -> Vec<Swap<Option<T>>> {
    let unnamed = known.iter().filter(|old| prune && !file.iter().any(|new| same(old, new)));
    let removed: Vec<_> = unnamed.map(|old| Swap { from: Some(old.clone()), to: None }).collect();
    let named = file
        .into_iter()
        .map(|new| Swap { from: known.iter().find(|old| same(old, &new)).cloned(), to: Some(new) });
    named.chain(removed).collect()
}
