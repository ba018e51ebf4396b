//! What the host tells the window without being asked.

use serde::{Deserialize, Serialize};
use specta::Type;
use tauri_specta::Event;

/// The sync status may have changed. With `records`, so may anything else: by an edit, a sync or the command line.
#[derive(Debug, Clone, Serialize, Deserialize, Type, Event)]
pub struct WorkspaceChanged {
    pub records: bool,
}

#[derive(Debug, Clone, Serialize, Deserialize, Type, Event)]
pub struct MenuChosen(pub MenuAction);

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize, Type)]
#[serde(rename_all = "snake_case")]
pub enum MenuAction {
    IssueLicense,
    SyncNow,
    Import,
    Export,
    BackUp,
    Settings,
    Palette,
    Overview,
    Licenses,
    Customers,
    Business,
    Manual,
    Diagnose,
    Catalog,
    OfflineKeys,
    SigningKeys,
    History,
    Sync,
    Releases,
    Shortcuts,
}

/// `startup` is bringing an older release's workspace up to date, and has done this share of it.
#[derive(Debug, Clone, Serialize, Deserialize, Type, Event)]
pub struct WorkspaceUpgrading {
    pub done: u64,
    pub total: u64,
}
