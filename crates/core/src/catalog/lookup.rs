//! The catalog as a whole, and finding things in it as people name them.

use serde::{Deserialize, Serialize};
use specta::Type;

use super::{product::Product, tier::Tier};
use crate::{Code, DomainPattern, Error, ProductCode, Result, Site, text};

/// Products and tiers, each in the order in which they were added.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize, Type)]
#[serde(deny_unknown_fields)]
pub struct Catalog {
    #[serde(default)]
    pub products: Vec<Product>,
    #[serde(default)]
    pub tiers: Vec<Tier>,
    /// A copy of the setting, since the catalog is all that a check is given.
    #[serde(skip)]
    pub dev_sites: Vec<DomainPattern>,
}

impl Catalog {
    pub fn tier(&self, key: &str) -> Option<&Tier> {
        self.tiers.iter().find(|tier| tier.key.as_str() == key)
    }

    pub fn product(&self, code: &str) -> Option<&Product> {
        self.products.iter().find(|product| product.code.as_str() == code)
    }

    /// A tier as a person names it: by key or name, in any letter case.
    pub fn named_tier(&self, name: &str) -> Result<&Tier> {
        let wanted = name.trim().to_lowercase();
        let by_name = || self.tiers.iter().find(|tier| tier.name.to_lowercase() == wanted);
        self.tier(&wanted).or_else(by_name).ok_or_else(|| {
            let hint = text::suggestion(name, self.tiers.iter().map(|tier| tier.key.as_str()));
            Error::new(Code::UnknownTier, format!("There is no tier {}. {hint}", text::quoted(name)))
                .at("tier")
        })
    }

    /// A product by code, name, repository or alias, in any letter case.
    pub fn find_product(&self, name: &str) -> Option<&Product> {
        let wanted = name.trim().to_lowercase();
        self.product(&wanted).or_else(|| self.products.iter().find(|product| product.answers_to(&wanted)))
    }

    pub fn named_product(&self, name: &str) -> Result<&Product> {
        self.find_product(name).ok_or_else(|| self.unknown_product(name))
    }

    /// By its name alone, or by one of the vendor's patterns.
    pub fn is_development(&self, site: &Site) -> bool {
        site.is_development()
            || matches!(site, Site::Domain(domain) if self.dev_sites.iter().any(|pattern| pattern.matches(domain)))
    }

    /// What a tier grants, in the catalog's order.
    pub fn products_of<'a>(&'a self, tier: &'a Tier) -> impl Iterator<Item = &'a ProductCode> {
        self.products.iter().map(|product| &product.code).filter(|code| tier.grants(code))
    }

    pub fn tier_name<'a>(&'a self, key: &'a str) -> &'a str {
        self.tier(key).map_or(key, |tier| &tier.name)
    }

    pub fn product_name<'a>(&'a self, code: &'a str) -> &'a str {
        self.product(code).map_or(code, |product| &product.name)
    }

    pub(crate) fn unknown_product(&self, name: &str) -> Error {
        let hint = text::suggestion(name, self.products.iter().map(|product| product.code.as_str()));
        Error::new(Code::UnknownProduct, format!("There is no product {}. {hint}", text::quoted(name)))
    }

    /// Every product that `tier` lists must exist, or its licenses would silently hold less than was sold. And a price
    /// sells one tier.
    pub(crate) fn validate_references(&self, tier: &Tier) -> Result<()> {
        for other in self.tiers.iter().filter(|other| other.key != tier.key) {
            if let Some(id) = tier.stripe.iter().find(|id| other.stripe.contains(id)) {
                return Err(Error::invalid(format!(
                    "The {} tier lists {id} too. Keep it on one tier.",
                    other.name
                ))
                .at("stripe"));
            }
        }
        match tier.products.iter().find(|code| *code != Tier::EVERY_PRODUCT && self.product(code).is_none()) {
            Some(unknown) => Err(self.unknown_product(unknown).at("products")),
            None => Ok(()),
        }
    }
}
