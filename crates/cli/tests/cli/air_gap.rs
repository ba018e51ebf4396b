use std::{fs, path::Path, process::Command};

use serde_json::json;

use crate::support::*;

/// Prints the payload that libsodium verified, or "forged".
const VERIFY: &str = "
import base64, sys, nacl.exceptions, nacl.signing
public, token, alphabet, flip = sys.argv[1:]
def decode(part):
    return base64.b64decode(part, validate=True) if alphabet == 'base64' else base64.urlsafe_b64decode(part + '=' * (-len(part) % 4))
payload, signature = (bytearray(decode(part)) for part in token.split('.'))
payload[20] ^= int(flip)
try:
    print(nacl.signing.VerifyKey(bytes.fromhex(public)).verify(bytes(payload), bytes(signature)).decode())
except nacl.exceptions.BadSignatureError:
    print('forged')
";

/// The example product of `keydesk-verify`, which `cargo test --workspace` builds.
fn product(computer: &Computer, line: &str) -> String {
    let example = Path::new(KEYDESK).with_file_name("examples").join("airgapped");
    tool(computer.command(example.to_str().unwrap()).args(line.split(' ')))
}

#[test]
fn a_team_key_verifies_with_libsodium_in_both_alphabets_and_a_changed_byte_does_not() {
    let desk = Computer::vendor("self-hosted");
    let (key, public) = (desk.sell("team"), desk.text("key public", "hex"));
    for alphabet in ["base64url", "base64"] {
        let token = desk.text(&format!("offline issue {key} --encoding {alphabet}"), "token");
        let claims: serde_json::Value =
            serde_json::from_str(&python(VERIFY, &[&public, &token, alphabet, "0"])).unwrap();
        assert_eq!(
            (&claims["iss"], &claims["tier"], &claims["grace_days"]),
            (&json!("Acme"), &json!("team"), &json!(14))
        );
        assert_eq!(claims["limits"], json!({ "users": 50, "repos": -1, "api_rate": 1000 }));
        assert_eq!(python(VERIFY, &[&public, &token, alphabet, "1"]), "forged");
    }
}

#[test]
fn a_request_file_becomes_a_key_that_unlocks_one_deployment_until_it_is_revoked() {
    let desk = Computer::vendor("self-hosted");
    let (key, other, public) = (desk.sell("team"), desk.sell("team"), desk.text("key public", "hex"));
    product(&desk, &format!("request {key} plant-1 plant.req"));
    assert_eq!(desk.refusal(&format!("offline issue {other} --request plant.req")).0, "invalid_input");
    let token = desk.text("offline issue --request plant.req --out plant.lic --qr plant.svg", "token");

    assert!(product(&desk, &format!("run {public} plant-1 plant.lic")).contains("sso: unlocked"));
    let copy = product(&desk, &format!("run {public} plant-2 plant.lic"));
    assert!(copy.contains("sso: locked") && copy.contains("wrong_deployment"), "{copy}");
    tool(desk.command("rsvg-convert").args(["plant.svg", "-o", "plant.png"]));
    assert_eq!(
        tool(Command::new("zbarimg").args(["--quiet", "--raw", "--nodbus"]).arg(desk.path("plant.png"))),
        token
    );

    desk.json(&format!("license change-tier {key} enterprise"));
    assert_eq!(desk.json("offline stale")["total"], 1);
    desk.json("offline resign --out signed");
    assert_eq!(desk.json("offline stale")["total"], 0);
    desk.json(&format!("license revoke {key}"));
    assert_eq!(desk.refusal(&format!("offline issue {key}")).0, "revoked");
    assert_eq!(desk.json("offline revocations --out first.rev")["sequence"], 1);
    assert_eq!(desk.json("offline revocations --out list.rev")["sequence"], 2);
    assert!(product(&desk, &format!("run {public} plant-1 plant.lic list.rev")).contains("sso: locked"));
    let verified = desk.run(&format!(
        "offline verify plant.lic --public-key {public} --deployment plant-1 --revocations list.rev --json"
    ));
    assert_eq!((verified.status, &verified.json()["state"]), (1, &json!("revoked")));
}

#[test]
fn verifying_needs_no_workspace_and_holds_to_the_second() {
    let (desk, customer) = (Computer::vendor("self-hosted"), Computer::without_keyring());
    let key = desk.text("license issue --tier team --email it@plant.example --expires 2090-03-01", "key");
    fs::write(customer.path("key.lic"), desk.run(&format!("offline issue {key}")).stdout).unwrap();
    let verify =
        format!("offline verify key.lic --public-key {} --json --at", desk.text("key public", "hex"));
    for (at, state, status) in [
        ("2090-03-01T23:59:59Z", "valid", 0),
        ("2090-03-02T00:00:00Z", "grace", 0),
        ("2090-03-15T23:59:59Z", "grace", 0),
        ("2090-03-16T00:00:00Z", "expired", 1),
        ("1000000000", "clock_error", 1),
    ] {
        let outcome = customer.run(&format!("{verify} {at}"));
        assert_eq!(
            (outcome.status, &outcome.json()["state"], &outcome.json()["valid"]),
            (status, &json!(state), &json!(status == 0))
        );
    }
    assert!(!customer.path("workspace").exists());
}

#[test]
fn a_key_restored_under_a_fresh_keyring_signs_for_the_old_public_key_and_rotates() {
    let (mut old, mut new) = (Computer::vendor("self-hosted"), Computer::new());
    let (first, backup) = (old.text("key public", "hex"), old.path("keys.age").display().to_string());
    old.set("KEYDESK_PASSPHRASE", "long words").json("key backup keys.age");
    assert_eq!(old.refusal("key backup keys.age").0, "already_exists");
    new.json("init --issuer Acme --no-key");
    new.json_of(&["catalog", "apply", &catalog("self-hosted")]);
    assert_eq!(
        new.set("KEYDESK_PASSPHRASE", "wrong").refusal(&format!("key restore {backup}")).0,
        "wrong_passphrase"
    );
    new.set("KEYDESK_PASSPHRASE", "long words").json_of(&["key", "restore", &backup]);

    let key = new.sell("team");
    new.json(&format!("offline issue {key} --out before.lic"));
    let staged = new.json("key new");
    new.json(&format!("offline issue {key} --out staged.lic"));
    new.json(&format!("key use {}", staged["kid"].as_str().unwrap()));
    new.json(&format!("offline issue {key} --out after.lic"));
    let states = |keys: &str| {
        ["before", "staged", "after"]
            .map(|file| new.run(&format!("offline verify {file}.lic {keys} --json")).json()["state"].clone())
    };
    assert_eq!(states(&format!("--public-key {first}")), ["valid", "valid", "invalid"]);
    assert_eq!(
        states(&format!("--public-key {first} --public-key {}", staged["hex"].as_str().unwrap())),
        ["valid"; 3]
    );
    assert_eq!(
        new.json(&format!("key compromised {}", old.text("key public", "kid")))["tokens"]
            .as_array()
            .unwrap()
            .len(),
        2
    );
}
