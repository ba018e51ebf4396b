use serde_json::json;

use crate::support::*;

#[test]
fn search_check_bulk_history_and_undo() {
    let desk = Computer::without_keyring();
    assert_eq!(desk.json("demo --licenses 60")["licenses"], 60);
    let key = desk.sell("crm");
    let found =
        desk.json(&format!("license list --search {} --status active --tier crm --limit 5", &key[4..16]));
    assert_eq!((&found["total"], &found["licenses"][0]["key"]), (&json!(1), &json!(key)));
    assert_eq!(desk.json("license list --limit 3")["licenses"].as_array().unwrap().len(), 3);

    let check = desk.run(&format!("check {key} --product pos --json"));
    assert_eq!(
        (check.status, &check.json()["reason"], &check.json()["steps"][3]["outcome"]),
        (1, &json!("no_entitlement"), &json!("fail"))
    );
    assert!(desk.run(&format!("check {key} --product pos")).stdout.contains("Upgrade to POS"));
    assert_eq!(desk.run(&format!("check {key} --at 2099-01-01 --json")).json()["reason"], "expired");
    assert_eq!(
        desk.run(&format!("check {}x --json", &key[..31])).json()["near_matches"][0]["id"],
        found["licenses"][0]["id"]
    );

    let before = desk.json("license list --limit 100");
    assert_eq!(desk.refusal("bulk renew").0, "invalid_input");
    let (planned, made) =
        (desk.json("bulk --tier crm extend 30 --dry-run"), desk.json("bulk --tier crm extend 30"));
    assert!(planned["changed"] == made["changed"] && made["changed"].as_u64().unwrap() > 5, "{made}");
    desk.json(&format!("undo {}", made["change_id"].as_str().unwrap()));
    assert_eq!(desk.json("license list --limit 100"), before);

    desk.json(&format!("license cancel {key} --reason refunded"));
    let newest = &desk.json(&format!("history {key}"))["entries"][0];
    assert_eq!((&newest["summary"], &newest["reason"]), (&json!("Cancelled"), &json!("refunded")));
    assert_eq!(desk.json(&format!("undo {}", &newest["id"].as_str().unwrap()[24..]))["status"], "active");
    assert_eq!(desk.json("history verify")["valid"], true);
}

#[test]
fn a_conflict_is_reviewed_and_does_not_fail_the_sync() {
    let (server, mut admin, mut support) = (Server::start(), Computer::vendor("suite"), Computer::new());
    let key = admin.sell("crm");
    admin.connect(&server, "admin");
    admin.json("sync");
    support.json("init --issuer Acme --no-key");
    support.connect(&server, "support");
    assert_eq!(support.json("sync")["refused"], 0);

    admin.json(&format!("license change-tier {key} shop"));
    admin.json("sync");
    support.json(&format!("license change-tier {key} pos"));
    assert_eq!(support.json("sync")["refused"], 1);
    let item = &support.json("review list")["items"][0];
    assert_eq!(
        (&item["error"]["conflict"]["mine"], &item["error"]["conflict"]["theirs"]),
        (&json!("pos"), &json!("shop"))
    );
    support.json(&format!("review retry {}", item["id"].as_str().unwrap()));
    support.json("sync");
    assert_eq!(server.verdict(&key, "product=pos"), "valid");
}

#[test]
fn a_workspace_moves_to_another_computer_by_its_backup() {
    let (old, new) = (Computer::vendor("suite"), Computer::new());
    old.json("settings --key-format structured --key-prefix acme");
    let key = old.sell("crm");
    assert!(key.starts_with("ACME-PLUGIN-"), "{key}");
    old.json("backup desk.keydesk");
    assert_eq!(new.json_of(&["restore", old.path("desk.keydesk").to_str().unwrap()])["licenses"], 1);
    assert_eq!(new.json(&format!("license show {key}")), old.json(&format!("license show {key}")));
    assert_eq!(new.run("catalog export").stdout, old.run("catalog export").stdout);
    assert_eq!(new.refusal(&format!("offline issue {key}")).0, "key_missing");
}
