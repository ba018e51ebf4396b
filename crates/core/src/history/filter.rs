//! Which entries a screen, an undo or an export is about.

use chrono::NaiveDate;
use serde::{Deserialize, Serialize};
use specta::Type;

use crate::{BatchId, CustomerId, LicenseId};

#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct LogFilter {
    pub license: Option<LicenseId>,
    /// The `Customer::ids` of one customer: changes to them and to their licenses.
    pub customer: Vec<CustomerId>,
    pub batch: Option<BatchId>,
    /// Words that must all be in the summary, the reason, or the name of the actor or customer.
    pub search: Option<String>,
    /// The last twelve digits of the id of a change or of its bulk change.
    pub id_ending: Option<String>,
    pub narrowed: Narrowing,
}

/// Every condition that is set must hold.
#[derive(Debug, Clone, Default, Serialize, Deserialize, Type)]
#[serde(default)]
pub struct Narrowing {
    /// The start of the name of who made it.
    pub actor: Option<String>,
    pub kind: Option<ChangeKind>,
    /// The first and last day, in UTC. A change that was made offline counts on the day when the server took it.
    pub from: Option<NaiveDate>,
    pub to: Option<NaiveDate>,
    /// Of a bulk change, only one entry.
    pub fold_bulk: bool,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize, Type)]
#[serde(rename_all = "snake_case")]
pub enum ChangeKind {
    Issued,
    Orders,
    /// Renewed or extended by staff.
    Time,
    Tier,
    /// Suspended, resumed, cancelled, reinstated or revoked.
    Status,
    /// A replaced key, an add-on, or the license's own terms and notes.
    Terms,
    Sites,
    Customers,
    Offline,
    /// The catalog, the settings and the server.
    Setup,
    Undone,
}

impl ChangeKind {
    /// The names under which its commands are stored.
    pub fn commands(self) -> &'static [&'static str] {
        match self {
            Self::Issued => &["issue", "import"],
            Self::Orders => &["order"],
            Self::Time => &["renew", "extend"],
            Self::Tier => &["change_tier"],
            Self::Status => &["suspend", "resume", "cancel", "reinstate", "revoke"],
            Self::Terms => &["rekey", "set_add_on", "amend"],
            Self::Sites => &["activate", "deactivate"],
            Self::Customers => &["edit_customer", "transfer", "merge_customers", "note_customer"],
            Self::Offline => &[
                "request_offline_key",
                "record_token",
                "revoke_token",
                "record_revocation_list",
                "add_signing_key",
                "use_signing_key",
                "mark_compromised",
            ],
            Self::Setup => &["edit_catalog", "edit_settings", "server"],
            Self::Undone => &["undo", "put_back"],
        }
    }
}
