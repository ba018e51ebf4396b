use std::fs;

use crate::support::*;

#[test]
fn bad_input_names_its_cause_and_changes_nothing() {
    let desk = Computer::vendor("suite");
    let key = desk.sell("crm");
    fs::write(desk.path("bad.toml"), "[[tiers]]\nkey = \"gold\"\nname = \"Gold\"\nseats = 3\n").unwrap();
    fs::write(desk.path("huge.toml"), vec![b'#'; 2 << 20]).unwrap();
    let before = desk.json("history");
    for (line, code, words) in [
        ("license issue --tier gold --email a@b.example".to_owned(), "unknown_tier", "Choose from"),
        (
            "license issue --tier crm --email a@b.example --expires 31.12.2030".to_owned(),
            "invalid_date",
            "2027-06-30",
        ),
        (
            format!("license issue --tier crm --email a@b.example --key {key}"),
            "already_exists",
            "Another license",
        ),
        ("license show nothing".to_owned(), "not_found", "Search by"),
        (format!("activation add {key} *.example.com"), "invalid_domain", "wildcard"),
        (format!("addon add {key} hmr"), "unknown_product", "Did you mean \"hrm\""),
        ("catalog apply bad.toml".to_owned(), "invalid_catalog", "line 4: unknown field `seats`"),
        ("catalog apply huge.toml".to_owned(), "too_large", "1 MiB"),
        ("catalog apply absent.toml".to_owned(), "io", "does not exist"),
        (format!("offline issue {key} --out absent/key.lic"), "io", "does not exist"),
        ("init --issuer Again".to_owned(), "already_exists", "already holds"),
        ("demo".to_owned(), "not_allowed", "empty workspace"),
        ("sync".to_owned(), "not_connected", "keydesk connect"),
        ("connect http://127.0.0.1:1".to_owned(), "invalid_input", "KEYDESK_TOKEN"),
        ("undo 000000000000".to_owned(), "not_found", "id"),
        ("license list --home elsewhere".to_owned(), "no_workspace", "keydesk init"),
    ] {
        let (found, message) = desk.refusal(&line);
        assert!(found == code && message.contains(words), "{line}: {found}: {message}");
        let plain = desk.run(&line);
        assert_eq!(
            (plain.status, plain.stdout.as_str(), plain.stderr.trim()),
            (1, "", format!("error: {message}").as_str())
        );
    }
    assert_eq!(desk.json("history"), before);
    assert!(!desk.path("elsewhere").exists());
}

#[test]
fn misuse_exits_with_2_and_is_json_too() {
    let computer = Computer::without_keyring();
    for line in ["license issue --tier crm", "license list --status lost", "frobnicate"] {
        let outcome = computer.run(&format!("{line} --json"));
        assert_eq!((outcome.status, outcome.json()["error"]["code"].as_str()), (2, Some("usage")), "{line}");
        assert_eq!(computer.run(line).status, 2);
    }
}

#[test]
fn a_catalog_whose_letters_would_be_a_guess_is_refused() {
    let desk = Computer::without_keyring();
    desk.json("init --issuer Acme --no-key");
    let stray_byte = ["Crème brûlée ".as_bytes(), b"\xe9"].concat();
    let gbk = b"\xbc\xab\xbc\xb7\xb0\xc5\xbd\xaa".repeat(3);
    for name in [stray_byte, gbk] {
        fs::write(desk.path("catalog.toml"), [b"[[tiers]]\nkey = 'a'\nname = '", &name[..], b"'"].concat())
            .unwrap();
        let (code, message) = desk.refusal("catalog apply catalog.toml");
        assert!(code == "invalid_file" && message.contains("as UTF-8"), "{message}");
    }
}

#[test]
fn a_catalog_reads_the_same_however_it_was_saved() {
    let text = "# Tarif für Bäckereien\n[[tiers]]\nkey = \"cafe\"\nname = \"Café Crème\"\n";
    let utf16 =
        |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect::<Vec<u8>>();
    let forms = [
        format!("\u{feff}{}", text.replace('\n', "\r\n")).into_bytes(),
        text.replace('\n', "\r").into_bytes(),
        utf16(&format!("\u{feff}{text}"), u16::to_be_bytes),
        utf16(text, u16::to_le_bytes),
        text.chars().map(|c| c as u8).collect(),
    ];
    for bytes in forms {
        let desk = Computer::without_keyring();
        desk.json("init --issuer Acme --no-key");
        fs::write(desk.path("catalog.toml"), bytes).unwrap();
        desk.json("catalog apply catalog.toml");
        assert_eq!(desk.json("catalog export")["tiers"][0]["name"], "Café Crème");
    }
}
