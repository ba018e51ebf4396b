use std::fs;

use keydesk_core::{Code, Source, access::Role, command::Command, license::LicenseAction};
use keydesk_desk::*;
use keydesk_store::OsSource;
use serde_json::json;

use crate::support::*;

const EDD: &str = include_str!("../../../../tests/fixtures/imports/edd.csv");
const WOOCOMMERCE: &str = include_str!("../../../../tests/fixtures/imports/woocommerce.csv");
const SPREADSHEET: &[u8] = include_bytes!("../../../../tests/fixtures/imports/spreadsheet.csv");

on_both_databases![support_cannot_import_by_undoing_an_admins_undo];

fn counts(report: &ImportReport) -> [usize; 4] {
    [report.created, report.updated, report.unchanged, report.refused]
}

#[tokio::test]
async fn the_three_sample_files_read_right_and_their_keys_validate_after_a_sync() {
    let central = Central::start().await;
    let desk = Desk::founding(&central, SUITE).await;
    let options =
        ImportOptions { tiers: renamed(&[("88", "erp"), ("91", "Restaurant")]), ..Default::default() };
    let unmapped = desk.try_import(WOOCOMMERCE, &ImportOptions::default()).await.unwrap();
    assert_eq!(
        (unmapped.refused, unmapped.errors[0].code, unmapped.errors[0].column.as_deref()),
        (3, Code::UnknownTier, Some("product_id"))
    );

    let edd = desk.imported(EDD, &options).await;
    assert_eq!(edd.unused_columns, ["License ID", "Customer ID", "User ID", "Price ID", "Activation Count"]);
    desk.imported(WOOCOMMERCE, &options).await;
    desk.imported(SPREADSHEET, &options).await;
    let expected = [
        "5f1c0e7a9b3d4c2e8a6f0b1d2c3e4f50 | Harbor Supplies ops@harbor.example | pos active | 2031-02-28 | 3: harbor.example, outlet.harbor.example",
        "0a9b8c7d6e5f40312a1b2c3d4e5f6071 | Mühle & Söhne it@muehle.example | crm active | never | -1: none",
        "77aa88bb99cc00dd11ee22ff33445566 | Pine, Oak and Co. web@pine.example | crm expired | 2024-01-10 | 1: pine.example",
        "c0ffee00c0ffee11c0ffee22c0ffee33 | Harbor Supplies ops@harbor.example | erp suspended | 2031-02-28 | 3: none",
        "AB12-CD34-EF56-GH78 |  | erp active | 2031-04-30 00:00 UTC | 3: none",
        "JK90-LM12-NP34-QR56 |  | erp active | 2027-06-01 09:00 UTC | 1: none",
        "ST78-UV90-WX12-YZ34 |  | restaurant active | never | 5: none",
        "00412-77310-55902 | Café Lumière hello@lumiere.example | crm active | 2031-03-31 | 1: lumiere.example",
        "00413-10288-61447 | North Yard yard@north.example | pos active | 2031-05-04 | 3: north.example, shop.north.example",
        "00414-90021-33876 | Tern Studio mail@tern.example | enterprise active | never | -1: none",
    ];
    assert_eq!(desk.lines().await, expected);
    let customer = async |key| desk.view(key).await.customer_id;
    assert_eq!(customer("AB12-CD34-EF56-GH78").await, customer("ST78-UV90-WX12-YZ34").await);
    assert_ne!(customer("AB12-CD34-EF56-GH78").await, customer("JK90-LM12-NP34-QR56").await);

    assert_eq!(desk.synced().await.refused, 0);
    for line in expected {
        let verdict =
            ["expired", "suspended"].into_iter().find(|status| line.contains(status)).unwrap_or("valid");
        assert_eq!(central.verdict(line.split(' ').next().unwrap(), "crm").await, verdict);
    }
    desk.set_time(at("2027-03-01"));
    for (file, rows) in [(EDD.as_bytes(), 4), (WOOCOMMERCE.as_bytes(), 3), (SPREADSHEET, 3)] {
        assert_eq!(counts(&desk.imported(file, &options).await), [0, 0, rows, 0]);
    }
    assert_eq!(desk.sync_status().await.unwrap().pending, 0);
    desk.change("5f1c0e7a9b3d4c2e8a6f0b1d2c3e4f50", change_to("restaurant")).await;
    assert!(desk.lines().await[0].contains("| 5: "), "seats that repeat the tier's follow an upgrade");
}

