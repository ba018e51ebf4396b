use std::fs;

use crate::support::*;

/// Every secret that Keydesk has in the keyring, read by another program.
fn secrets(computer: &Computer) -> Vec<String> {
    let listing = tool(computer.command("secret-tool").args(["search", "--all", "service", "keydesk"]));
    listing.lines().filter_map(|line| Some(line.strip_prefix("secret = ")?.to_owned())).collect()
}

#[test]
fn the_private_key_and_the_token_are_in_the_keyring_and_in_no_file() {
    let (server, mut desk) = (Server::start(), Computer::vendor("self-hosted"));
    desk.connect(&server, "admin");
    let key = desk.sell("team");
    desk.json("sync");
    desk.json(&format!("offline issue {key}"));
    desk.json("sync");
    desk.json("backup workspace/copy.keydesk");

    let (tokens, seeds): (Vec<String>, Vec<String>) =
        secrets(&desk).into_iter().partition(|secret| secret.starts_with("kd_"));
    let ([token], [seed]) = (&tokens[..], &seeds[..]) else {
        panic!("one token and one key: {}", tokens.len() + seeds.len())
    };
    let script = "import sys, base64, nacl.signing\nseed = bytes.fromhex(sys.argv[1])\n\
                  print(bytes(nacl.signing.SigningKey(seed).verify_key).hex(), base64.b64encode(seed).decode()[:40], base64.urlsafe_b64encode(seed).decode()[:40])";
    let derived = python(script, &[seed]);
    let [public, base64, base64url] = derived.split(' ').collect::<Vec<_>>()[..] else { panic!("{derived}") };
    assert_eq!(public, desk.text("key public", "hex"));

    let raw: Vec<u8> = (0..32).map(|n| u8::from_str_radix(&seed[2 * n..2 * n + 2], 16).unwrap()).collect();
    let forms = [&raw, seed.as_bytes(), base64.as_bytes(), base64url.as_bytes(), token.as_bytes()];
    let files = [files_under(&desk.path("workspace")), files_under(server.folder.path())].concat();
    assert!(files.len() >= 3);
    for file in files {
        let bytes = fs::read(&file).unwrap();
        assert!(
            !forms.iter().any(|form| bytes.windows(form.len()).any(|window| window == *form)),
            "{file:?} holds a secret"
        );
    }
}

#[test]
fn a_locked_absent_or_emptied_keyring_each_has_its_own_answer() {
    let mut desk = Computer::vendor("self-hosted");
    let (sign, public) = (format!("offline issue {}", desk.sell("team")), desk.json("key public"));
    desk.set("KEYDESK_PASSPHRASE", "long words").json("key backup keys.age");

    desk.lock_keyring();
    assert_eq!(desk.refusal(&sign).0, "keyring_locked");
    assert_eq!(desk.refusal("key new").0, "keyring_locked");
    desk.stop_keyring();
    assert_eq!(desk.refusal(&sign).0, "keyring_unavailable");
    desk.sell("team");
    desk.start_keyring();
    tool(desk.command("secret-tool").args(["clear", "service", "keydesk"]));
    let (code, message) = desk.refusal(&sign);
    assert!(code == "key_missing" && message.contains("key restore"), "{message}");
    assert_eq!((secrets(&desk).len(), desk.json("offline list")["total"].as_u64()), (0, Some(0)));

    desk.json("key restore keys.age");
    assert_eq!(desk.json(&sign)["kid"], public["kid"]);
    assert_eq!(desk.json("key list")["keys"].as_array().unwrap().len(), 1);
}

#[test]
fn without_a_keyring_nothing_is_created_until_the_file_is_chosen() {
    let mut desk = Computer::without_keyring();
    let (code, message) = desk.set("KEYDESK_PASSPHRASE", "long words").refusal("init --issuer Acme");
    assert!(code == "keyring_unavailable" && message.contains("--keystore file"), "{message}");
    desk.env.pop();
    assert_eq!(desk.refusal("init --issuer Acme --keystore file").0, "passphrase_needed");
    assert!(!desk.path("workspace").exists());

    desk.set("KEYDESK_PASSPHRASE", "long words").json("init --issuer Acme --keystore file");
    assert!(fs::read(desk.path("workspace/keys.age")).unwrap().starts_with(b"age-encryption.org/v1"));
    assert_eq!(desk.set("KEYDESK_PASSPHRASE", "other words").refusal("key new").0, "wrong_passphrase");
}

#[test]
fn a_keyring_without_a_default_collection_is_not_called_locked() {
    let mut desk = Computer::without_keyring();
    desk.start_keyring_without_collection();
    let (code, message) = desk.refusal("init --issuer Acme");
    assert!(code == "keyring_unavailable" && message.contains("no default collection"), "{code}: {message}");
    assert!(message.contains("--keystore file") && !desk.path("workspace").exists(), "{message}");

    desk.start_keyring();
    desk.json("init --issuer Acme");
    assert_eq!(secrets(&desk).len(), 1);
}
