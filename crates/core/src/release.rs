//! The packages that the server offers as updates.

use chrono::{DateTime, Utc};
use serde::{Deserialize, Serialize};
use specta::Type;
use utoipa::ToSchema;

use crate::ProductCode;

/// A version of a product. Its bytes never change.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, Type, ToSchema)]
pub struct Release {
    pub product: ProductCode,
    pub version: String,
    pub released_at: DateTime<Utc>,
    /// "stable", "rc", "beta", "alpha" or "dev".
    pub stability: String,
    pub sha256: String,
    pub size: u64,
    pub extension: Extension,
    /// It is in no feed and cannot be downloaded, and its version stays taken.
    pub withdrawn: bool,
}

/// What Joomla matches an update against, from the package's manifest.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, Type, ToSchema)]
pub struct Extension {
    pub element: String,
    #[serde(rename = "type")]
    pub kind: String,
    pub folder: Option<String>,
    pub client: String,
    pub php_minimum: Option<String>,
}
