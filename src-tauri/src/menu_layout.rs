//! What the native menus hold on each system.

use keydesk_store::Platform;

use crate::events::MenuAction;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Item {
    /// What the window is told, the label, and the shortcut.
    Action(MenuAction, &'static str, Option<&'static str>),
    /// GTK has no ready-made Quit item.
    OwnQuit,
    // The rest are the system's own, with its labels and shortcuts.
    Separator,
    About,
    Services,
    Hide,
    HideOthers,
    ShowAll,
    Quit,
    CloseWindow,
    Minimize,
    Zoom,
    FullScreen,
    Undo,
    Redo,
    Cut,
    Copy,
    Paste,
    SelectAll,
}

pub const WINDOW_MENU: &str = "Window";
pub const HELP_MENU: &str = "&Help";

const FILE: &[Item] = &[
    Item::Action(MenuAction::IssueLicense, "Issue License…", Some("CmdOrCtrl+N")),
    Item::Action(MenuAction::SyncNow, "Sync Now", Some("CmdOrCtrl+R")),
    Item::Action(MenuAction::Import, "Import Licenses…", None),
    Item::Action(MenuAction::Export, "Export Licenses…", None),
    Item::Action(MenuAction::BackUp, "Back Up Workspace…", None),
];
const GO: &[Item] = &[
    Item::Action(MenuAction::Palette, "Find or Run…", Some("CmdOrCtrl+K")),
    Item::Action(MenuAction::Overview, "Overview", Some("CmdOrCtrl+1")),
    Item::Action(MenuAction::Licenses, "Licenses", Some("CmdOrCtrl+2")),
    Item::Action(MenuAction::Customers, "Customers", Some("CmdOrCtrl+0")),
    Item::Action(MenuAction::Diagnose, "Diagnose a Key", Some("CmdOrCtrl+3")),
    Item::Action(MenuAction::Catalog, "Catalog", Some("CmdOrCtrl+4")),
    Item::Action(MenuAction::Business, "Business", Some("CmdOrCtrl+B")),
    Item::Action(MenuAction::OfflineKeys, "Offline Keys", Some("CmdOrCtrl+5")),
    Item::Action(MenuAction::SigningKeys, "Signing Keys", Some("CmdOrCtrl+6")),
    Item::Action(MenuAction::History, "History", Some("CmdOrCtrl+7")),
    Item::Action(MenuAction::Sync, "Sync", Some("CmdOrCtrl+8")),
    Item::Action(MenuAction::Releases, "Releases", Some("CmdOrCtrl+9")),
];
const SETTINGS: Item = Item::Action(MenuAction::Settings, "Settings", Some("CmdOrCtrl+,"));
const MANUAL: Item = Item::Action(MenuAction::Manual, "Keydesk Manual", Some("F1"));
const SHORTCUTS: Item = Item::Action(MenuAction::Shortcuts, "Keyboard Shortcuts", None);

/// Each menu's title and items, from left to right.
pub fn menus(platform: Platform) -> Vec<(&'static str, Vec<Item>)> {
    use Item::*;
    let file = |last: &[Item]| ("&File", [FILE, last].concat());
    // On macOS the clipboard's shortcuts work only through these items. GTK's would need an X11 library to do anything.
    let edit = ("&Edit", vec![Undo, Redo, Separator, Cut, Copy, Paste, SelectAll]);
    let (go, help) = (("&Go", GO.to_vec()), (HELP_MENU, vec![MANUAL, SHORTCUTS, About]));
    match platform {
        Platform::Linux => vec![file(&[SETTINGS, Separator, OwnQuit]), go, help],
        Platform::Windows => vec![file(&[SETTINGS, Separator, OwnQuit]), edit, go, help],
        Platform::MacOs => {
            // The first menu is shown under the program's name, whatever its title.
            let app: [&[Item]; 5] =
                [&[About], &[SETTINGS], &[Services], &[Hide, HideOthers, ShowAll], &[Quit]];
            vec![
                ("Keydesk", app.join(&Separator)),
                file(&[Separator, CloseWindow]),
                edit,
                go,
                (WINDOW_MENU, vec![Minimize, Zoom, FullScreen]),
                (HELP_MENU, vec![MANUAL, SHORTCUTS]),
            ]
        }
    }
}
