//! Products, and the tiers that grant them.

mod decide;
mod file;
mod impact;
mod lookup;
mod plan;
mod product;
mod quota;
mod tier;

pub(crate) use decide::{admit, edit, in_use};
pub use impact::{CatalogImpact, Effect, EffectKind, TierImpact};
pub use lookup::Catalog;
pub use plan::CatalogEdit;
pub use product::Product;
pub use quota::{Metered, Per, Quota};
pub use tier::{KeyType, Tier};
pub(crate) use tier::{validate_grace_days, validate_limit};
