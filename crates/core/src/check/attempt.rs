//! The validation log, as the server gives it to desks.

use std::{collections::BTreeMap, net::IpAddr};

use chrono::{DateTime, Utc};
use serde::{Deserialize, Serialize};
use specta::Type;
use utoipa::ToSchema;

use crate::{Code, catalog::Metered};

/// What a license's sites have been asking.
#[derive(Debug, Clone, Serialize, Deserialize, Type, ToSchema)]
pub struct Activity {
    /// Newest first.
    pub attempts: Vec<Attempt>,
    pub usage: BTreeMap<String, Metered>,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, Type, ToSchema)]
pub struct Attempt {
    pub at: DateTime<Utc>,
    /// "validate", "activate", "deactivate", "usage", "feed" or "download".
    pub action: String,
    /// Null where it passed.
    pub reason: Option<Code>,
    pub product: Option<String>,
    /// The domain or the machine's fingerprint.
    pub site: Option<String>,
    #[schema(value_type = String)]
    pub ip: IpAddr,
    /// Masked, and only for a key that no license has.
    pub key: Option<String>,
}
