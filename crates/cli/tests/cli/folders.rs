//! Folder names that a URL, or SQLite, would read as something else.

use std::{
    ffi::OsStr,
    fs,
    os::unix::ffi::OsStrExt,
    path::{Path, PathBuf},
};

use serde_json::Value;

use crate::support::*;

/// Deep enough for `../..` to stay on the test's computer.
const START: &str = "top/middle/start";

fn run(computer: &Computer, arguments: &[&str]) -> Value {
    let printed =
        tool(computer.command(KEYDESK).current_dir(computer.path(START)).args(arguments).arg("--json"));
    serde_json::from_str(&printed).unwrap()
}

fn files_outside(computer: &Computer, folder: &Path) -> Vec<PathBuf> {
    files_under(&computer.path("top")).into_iter().filter(|file| !file.starts_with(folder)).collect()
}

/// A desk, a server, and a backup of each, all in the folder `name` and nowhere else.
fn everything_works_in(name: &str) {
    let mut computer = Computer::new();
    fs::create_dir_all(computer.path(START)).unwrap();
    let inside = |part: &str| format!("{name}/{part}");

    run(&computer, &["--home", name, "init", "--issuer", "Acme"]);
    run(&computer, &["--home", name, "catalog", "apply", &catalog("suite")]);
    let status = run(&computer, &["--home", name, "status"]);
    assert_eq!([&status["home"], &status["issuer"]], [name, "Acme"]);
    run(&computer, &["--home", name, "backup", &inside("desk.keydesk")]);
    run(&computer, &["--home", &inside("again"), "restore", &inside("desk.keydesk")]);
    run(&computer, &["--home", name, "restore", &inside("desk.keydesk")]);
    assert_eq!(run(&computer, &["--home", &inside("again"), "status"])["public_key"], status["public_key"]);

    let token = run(&computer, &["server", "token", "--data", name, "--role", "admin", "--name", "Zoë"]);
    let mut serve = computer.command(KEYDESK);
    serve.current_dir(computer.path(START)).args([
        "server",
        "run",
        "--listen",
        "127.0.0.1:0",
        "--data",
        name,
    ]);
    let mut server = Daemon::start(&mut serve, "");
    let url = server.first_line().replace("Listening on ", "");
    computer.set("KEYDESK_TOKEN", token["token"].as_str().unwrap());
    let package = inside("plugin.zip");
    for command in [&["connect", &url][..], &["sync"], &["plugin", "export", &package]] {
        run(&computer, &[&["--home", name], command].concat());
    }
    let release = run(&computer, &["--home", name, "release", "add", "crm", &package]);
    drop(server);

    run(&computer, &["server", "backup", &inside("saved"), "--data", name]);
    run(&computer, &["server", "restore", &inside("saved"), "--data", &inside("again")]);
    run(&computer, &["server", "restore", &inside("saved"), "--data", name, "--force"]);
    let key = |data: &str| run(&computer, &["server", "public-key", "--data", data]);
    assert_eq!(key(&inside("again")), key(name));

    let folder = computer.path(START).join(name).canonicalize().unwrap();
    let stored = format!("packages/{}.zip", release["sha256"].as_str().unwrap());
    for file in ["keydesk.db", "server.db", &stored] {
        for place in [&folder, &folder.join("again")] {
            assert!(place.join(file).metadata().unwrap().len() > 0, "{file} in {place:?}");
        }
    }
    assert_eq!(files_outside(&computer, &folder), Vec::<PathBuf>::new());
}

#[test]
fn a_windows_path() {
    everything_works_in(r"C:\Users\Zoë Ng\keydesk");
}

#[test]
fn a_windows_share_in_its_long_form() {
    everything_works_in(r"\\?\UNC\files\keydesk");
}

#[test]
fn two_steps_up() {
    everything_works_in("../../up");
}

#[test]
fn a_percent_sign() {
    everything_works_in("50%20off");
}

#[test]
fn a_hash_and_brackets() {
    everything_works_in("#1 [eu]");
}

#[test]
fn a_name_that_reads_as_a_sqlite_uri() {
    everything_works_in("file:desk?mode=memory&x=");
}

#[test]
fn a_name_that_is_not_unicode_is_refused_in_words() {
    let computer = Computer::without_keyring();
    let mut init = computer.command(KEYDESK);
    init.args(["init", "--issuer", "Acme", "--no-key", "--home"]).arg(OsStr::from_bytes(b"Zo\xeb"));
    let output = init.output().unwrap();
    let message = String::from_utf8_lossy(&output.stderr);
    assert!(output.status.code() == Some(1) && message.contains("not valid Unicode"), "{message}");
}