#[tokio::test]
async fn one_bad_row_stops_all_unless_it_is_skipped_into_a_file_to_fix() {
    let desk = Desk::with_catalog(SUITE).await;
    let file = "key,email,tier,notes\nkey-1,a@a.example,crm,\n\nkey-2,nobody,crm,\"=two\nlines\"\nkey-3,c@c.example,crm,\n";
    let stopped = desk.try_import(file, &ImportOptions::default()).await.unwrap();
    assert_eq!((stopped.applied, counts(&stopped), stopped.errors[0].row), (false, [2, 0, 0, 1], 4));
    assert!(desk.lines().await.is_empty());

    let (options, run) = (
        ImportOptions { skip_bad: true, ..Default::default() },
        ImportRun { preview: false, refused_to: Some(desk.file("refused.csv")) },
    );
    assert!(desk.import(&desk.file("import"), &options, &run, &Progress::default()).await.unwrap().applied);
    let refused = fs::read_to_string(desk.file("refused.csv")).unwrap();
    assert!(refused.contains("\"'=two\nlines\"") && refused.contains("Row 4: "), "{refused}");
    let fixed = desk.imported(refused.replacen("nobody", "b@b.example", 1), &options).await;
    assert_eq!((counts(&fixed), fixed.unused_columns.len(), desk.lines().await.len()), ([1, 0, 0, 0], 0, 3));
    assert_eq!(desk.view("key-2").await.notes, "=two\nlines");
}

#[tokio::test]
async fn an_import_updates_never_revives_or_drops_and_has_one_undo() {
    let desk = Desk::with_catalog(SUITE).await;
    let (options, header) = (ImportOptions::default(), "Key;Email;Plan;Status;Expires;Domains;Add-ons\n");
    desk.imported(format!("{header}leaked;a@a.example;crm;active;2031-01-31;;\nkept;b@b.example;crm;active;2031-01-31;one.example;hrm"), &options).await;
    desk.change("leaked", LicenseAction::Revoke).await;
    let before = desk.snapshot().await;

    let file = format!(
        "{header}leaked;a@a.example;pos;active;2032-01-31;;\nKEPT;b@b.example;npo;active;;two.example;\nnew;c@c.example;crm;revoked;;;"
    );
    fs::write(desk.file("import"), &file).unwrap();
    let preview = desk
        .import(
            &desk.file("import"),
            &options,
            &ImportRun { preview: true, refused_to: None },
            &Progress::default(),
        )
        .await
        .unwrap();
    assert_eq!(
        (preview.changed[0].what.as_str(), desk.snapshot().await),
        ("Tier: crm → npo; activates two.example", before.clone())
    );
    let report = desk.imported(file, &options).await;
    assert_eq!([counts(&preview), counts(&report)], [[1, 1, 1, 0]; 2]);
    let warnings: Vec<_> =
        report.warnings.iter().map(|warning| (warning.rows.clone(), &warning.message[..22])).collect();
    assert_eq!(
        warnings,
        [
            (vec![2], "The license is revoked"),
            (vec![3], "It has more sites than"),
            (vec![4], "The expiry is blank, s")
        ]
    );
    assert_eq!(
        desk.lines().await,
        [
            "leaked | a@a.example | crm revoked | 2031-01-31 | 1: none",
            "kept | b@b.example | npo active | 2031-01-31 | 1: one.example, two.example",
            "new | c@c.example | crm revoked | never | 1: none",
        ]
    );
    assert_eq!(desk.view("kept").await.addons.len(), 1);

    assert_eq!(desk.undo(&report.done.undo.unwrap(), &Progress::default()).await.unwrap().changed, 2);
    assert_eq!(desk.snapshot().await, before);
    assert_eq!(desk.customer("c@c.example").await.unwrap_err().code, Code::NotFound);
}

#[tokio::test]
async fn a_key_that_repeats_must_agree_with_itself_however_far_apart() {
    let desk = Desk::with_catalog(SUITE).await;
    let filler: String = (0..2100).map(|n| format!("filler-{n},f@f.example,base,\n")).collect();
    let file = format!(
        "key,email,tier,domain\nsame,a@a.example,pos,one.example\n{filler}SAME,A@a.example,POS,two.example\nsame,a@a.example,crm,\n"
    );
    fs::write(desk.file("import"), file).unwrap();
    let options = ImportOptions { skip_bad: true, ..Default::default() };
    let stop = Progress::default();
    stop.stop();
    assert_eq!(
        desk.import(&desk.file("import"), &options, &ImportRun::default(), &stop).await.unwrap_err().code,
        Code::Stopped
    );
    for preview in [true, false] {
        assert_eq!(desk.count(&LicenseFilter::default()).await.unwrap(), 0);
        let report = desk
            .import(
                &desk.file("import"),
                &options,
                &ImportRun { preview, refused_to: None },
                &Progress::default(),
            )
            .await
            .unwrap();
        assert_eq!((counts(&report), report.errors[0].row), ([2101, 0, 0, 1], 2104));
        assert!(report.errors[0].message.starts_with("Row 2 has the same key"));
    }
    assert_eq!(desk.view("same").await.seats_used, 2);
}

