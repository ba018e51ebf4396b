//! A license: its record, what it comes to under its tier, and what staff do to it.

mod action;
mod add_on;
mod decide;
mod edit;
mod effective;
mod entitlement;
mod entitlement_diff;
mod import;
mod import_row;
mod issue;
mod proration;
mod record;
mod suspension;
mod tier_change;
mod view;

pub use action::{LicenseAction, Terms};
pub use add_on::{AddOn, Grant};
pub(crate) use decide::{admit, edit, import, issue};
pub use edit::{Amendment, LicenseEdit};
pub(crate) use edit::{revoked, trial_not_renewable};
pub use effective::{EffectiveLicense, Entitlements};
pub use entitlement::{Entitlement, EntitlementKind, Origin};
pub use entitlement_diff::EntitlementDiff;
pub use import_row::{ImportRow, ImportedAddOn, Remark, Standing};
pub use issue::IssueRequest;
pub use proration::{Proration, Quote};
pub(crate) use proration::{Worth, share};
pub use record::{License, Overrides, Status, Suspension, SuspensionCause};
pub use suspension::{SuspendedFor, SuspensionView};
pub use tier_change::{TierChange, TierChangeOption};
pub use view::{ActivationView, AddOnValue, AddOnView, LicenseView};
