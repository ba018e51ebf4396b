//! A workspace: the mirror, the outbox, the sync client and key custody.
//!
//! The window and the command line are both thin layers over [`Workspace`].

#![warn(clippy::wildcard_enum_match_arm)]
#![cfg_attr(not(test), warn(unused_crate_dependencies))]

mod catalog;
mod custody;
mod customer;
mod export;
pub mod files;
mod history;
mod import;
mod license;
mod names;
mod offline;
mod order;
mod progress;
mod sample;
mod server;
mod sheet;
mod sync;
mod workspace;

pub use catalog::CatalogView;
pub use custody::{
    BackupOutcome, Custody, CustodyState, KeyringFault, KeysView, OtherKey, PublicKeyView, SigningKeyView,
    passphrase,
};
pub use customer::{CustomerPage, CustomerView, Merged};
pub use export::{Exported, Subject};
pub use history::{HistoryEntry, HistoryPage, HistoryQuery, RetryPreview, ReviewItem};
pub use import::{
    ColumnChoice, DateOrder, Field, ImportOptions, ImportPlan, ImportReport, ImportRun, Renaming,
};
pub use keydesk_core::history::Verification;
pub use keydesk_store::{
    Clock,
    mirror::{LicenseFilter, Sort, SortOrder},
};
pub use license::{
    BulkChange, BulkReport, Changed, CheckRequest, Diagnosis, LicenseDetail, LicensePage, LicenseRow,
    ListQuery, NearMatch, Overview, Preview, RefusedLicense, Selection, Skipped,
};
pub use offline::{
    ClaimsView, Inspection, ListDraft, OfflineDraft, OfflineKeyView, RequestView, SignJob, SignedBatch,
    SignedList, SignedOfflineKey, SigningRequest, qr_svg,
};
pub use progress::{Progress, ProgressUpdate};
pub use server::{Embedding, PulledRelease};
pub use sync::{Revocation, SyncReport, SyncStatus};
pub use workspace::{Done, Home, KeyStoreKind, SettingsView, Setup, Workspace, WorkspaceInfo};
