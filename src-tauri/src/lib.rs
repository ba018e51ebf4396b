//! The desktop host: the window, its menus, and thin typed commands over `keydesk-desk`. No rules, no SQL.

#![warn(clippy::wildcard_enum_match_arm)]
#![cfg_attr(not(test), warn(unused_crate_dependencies))]

mod commands;
mod events;
mod host;
mod logging;
mod menu;
pub mod menu_layout;
pub mod opening;
pub mod picker;

use std::path::{Path, PathBuf};

use keydesk_desk::Home;
use keydesk_store::Platform;
use tauri::{AppHandle, Manager};

use host::Host;

const USAGE: &str = "Usage: keydesk-desktop [--home FOLDER]\nThe workspace is in FOLDER, else in KEYDESK_HOME, else in your data folder.";

pub fn run() -> Result<(), Box<dyn std::error::Error>> {
    let Some(mut home) = home_from_arguments()? else { return Ok(()) };
    home.passphrase = std::env::var("KEYDESK_PASSPHRASE").ok().map(Into::into);
    if Platform::CURRENT == Platform::Linux
        && ["DISPLAY", "WAYLAND_DISPLAY"].iter().all(|name| std::env::var_os(name).is_none())
    {
        return Err("There is no display to open a window on. The `keydesk` command does the same jobs in a terminal.".into());
    }
    logging::start(&home.path);
    let api = commands::api();
    tauri::Builder::default()
        .plugin(tauri_plugin_single_instance::init(|app, _, _| come_forward(app)))
        .plugin(tauri_plugin_window_state::Builder::new().build())
        .plugin(tauri_plugin_dialog::init())
        .manage(Host::new(home))
        .manage(picker::Picks::default())
        .menu(menu::build)
        .on_menu_event(menu::chosen)
        .on_window_event(picker::dropped)
        .invoke_handler(api.invoke_handler())
        .setup(move |app| {
            api.mount_events(app);
            Ok(())
        })
        .run(tauri::generate_context!())?;
    Ok(())
}

/// Writes the window's TypeScript bindings to `path`.
pub fn export_bindings(path: &Path) -> Result<(), specta_typescript::Error> {
    commands::api().export(specta_typescript::Typescript::default(), path)
}

/// `None` after printing what was asked for.
fn home_from_arguments() -> Result<Option<Home>, Box<dyn std::error::Error>> {
    let arguments: Vec<_> = std::env::args_os().skip(1).collect();
    let path = match &arguments[..] {
        [] => std::env::var_os("KEYDESK_HOME").map(PathBuf::from),
        [flag, path] if flag == "--home" => Some(path.into()),
        [flag] if flag == "--help" || flag == "--version" => {
            println!("Keydesk {}\n{USAGE}", env!("CARGO_PKG_VERSION"));
            return Ok(None);
        }
        _ => return Err(USAGE.into()),
    };
    Ok(Some(Home::locate(path)?))
}

/// A second launch shows the window that is already open.
fn come_forward(app: &AppHandle) {
    if let Some(window) = app.get_webview_window("main") {
        window.unminimize().and_then(|()| window.set_focus()).ok();
    }
}
