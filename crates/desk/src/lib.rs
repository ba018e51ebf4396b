//! A workspace: the mirror, the outbox, the sync client and key custody.
//!
//! The window and the command line are both thin layers over [`Workspace`].

mod backup;
mod bulk;
mod catalog;
mod custody;
mod customers;
mod diagnose;
mod export;
pub mod files;
mod history;
mod import;
mod licenses;
mod list;
mod offline;
mod overview;
mod progress;
mod remote;
mod review;
mod sample;
mod session;
mod settings;
mod sheet;
mod sync;
mod workspace;

pub use bulk::{BulkReport, Selection, Skipped};
pub use catalog::CatalogView;
pub use custody::{
    BackupOutcome, Custody, CustodyState, KeyStoreKind, KeyringFault, KeysView, OtherKey, PublicKeyView,
    SigningKeyView,
};
pub use customers::CustomerView;
pub use diagnose::{CheckRequest, Diagnosis, NearMatch};
pub use export::{Exported, Subject};
pub use history::{HistoryEntry, HistoryPage, HistoryQuery, Verification};
pub use import::{
    ColumnChoice, DateOrder, Field, ImportOptions, ImportPlan, ImportReport, ImportRun, Renaming,
};
pub use keydesk_store::{
    Clock,
    mirror::{LicenseFilter, Order, Sort},
};
pub use licenses::{Changed, LicenseDetail, Preview};
pub use list::{LicensePage, LicenseRow, ListQuery};
pub use offline::{
    ClaimsView, Inspection, ListDraft, OfflineDraft, RequestView, SignJob, SignedBatch, SignedList,
    SignedToken, TokenView, qr_svg,
};
pub use overview::Overview;
pub use progress::{Progress, Watch};
pub use remote::{PulledRelease, ReleaseOptions};
pub use review::ReviewItem;
pub use session::Done;
pub use settings::SettingsView;
pub use sync::{SyncReport, SyncStatus};
pub use workspace::{Home, Setup, Workspace, WorkspaceInfo};
