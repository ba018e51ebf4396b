//! The validation log, as the server gives it to desks.

use std::{collections::BTreeMap, net::IpAddr};

use chrono::{DateTime, Utc};
use serde::{Deserialize, Serialize};
use specta::Type;
use utoipa::ToSchema;

use crate::{Code, LicenseId, catalog::Metered};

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

/// A license's latest refusal of one site.
#[derive(Debug, Clone, Serialize, Deserialize, ToSchema)]
pub struct Refusal {
    pub license: LicenseId,
    pub attempt: Attempt,
}

impl Activity {
    /// The newest refusal whose site has not passed with the same product since. Those from before the key was replaced,
    /// in Unix seconds, may be strangers'.
    pub fn open_refusal(&self, replaced_at: i64) -> Option<&Attempt> {
        let asks = self
            .attempts
            .iter()
            .filter(|attempt| attempt.action != "deactivate" && attempt.at.timestamp() > replaced_at);
        let mut seen = std::collections::BTreeSet::new();
        asks.filter(|attempt| seen.insert((&attempt.site, &attempt.product)))
            .find(|attempt| attempt.reason.is_some())
    }
}