#[tokio::test]
async fn the_user_can_correct_the_mapping() {
    let desk = Desk::with_catalog(SUITE).await;
    fs::write(
        desk.file("import"),
        "Schlüssel,Kontakt,Product,Paket,Zustand\nkey-1,a@a.example,Suite,Gold,aus\n",
    )
    .unwrap();
    let plan = desk.survey_import(&desk.file("import"), &ImportOptions::default()).await.unwrap();
    assert_eq!(
        plan.questions.iter().map(|question| question.field.as_deref().unwrap()).collect::<Vec<_>>(),
        ["columns"; 2]
    );
    assert_eq!(
        (plan.columns[2].field, plan.columns[1].samples.as_slice()),
        (Some(Field::Tier), &["a@a.example".to_owned()][..])
    );

    let choices = [
        ("schlüssel", Field::Key),
        ("Kontakt", Field::Email),
        ("Paket", Field::Tier),
        ("Zustand", Field::Status),
    ];
    let columns =
        choices.map(|(header, field)| ColumnChoice { header: header.into(), field: Some(field) }).into();
    let options = ImportOptions {
        columns,
        tiers: renamed(&[("gold", "pos")]),
        statuses: renamed(&[("Aus", "suspended")]),
        ..Default::default()
    };
    let report = desk
        .import(&desk.file("import"), &options, &ImportRun::default(), &Progress::default())
        .await
        .unwrap();
    assert_eq!(
        (report.unused_columns, desk.lines().await),
        (vec!["Product".into()], vec!["key-1 | a@a.example | pos suspended | 2028-01-15 | 3: none".into()])
    );
}

#[tokio::test]
async fn only_an_admin_imports_and_an_old_export_does_not_bring_a_replaced_key_back() {
    let central = Central::start().await;
    let admin = Desk::founding(&central, SUITE).await;
    let key = admin.sell("crm", "ops@harbor.example").await;
    admin
        .export(
            &Subject::Licenses { filter: LicenseFilter::default() },
            &admin.file("old.csv"),
            &Progress::default(),
        )
        .await
        .unwrap();
    admin.change(&key, LicenseAction::Rekey).await;
    let old = fs::read(admin.file("old.csv")).unwrap();
    let report = admin.imported(&old, &ImportOptions::default()).await;
    assert!(counts(&report) == [0, 0, 1, 0] && report.warnings[0].message.contains("stays dead"));
    assert!(admin.lines().await.iter().all(|line| !line.contains(&key)));
    assert_eq!(
        Desk::joining(&central, Role::Support)
            .await
            .try_import(old, &ImportOptions::default())
            .await
            .unwrap_err()
            .code,
        Code::Forbidden
    );
}

#[tokio::test]
async fn no_limit_in_edd_stays_no_limit_after_a_spreadsheet_adds_a_decimal() {
    let desk = Desk::founding(&Central::start().await, SUITE).await;
    desk.imported(&EDD.replace(r#""lifetime","0""#, r#""lifetime","0.0""#), &ImportOptions::default()).await;
    assert!(desk.lines().await[1].ends_with("never | -1: none"));
}

async fn support_cannot_import_by_undoing_an_admins_undo(engine: Engine) {
    let (central, progress) = (Central::with(engine, |_| ()).await, Progress::default());
    let admin = Desk::founding(&central, SUITE).await;
    let import =
        admin.imported("key,email,tier\nold-key-1,ops@harbor.example,crm\n", &ImportOptions::default()).await;
    let undo = admin.undo(&import.done.undo.unwrap(), &progress).await.unwrap().done.undo.unwrap();
    admin.synced().await;
    let token = central.token(Role::Support).await;
    let support = Desk::joining_with(&central, token.clone()).await;
    let log = support.log(None, None).await;
    let change = log.iter().find(|entry| entry.license.is_some()).unwrap().id;

    assert_eq!(support.undo(&change.to_string(), &progress).await.unwrap_err().code, Code::Forbidden);
    // Nor does the server take it from a desk that would allow it.
    let envelope = json!({ "id": OsSource.id(), "at": central.now(), "command": Command::Undo { change } });
    let push = json!({ "cursor": { "seq": 0, "hash": "" }, "commands": [envelope] });
    let answer = central.post(Some(&token), "sync/v1/push", push).await;
    assert_eq!(answer["receipts"][0]["outcome"]["refused"]["code"], "forbidden", "{answer}");
    assert_eq!(central.verdict("old-key-1", "crm").await, "invalid_dlid");

    admin.undone(&undo).await;
    admin.synced().await;
    assert_eq!(central.verdict("old-key-1", "crm").await, "valid");
}
