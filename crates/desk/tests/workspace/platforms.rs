//! What differs between Linux, macOS and Windows, asked for each of them wherever this runs.

use std::{fs, io, path::Path};

use keydesk_core::Code;
use keydesk_desk::{Home, KeyringFault, files::Outfile};
use keydesk_store::{
    FileLock,
    Platform::{Linux, MacOs, Windows},
    cannot_flush, io_advice, long_form, sqlite_url,
};

use crate::support::*;

#[test]
fn any_path_comes_back_whole_from_its_sqlite_url() {
    let paths = [
        r"C:\Users\Zoë Ng\keydesk\keydesk.db",
        r"\\?\C:\Users\ann\keydesk.db",
        r"\\?\UNC\files\team share\keydesk.db",
        r"\\files\team$\keydesk.db",
        "/srv/a/../../50%20off/#1 [eu]/a+b?mode=memory\t/keydesk.db",
    ];
    for path in paths {
        let url = url::Url::parse(&sqlite_url(path)).unwrap();
        assert_eq!((url.host(), url.query(), url.fragment()), (None, Some("mode=rwc"), None));
        assert_eq!(url::form_urlencoded::parse(url.path().as_bytes()).next().unwrap().0, path);
    }
}

#[test]
fn only_a_long_windows_path_takes_the_long_form() {
    let deep = r"folder\".repeat(40);
    assert_eq!(long_form(Windows, &format!(r"C:\{deep}a.db")), Some(format!(r"\\?\C:\{deep}a.db")));
    assert_eq!(long_form(Windows, &format!(r"\\nas\{deep}a.db")), Some(format!(r"\\?\UNC\nas\{deep}a.db")));
    assert_eq!(long_form(Windows, &format!(r"\\?\C:\{deep}a.db")), None);
    assert_eq!(long_form(Windows, r"C:\a.db"), None);
    assert_eq!(long_form(Linux, &format!("/{deep}a.db")), None);
}

#[tokio::test]
async fn a_path_beyond_260_characters_works_and_one_beyond_sqlite_says_so() {
    let desk = Desk::with_catalog(SUITE).await;
    let deep = |levels| desk.file("deep").join(vec!["f".repeat(50); levels].join("/"));
    let (home, backup) =
        (Home { path: deep(6).join("desk"), ..desk.home.clone() }, deep(6).join("a.keydesk"));
    fs::create_dir_all(deep(6)).unwrap();
    desk.backup(&backup, None).await.unwrap();
    home.restore(&backup, None).await.unwrap();
    assert_eq!(home.open().await.unwrap().info().await.unwrap().issuer, "Acme");

    let levels = if cfg!(windows) { 21 } else { 11 };
    let error = Home { path: deep(levels), ..home }.restore(&backup, None).await.unwrap_err();
    assert!(error.message.contains("too long for a database"), "{error}");
}

#[test]
fn a_windows_workspace_keeps_out_of_the_programs_folder_unless_it_is_there_already() {
    let usual = |platform, existing: &[&str]| {
        Home::usual_path(platform, Path::new("data"), |path| existing.iter().any(|name| path.ends_with(name)))
    };
    let (plain, apart) = (Path::new("data/keydesk"), Path::new("data/keydesk-workspace"));
    assert_eq!(usual(Windows, &[]), apart);
    assert_eq!(usual(Windows, &["keydesk"]), plain);
    assert_eq!(usual(Windows, &["keydesk", "keydesk-workspace"]), apart);
    assert_eq!([usual(Linux, &[]), usual(MacOs, &["keydesk-workspace"])], [plain, plain]);
}

#[test]
fn a_keyring_failure_is_told_in_the_words_of_its_system() {
    let keychain = |status| KeyringFault::of_keychain_status(status).error(MacOs);
    let bus = |name| KeyringFault::of_dbus_error(name).error(Linux);
    let cases = [
        (keychain(-128), Code::KeyringLocked, "Always Allow"),
        (keychain(-25293), Code::KeyringLocked, "Always Allow"),
        (keychain(-25299), Code::KeyringLocked, "Always Allow"),
        (keychain(-25308), Code::KeyringLocked, "unlock-keychain"),
        (keychain(-25307), Code::KeyringUnavailable, "Keychain Access"),
        (keychain(-1), Code::KeyringUnavailable, "Keychain Access"),
        (KeyringFault::Locked.error(Windows), Code::KeyringUnavailable, "Credential Manager"),
        (bus("org.freedesktop.Secret.Error.IsLocked"), Code::KeyringLocked, "Unlock it"),
        (bus("org.freedesktop.Secret.Error.NoSuchObject"), Code::KeyringUnavailable, "no default"),
        (bus("org.freedesktop.DBus.Error.ServiceUnknown"), Code::KeyringUnavailable, "GNOME Keyring"),
    ];
    for (error, code, words) in cases {
        assert!(error.code == code && error.message.contains(words), "{error:?}");
        assert_eq!(error.message.contains("GNOME"), words.contains("GNOME"), "{error}");
    }
}

#[test]
fn an_error_number_is_read_as_its_own_system_means_it() {
    let advice = |platform, number| io_advice(platform, &io::Error::from_raw_os_error(number));
    for number in [5, 32, 33] {
        assert!(advice(Windows, number).contains("has it open"));
        assert!(!advice(Linux, number).contains("has it open"));
    }
    assert!(advice(Windows, 123).contains("does not allow that name"));

    let excused = |platform, number| cannot_flush(platform, &io::Error::from_raw_os_error(number));
    assert_eq!([excused(MacOs, 45), excused(MacOs, 5), excused(Linux, 45)], [true, false, false]);
}

#[test]
fn a_lock_is_shared_or_held_alone_and_ends_with_its_holder() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("new/running.lock");
    let readers = [(); 2].map(|()| FileLock::try_shared(&path).unwrap().unwrap());
    assert!(FileLock::try_alone(&path).unwrap().is_none());
    drop(readers);
    let _alone = FileLock::try_alone(&path).unwrap().unwrap();
    assert!(FileLock::try_shared(&path).unwrap().is_none());
}

#[test]
fn a_saved_file_replaces_the_old_one_and_leaves_no_draft() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("50%20off #1.csv");
    for text in ["old", "new"] {
        Outfile::new(&file).unwrap().write(text).unwrap();
    }
    assert_eq!((fs::read(&file).unwrap(), folder.path().read_dir().unwrap().count()), (b"new".to_vec(), 1));
}

/// Windows refuses to move an open file. Linux would allow it, but lists what is open.
#[tokio::test]
async fn a_workspace_that_fails_to_open_is_closed_at_once() {
    let harms = [
        "DELETE FROM meta",
        "UPDATE meta SET value = 'not JSON'",
        "INSERT INTO _sqlx_migrations VALUES (9999, 'future', 0, 1, x'00', 0)",
        "DROP TABLE _sqlx_migrations",
    ];
    for harm in harms {
        let desk = Desk::with_catalog(SUITE).await;
        desk.close().await;
        sqlite3(&desk.database(), harm);
        assert!(desk.home.open().await.is_err(), "{harm}");
        let handles = fs::read_dir("/proc/self/fd").into_iter().flatten().flatten();
        let open = handles.filter_map(|handle| fs::read_link(handle.path()).ok());
        assert_eq!(open.filter(|file| file.starts_with(&desk.home.path)).count(), 0, "{harm}");
        fs::rename(desk.database(), desk.file("aside")).unwrap();
    }
}
