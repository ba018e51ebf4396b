use serde_json::json;

use crate::support::*;

#[test]
fn issue_upgrade_sync_validate_and_downgrade() {
    let (server, mut desk) = (Server::start(), Computer::vendor("suite"));
    desk.connect(&server, "admin");
    let key = desk.sell("crm");
    desk.json(&format!("addon add {key} hrm"));
    let preview = desk.json(&format!("license change-tier {key} pos --dry-run"));
    assert_eq!(
        (&preview["quote"]["due"], &desk.json(&format!("license show {key}"))["tier"]),
        (&json!(15000), &json!("crm"))
    );
    desk.json(&format!("license change-tier {key} pos"));
    let license = desk.json(&format!("activation add {key} https://www.Harbor.example/shop"));
    assert_eq!(
        (&license["key"], &license["products"]),
        (&json!(key), &json!(["base", "crm", "erp", "pos", "hrm"]))
    );
    assert_eq!(license["activations"][0]["domain"], "harbor.example");
    // The making of its API token comes down too.
    assert_eq!(desk.json("sync"), json!({ "pushed": 7, "pulled": 8, "refused": 0, "pending": 0, "lost": 0 }));

    let verdicts = || {
        ["pos", "hrm", "shop"]
            .map(|product| server.verdict(&key, &format!("product={product}&domain=harbor.example")))
    };
    assert_eq!(verdicts(), ["valid", "valid", "no_entitlement"]);
    desk.json(&format!("license change-tier {key} crm"));
    desk.json("sync");
    assert_eq!(verdicts(), ["no_entitlement", "valid", "no_entitlement"]);
}

#[test]
fn edits_wait_for_a_stopped_server_and_then_reach_a_second_desk() {
    let (mut server, mut first, mut second) = (Server::start(), Computer::vendor("suite"), Computer::new());
    first.connect(&server, "admin");
    second.connect(&server, "support");
    first.json("sync");

    server.stop();
    let key = first.sell("pos");
    first.json(&format!("license suspend {key} --reason overdue"));
    first.json(&format!("license resume {key}"));
    let (code, message) = first.refusal("sync");
    assert!(
        code == "unreachable" && message.contains(&server.url) && message.contains("refused"),
        "{message}"
    );
    assert_eq!(
        (&first.json("status")["pending"], &first.json(&format!("license show {key}"))["pending"]),
        (&json!(3), &json!(true))
    );

    server.restart();
    assert_eq!(first.json("sync")["pushed"], 3);
    assert_eq!(
        server
            .request("/api/v1/licensing/activate", Some(json!({ "dlid": key, "domain": "site.example" })))
            .0,
        200
    );
    assert_eq!(server.verdict(&key, "domain=site.example"), "valid");
    for desk in [&first, &second] {
        wait_until("the desk has the site and its last-seen time", || {
            desk.json("sync");
            let license = desk.json(&format!("license show {key}"));
            assert_eq!(
                (&license["activations"][0]["domain"], &license["pending"]),
                (&json!("site.example"), &json!(false))
            );
            license["activations"][0]["last_seen_at"].is_string()
        });
    }
}

#[test]
fn without_a_display_the_tour_does_the_main_job() {
    let computer = Computer::without_keyring();
    let printed =
        tool(computer.command("bash").arg(repository("scripts/tour.sh")).env("KEYDESK_BIN", KEYDESK));
    assert!(printed.contains("valid: The license is valid."), "{printed}");
}
