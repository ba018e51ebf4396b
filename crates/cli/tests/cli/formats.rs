//! Files that an earlier Keydesk wrote. They are never edited, so whatever changes, they must go on opening.

use std::{fs, process::Command};

use serde_json::json;

use crate::support::*;

const KEY: &str = "0123456789abcdef0123456789abcdef";

fn stored(name: &str) -> String {
    repository(&format!("tests/fixtures/formats/1/{name}"))
}

fn computer() -> Computer {
    let mut computer = Computer::without_keyring();
    computer.set("KEYDESK_PASSPHRASE", "made up");
    computer
}

fn assert_holds_the_queued_changes(desk: &Computer) {
    let license = desk.json(&format!("license show {KEY}"));
    assert_eq!((&license["tier"], &license["name"]), (&json!("pos"), &json!("Mühle & Söhne")));
    assert_eq!(license["activations"][0]["domain"], "muehle.example");
    assert_eq!(desk.json("license list --search muhle")["total"], 1);
    assert_eq!(desk.json("license show imported-key")["activations"][0]["domain"], "tern.example");
    assert_eq!(desk.json("status")["pending"], 2);
    desk.json("history verify");
}

#[test]
fn a_workspace_pushes_its_queue_to_the_server_that_it_left() {
    let (mut desk, mut server) = (computer(), Server::start());
    tool(Command::new("cp").args(["-r", &stored("workspace")]).arg(desk.path("workspace")));
    server.stop();
    let data = server.folder.path().join("data");
    fs::remove_dir_all(&data).unwrap();
    tool(Command::new("cp").args(["-r", &stored("server")]).arg(data));
    server.restart();
    assert_holds_the_queued_changes(&desk);
    assert_eq!(server.verdict(KEY, "product=hrm&domain=muehle.example"), "valid");
    assert_eq!(server.verdict(KEY, "product=pos"), "no_entitlement");

    desk.connect(&server, "admin");
    let synced = desk.json("sync");
    assert_eq!([&synced["pushed"], &synced["refused"], &synced["pending"]], [2, 0, 0]);
    assert_eq!(server.verdict(KEY, "product=pos"), "valid");
    let mut colleague = computer();
    colleague.json("init --issuer Colleague --keystore file --no-key");
    colleague.connect(&server, "admin");
    colleague.json("sync");
    assert_eq!(colleague.json("license show imported-key")["activations"][0]["domain"], "tern.example");
    assert_verifies(&desk, &desk.text(&format!("offline issue {KEY}"), "token"));
}

#[test]
fn a_backup_and_a_key_backup_restore() {
    let desk = computer();
    desk.json_of(&["restore", &stored("backup.keydesk")]);
    assert_holds_the_queued_changes(&desk);
    desk.json_of(&["key", "restore", &stored("keys.age")]);
    assert_verifies(&desk, &desk.text(&format!("offline issue {KEY} --allow-unconfirmed"), "token"));
}

#[test]
fn an_offline_key_verifies() {
    assert_verifies(&computer(), &fs::read_to_string(stored("license.lic")).unwrap());
}

fn assert_verifies(desk: &Computer, token: &str) {
    fs::write(desk.path("token.lic"), token).unwrap();
    let public = fs::read_to_string(stored("public-key.txt")).unwrap();
    assert_eq!(
        desk.text(&format!("offline verify token.lic --public-key {}", public.trim()), "state"),
        "valid"
    );
}
