use keydesk_desktop::{
    menu_layout::{Item, menus},
    picker::{FileKind, Purpose},
};
use keydesk_store::Platform::{self, Linux, MacOs, Windows};

fn items(platform: Platform) -> Vec<Item> {
    menus(platform).into_iter().flat_map(|(_, items)| items).collect()
}

#[test]
fn macos_has_an_app_menu_and_the_items_behind_cmd_w_m_h_and_q() {
    let (title, app) = menus(MacOs).remove(0);
    assert_eq!((title, app.first(), app.last()), ("Keydesk", Some(&Item::About), Some(&Item::Quit)));
    for item in [Item::CloseWindow, Item::Minimize, Item::Hide, Item::Copy, Item::Paste] {
        assert!(items(MacOs).contains(&item), "{item:?}");
    }
    assert!(!items(MacOs).contains(&Item::OwnQuit));
}

#[test]
fn linux_and_windows_start_with_a_file_menu_that_quits() {
    for (platform, expected) in [(Linux, "&File &Go &Help"), (Windows, "&File &Edit &Go &Help")] {
        let (titles, items): (Vec<_>, Vec<_>) = menus(platform).into_iter().unzip();
        assert_eq!((titles.join(" ").as_str(), items[0].last()), (expected, Some(&Item::OwnQuit)));
    }
}

#[test]
fn every_system_offers_each_action_once() {
    let labels = |platform| {
        let label = |item| if let Item::Action(_, label, _) = item { Some(label) } else { None };
        let mut labels: Vec<_> = items(platform).into_iter().filter_map(label).collect();
        labels.sort_unstable();
        labels
    };
    // A label is also its item's id.
    assert!(labels(Linux).windows(2).all(|pair| pair[0] != pair[1]));
    assert_eq!([labels(MacOs), labels(Windows)], [labels(Linux), labels(Linux)]);
}

#[test]
fn a_file_with_any_ending_can_be_opened_on_every_system() {
    for platform in [Linux, Windows] {
        let filters = FileKind::Catalog.filters(platform, Purpose::Open);
        assert_eq!(filters, [("Catalog", &["toml"][..]), ("All files", &["*"])]);
    }
    assert!(FileKind::Catalog.filters(MacOs, Purpose::Open).is_empty());
    assert_eq!(FileKind::Catalog.filters(MacOs, Purpose::Save), [("Catalog", &["toml"][..])]);
}

#[test]
fn tauri_is_told_to_ignore_f5_on_windows_and_to_sign_ad_hoc_on_macos() {
    let config: tauri::Config = serde_json::from_str(include_str!("../../tauri.conf.json")).unwrap();
    assert!(!config.app.windows[0].browser_accelerator_keys);
    assert_eq!(config.bundle.macos.signing_identity.as_deref(), Some("-"));
}
