//! When the server last heard from each site.

use std::collections::HashMap;

use serde::{Deserialize, Serialize};

use crate::{LicenseId, Time};

/// Last-seen times stay off the commit log; desks fetch them by their own serial number.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct LastSeen {
    pub serial: i64,
    pub license: LicenseId,
    /// A `Site::id`, or empty for the license itself.
    pub site: String,
    pub seen_at: Time,
}

/// When the server last heard from each site, by license and `Site::id`. The empty site is the license itself.
pub type LastSeenTimes = HashMap<LicenseId, HashMap<String, Time>>;
