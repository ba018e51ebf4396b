use std::fs;

use serde_json::json;

use crate::support::*;

#[test]
fn import_reports_in_json_and_export_follows_the_filter() {
    let desk = Computer::vendor("suite");
    let sample = |name: &str| repository(&format!("tests/fixtures/imports/{name}.csv"));
    let report = desk.json_of(&["import", &sample("woocommerce"), "--map-tier", "88=crm", "--tier", "erp"]);
    assert_eq!(
        [&report["created"], &report["updated"], &report["unchanged"], &report["errors"]],
        [&json!(3), &json!(0), &json!(0), &json!([])]
    );
    assert!(report["notes"][0].as_str().unwrap().contains("\"91\""));
    desk.json(&format!("undo {}", report["change_id"].as_str().unwrap()));

    fs::write(
        desk.path("sheet.csv"),
        "Serial;Who;Plan;Expires\nk-1;a@a.example;crm;04/05/2031\nk-2;b@b.example;gold;never\n",
    )
    .unwrap();
    let import = "import sheet.csv --map-column Who=email";
    assert!(desk.refusal("import sheet.csv").1.contains("--map-column"));
    assert!(desk.refusal(import).1.contains("--date-order"));
    let stopped = desk.run(&format!("{import} --date-order mdy --json"));
    assert_eq!(
        (stopped.status, &stopped.json()["created"], &stopped.json()["errors"][0]["row"]),
        (1, &json!(0), &json!(3))
    );
    assert_eq!(desk.json(&format!("{import} --date-order mdy --skip-bad --dry-run"))["created"], 1);
    assert!(desk.json("license list")["total"] == 0 && !desk.path("sheet.refused.csv").exists());

    assert_eq!(
        desk.json(&format!("{import} --date-order mdy --skip-bad"))["refused_file"],
        "sheet.refused.csv"
    );
    assert_eq!(desk.json("license show k-1")["expires_at"], "2031-04-05T23:59:59Z");
    assert_eq!(
        desk.json("import sheet.refused.csv --map-column Who=email --map-tier gold=pos")["created"],
        1
    );
    assert_eq!(desk.json("export pos.json --tier pos")["rows"], 1);
    assert_eq!(desk.json("export log.xlsx --history --search imported")["rows"], 8);

    fs::write(desk.path("list.json"), desk.run("license list --json").stdout).unwrap();
    assert_eq!(desk.json("import list.json")["unchanged"], 2);
}

#[test]
fn a_terminal_is_asked_before_a_file_is_replaced_and_a_script_is_not() {
    let desk = Computer::vendor("suite");
    let sign = format!("offline issue {} --out", desk.sell("crm"));
    for command in ["export", "backup", &sign, "offline revocations --out"] {
        let is_replaced_after = |run: &dyn Fn()| {
            fs::write(desk.path("kept.csv"), "mine").unwrap();
            run();
            fs::read(desk.path("kept.csv")).unwrap() != b"mine"
        };
        let answer = |typed: &str| {
            fs::write(desk.path("typed"), typed).unwrap();
            let mut terminal = desk.command("script");
            terminal.args([
                "-qc",
                &format!("'{}' {command} kept.csv", env!("CARGO_BIN_EXE_keydesk")),
                "/dev/null",
            ]);
            let shown = terminal.stdin(fs::File::open(desk.path("typed")).unwrap()).output().unwrap().stdout;
            assert!(String::from_utf8_lossy(&shown).contains("kept.csv exists. Replace it?"), "{command}");
        };
        assert!(!is_replaced_after(&|| answer("\n")), "{command}");
        assert!(is_replaced_after(&|| answer("y\n")), "{command}");
        assert!(is_replaced_after(&|| drop(desk.json(&format!("{command} kept.csv")))), "{command}");
    }
}
