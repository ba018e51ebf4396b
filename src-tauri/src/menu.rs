//! The native menus. Their items only tell the window what was chosen.

use tauri::{
    AppHandle, Wry,
    menu::{AboutMetadata, Menu, MenuEvent, MenuItem, SubmenuBuilder},
};
use tauri_specta::Event;

use crate::events::{MenuAction, MenuChosen};

type Item = (MenuAction, &'static str, Option<&'static str>);

const QUIT: &str = "Quit";
const FILE: &[Item] = &[
    (MenuAction::IssueLicense, "Issue License…", Some("CmdOrCtrl+N")),
    (MenuAction::SyncNow, "Sync Now", Some("CmdOrCtrl+R")),
    (MenuAction::Import, "Import Licenses…", None),
    (MenuAction::Export, "Export Licenses…", None),
    (MenuAction::BackUp, "Back Up Workspace…", None),
    (MenuAction::Settings, "Settings", Some("CmdOrCtrl+,")),
];
const GO: &[Item] = &[
    (MenuAction::Palette, "Find or Run…", Some("CmdOrCtrl+K")),
    (MenuAction::Overview, "Overview", Some("CmdOrCtrl+1")),
    (MenuAction::Licenses, "Licenses", Some("CmdOrCtrl+2")),
    (MenuAction::Diagnose, "Diagnose a Key", Some("CmdOrCtrl+3")),
    (MenuAction::Catalog, "Catalog", Some("CmdOrCtrl+4")),
    (MenuAction::OfflineKeys, "Offline Keys", Some("CmdOrCtrl+5")),
    (MenuAction::SigningKeys, "Signing Keys", Some("CmdOrCtrl+6")),
    (MenuAction::History, "History", Some("CmdOrCtrl+7")),
    (MenuAction::Sync, "Sync", Some("CmdOrCtrl+8")),
    (MenuAction::Releases, "Releases", Some("CmdOrCtrl+9")),
];
const HELP: &[Item] = &[(MenuAction::Shortcuts, "Keyboard Shortcuts", None)];

pub fn build(app: &AppHandle) -> tauri::Result<Menu<Wry>> {
    let submenu = |title: &str, items: &[Item]| {
        items.iter().try_fold(SubmenuBuilder::new(app, title), |menu, (_, label, keys)| {
            Ok::<_, tauri::Error>(menu.item(&MenuItem::with_id(app, *label, label, true, *keys)?))
        })
    };
    // GTK has no ready-made Quit item.
    let quit = MenuItem::with_id(app, QUIT, QUIT, true, Some("CmdOrCtrl+Q"))?;
    let about = AboutMetadata {
        name: Some("Keydesk".to_owned()),
        version: Some(env!("CARGO_PKG_VERSION").to_owned()),
        license: Some(env!("CARGO_PKG_LICENSE").to_owned()),
        ..AboutMetadata::default()
    };
    let file = submenu("&File", FILE)?.separator().item(&quit).build()?;
    let (go, help) = (submenu("&Go", GO)?.build()?, submenu("&Help", HELP)?.about(Some(about)).build()?);
    let menu = Menu::with_items(app, &[&file, &go, &help])?;
    // On macOS the clipboard's shortcuts work only through these items. GTK's would need an X11 library to do anything.
    if !cfg!(target_os = "linux") {
        menu.insert(
            &SubmenuBuilder::new(app, "&Edit")
                .undo()
                .redo()
                .separator()
                .cut()
                .copy()
                .paste()
                .select_all()
                .build()?,
            1,
        )?;
    }
    Ok(menu)
}

pub fn chosen(app: &AppHandle, event: MenuEvent) {
    match [FILE, GO, HELP].concat().into_iter().find(|(_, label, _)| event.id() == *label) {
        Some((action, ..)) => drop(MenuChosen(action).emit(app)),
        None if event.id() == QUIT => app.exit(0),
        None => {}
    }
}
