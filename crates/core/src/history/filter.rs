//! Which entries a screen, an undo or an export is about.

use serde::{Deserialize, Serialize};

use crate::{BatchId, LicenseId};

#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub struct LogFilter {
    pub license: Option<LicenseId>,
    pub batch: Option<BatchId>,
    /// Words that must all be in the summary, the reason, or the name of the actor or customer.
    pub search: Option<String>,
    /// The last twelve digits of the id of a change or of its bulk change.
    pub id_ending: Option<String>,
}
