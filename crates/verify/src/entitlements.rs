//! What a product allows without a working key.

use std::collections::BTreeMap;

/// The value of a limit that has no ceiling.
pub const UNLIMITED: i64 = -1;

/// What the product allows without a working key, such as a community edition. The default allows nothing.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Entitlements {
    /// The tier's key.
    pub tier: String,
    /// Feature switches.
    pub features: BTreeMap<String, bool>,
    /// Numeric limits; [`UNLIMITED`] for no ceiling.
    pub limits: BTreeMap<String, i64>,
    /// Products that need no license.
    pub products: Vec<String>,
}

impl Entitlements {
    /// Starts a tier that allows nothing.
    pub fn new(tier: impl Into<String>) -> Self {
        Self { tier: tier.into(), ..Self::default() }
    }

    /// Turns a feature on.
    #[must_use]
    pub fn with_feature(mut self, name: impl Into<String>) -> Self {
        self.features.insert(name.into(), true);
        self
    }

    /// Sets a limit.
    #[must_use]
    pub fn with_limit(mut self, name: impl Into<String>, limit: i64) -> Self {
        self.limits.insert(name.into(), limit);
        self
    }

    /// Includes a product.
    #[must_use]
    pub fn with_product(mut self, name: impl Into<String>) -> Self {
        self.products.push(name.into());
        self
    }
}
