//! Files in each format that was released. They are never edited, so whatever changes, they must go on opening.

use std::{fs, path::PathBuf, process::Command};

use serde_json::json;

use crate::support::*;

const FORMATS: [u32; 2] = [1, 2];
const KEY: &str = "0123456789abcdef0123456789abcdef";

fn stored(format: u32, name: &str) -> String {
    repository(&format!("tests/fixtures/formats/{format}/{name}"))
}

fn computer() -> Computer {
    let mut computer = Computer::without_keyring();
    computer.set("KEYDESK_PASSPHRASE", "made up");
    computer
}

fn assert_holds_the_queued_changes(format: u32, desk: &Computer) {
    let license = desk.json(&format!("license show {KEY}"));
    assert_eq!((&license["tier"], &license["name"]), (&json!("pos"), &json!("Mühle & Söhne")));
    assert_eq!(license["activations"][0]["domain"], "muehle.example");
    assert_eq!(desk.json("license list --search muhle")["total"], 1);
    assert_eq!(desk.json("license show imported-key")["activations"][0]["domain"], "tern.example");
    assert_eq!(desk.json("status")["pending"], 2);
    desk.json("history verify");
    if format >= 2 {
        assert_eq!(desk.json("order list")["orders"][0]["amount"], 9900);
        assert_eq!(desk.json("license list --search INV-1")["total"], 1);
        assert_eq!(desk.json("license show erased-key")["email"], json!(null));
        assert_eq!(desk.json("check erased-key --domain rowan.example")["valid"], true);
    }
}

/// A server whose folder `fill` has made.
fn server_on(fill: impl FnOnce(&Server)) -> Server {
    let mut server = Server::start();
    server.stop();
    fs::remove_dir_all(server.folder.path().join("data")).unwrap();
    fill(&server);
    server.restart();
    assert_eq!(server.verdict(KEY, "product=hrm&domain=muehle.example"), "valid");
    assert_eq!(server.verdict(KEY, "product=pos"), "no_entitlement");
    server
}

#[test]
fn a_workspace_pushes_its_queue_to_the_server_that_it_left() {
    for format in FORMATS {
        let copy = |name, to: PathBuf| tool(Command::new("cp").args(["-r", &stored(format, name)]).arg(to));
        let (mut desk, server) =
            (computer(), server_on(|server| drop(copy("server", server.folder.path().join("data")))));
        copy("workspace", desk.path("workspace"));
        assert_holds_the_queued_changes(format, &desk);

        desk.connect(&server, "admin");
        let synced = desk.json("sync");
        assert_eq!([&synced["pushed"], &synced["refused"], &synced["pending"]], [2, 0, 0]);
        assert_eq!(server.verdict(KEY, "product=pos"), "valid");
        let mut colleague = computer();
        colleague.json("init --issuer Colleague --keystore file --no-key");
        colleague.connect(&server, "admin");
        colleague.json("sync");
        assert_eq!(colleague.json("license show imported-key")["activations"][0]["domain"], "tern.example");
        assert_verifies(format, &desk, &desk.text(&format!("offline issue {KEY}"), "token"));
    }
}

#[test]
fn a_backup_and_a_key_backup_restore() {
    for format in FORMATS {
        let desk = computer();
        desk.json_of(&["restore", &stored(format, "backup.keydesk")]);
        assert_holds_the_queued_changes(format, &desk);
        desk.json_of(&["key", "restore", &stored(format, "keys.age")]);
        assert_verifies(
            format,
            &desk,
            &desk.text(&format!("offline issue {KEY} --allow-unconfirmed"), "token"),
        );
    }
}

#[test]
fn a_servers_encrypted_backup_restores() {
    let server = server_on(|server| {
        tool(
            server
                .command("restore")
                .arg(stored(2, "server-backup"))
                .env("KEYDESK_BACKUP_PASSPHRASE", "made up"),
        );
    });
    assert_eq!(server.verdict("erased-key", "domain=rowan.example"), "valid");
    tool(&mut server.command("verify"));
}

#[test]
fn an_offline_key_verifies() {
    for format in FORMATS {
        assert_verifies(format, &computer(), &fs::read_to_string(stored(format, "license.lic")).unwrap());
    }
}

fn assert_verifies(format: u32, desk: &Computer, token: &str) {
    fs::write(desk.path("token.lic"), token).unwrap();
    let public = fs::read_to_string(stored(format, "public-key.txt")).unwrap();
    assert_eq!(
        desk.text(&format!("offline verify token.lic --public-key {}", public.trim()), "state"),
        "valid"
    );
}
