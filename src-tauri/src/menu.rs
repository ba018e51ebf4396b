//! The native menus. Their items only tell the window what was chosen.

use keydesk_store::Platform;
use tauri::{
    AppHandle, Wry,
    menu::{AboutMetadata, HELP_SUBMENU_ID, Menu, MenuEvent, MenuItem, SubmenuBuilder, WINDOW_SUBMENU_ID},
};
use tauri_specta::Event;

use crate::{
    events::MenuChosen,
    menu_layout::{HELP_MENU, Item, WINDOW_MENU, menus},
};

const QUIT: &str = "Quit";

type Builder<'a> = SubmenuBuilder<'a, Wry, AppHandle>;

pub fn build(app: &AppHandle) -> tauri::Result<Menu<Wry>> {
    let bar = Menu::new(app)?;
    for (title, items) in menus(Platform::CURRENT) {
        // By these ids, macOS adds its list of windows and its search of the menus.
        let id = match title {
            WINDOW_MENU => WINDOW_SUBMENU_ID,
            HELP_MENU => HELP_SUBMENU_ID,
            _ => title,
        };
        let empty = SubmenuBuilder::with_id(app, id, title);
        bar.append(&items.into_iter().try_fold(empty, |menu, item| add(app, menu, item))?.build()?)?;
    }
    Ok(bar)
}

fn add<'a>(app: &AppHandle, menu: Builder<'a>, item: Item) -> tauri::Result<Builder<'a>> {
    Ok(match item {
        Item::Action(_, label, keys) => menu.item(&MenuItem::with_id(app, label, label, true, keys)?),
        Item::OwnQuit => menu.item(&MenuItem::with_id(app, QUIT, QUIT, true, Some("CmdOrCtrl+Q"))?),
        Item::Separator => menu.separator(),
        Item::About => menu.about(Some(AboutMetadata {
            name: Some("Keydesk".to_owned()),
            version: Some(env!("CARGO_PKG_VERSION").to_owned()),
            license: Some(env!("CARGO_PKG_LICENSE").to_owned()),
            ..AboutMetadata::default()
        })),
        Item::Services => menu.services(),
        Item::Hide => menu.hide(),
        Item::HideOthers => menu.hide_others(),
        Item::ShowAll => menu.show_all(),
        Item::Quit => menu.quit(),
        Item::CloseWindow => menu.close_window(),
        Item::Minimize => menu.minimize(),
        Item::Zoom => menu.maximize(),
        Item::FullScreen => menu.fullscreen(),
        Item::Undo => menu.undo(),
        Item::Redo => menu.redo(),
        Item::Cut => menu.cut(),
        Item::Copy => menu.copy(),
        Item::Paste => menu.paste(),
        Item::SelectAll => menu.select_all(),
    })
}

pub fn chosen(app: &AppHandle, event: MenuEvent) {
    if event.id() == QUIT {
        return app.exit(0);
    }
    for item in menus(Platform::CURRENT).into_iter().flat_map(|(_, items)| items) {
        if let Item::Action(action, label, _) = item
            && event.id() == label
        {
            MenuChosen(action).emit(app).ok();
        }
    }
}
