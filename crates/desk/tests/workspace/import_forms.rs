//! Files as people save them read like clean ones, or are refused by name.

use std::io::Write;

use keydesk_core::{Code, Result};
use keydesk_desk::*;
use rust_xlsxwriter::{ExcelDateTime, Format, Workbook};

use crate::support::*;

const CLEAN: &str = "key,email,name,tier,expires,domains\n007,a@cafe.example,Café Crème,crm,2031-03-31,cafe.example\nkey-2,b@b.example,B,pos,never,\n";
const READ: [&str; 2] = [
    "007 | Café Crème a@cafe.example | crm active | 2031-03-31 | 1: cafe.example",
    "key-2 | B b@b.example | pos active | never | 3: none",
];

async fn lines_of(bytes: impl AsRef<[u8]>) -> Vec<String> {
    let desk = Desk::with_catalog(SUITE).await;
    desk.imported(bytes, &ImportOptions::default()).await;
    desk.lines().await
}

/// The expiry of each row, or its refusal.
async fn expiries(cells: &[&str], date_order: Option<DateOrder>) -> Result<Vec<String>> {
    let desk = Desk::with_catalog(SUITE).await;
    let rows: String =
        cells.iter().enumerate().map(|(n, cell)| format!("key-{n}\ta@a.example\tcrm\t{cell}\n")).collect();
    let report = desk
        .try_import(
            format!("key\temail\ttier\tvalid until\n{rows}"),
            &ImportOptions { date_order, skip_bad: true, ..Default::default() },
        )
        .await?;
    let mut found: Vec<String> =
        desk.lines().await.iter().map(|line| line.split(" | ").nth(3).unwrap().to_owned()).collect();
    report.errors.iter().for_each(|error| found.insert(error.row - 2, error.code.to_string()));
    Ok(found)
}

#[tokio::test]
async fn encodings_delimiters_line_ends_and_clutter() {
    let utf16 =
        |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect::<Vec<u8>>();
    let texts = [
        format!("\u{feff}{}", CLEAN.replace('\n', "\r\n")),
        CLEAN.replace('\n', "\r"),
        CLEAN.trim_end().to_owned(),
        format!("sep=;\n{}", CLEAN.replace(',', ";")),
        CLEAN.replace(',', "\t"),
        CLEAN.replace(',', " , ").replace("Café Crème", "\"Café Crème\""),
        format!("Licences, as of March\n\n,,,,,\n{}\n\n,,,,,\n\u{1a}", CLEAN.replace('\n', ",,\n\n")),
        CLEAN
            .replace(
                "key,email,name,tier,expires,domains",
                " LICENCE KEY ,E-Mail,Customer,Plan,Valid_Until (UTC),Sites",
            )
            .replace(",crm,", ",CRM\u{a0},"),
        CLEAN
            .replace("007", "=\"007\"")
            .replace("a@cafe.example", "Café <a@cafe.example>")
            .replace("never,", "Lifetime,n/a"),
        CLEAN.replace("key-2", &format!("{}\nkey-2", CLEAN.lines().next().unwrap())),
    ];
    let encoded = [
        utf16(&format!("\u{feff}{}", CLEAN.replace(',', "\t")), u16::to_le_bytes),
        utf16(&format!("\u{feff}{CLEAN}"), u16::to_be_bytes),
        utf16(CLEAN, u16::to_le_bytes),
        CLEAN.chars().map(|c| c as u8).collect(),
        // The first accent comes long after what a quick look at the start would see.
        format!("{}{CLEAN}", "\n".repeat(100_000)).chars().map(|c| c as u8).collect(),
    ];
    for (n, bytes) in texts.map(String::into_bytes).into_iter().chain(encoded).enumerate() {
        assert_eq!(lines_of(bytes).await, READ, "form {n}");
    }
}

#[tokio::test]
async fn a_workbook_with_a_title_real_dates_and_other_sheets() {
    let mut book = Workbook::new();
    book.add_worksheet().set_name("Read me").unwrap().write(0, 0, "Licences are on the next sheet").unwrap();
    let sheet = book.add_worksheet().set_name("2031").unwrap();
    sheet.write(0, 1, "Customer licences").unwrap();
    for (row, line) in (2..).step_by(2).zip(CLEAN.lines()) {
        sheet.write_row(row, 1, line.split(',')).unwrap();
    }
    sheet
        .write_with_format(
            4,
            5,
            ExcelDateTime::from_ymd(2031, 3, 31).unwrap(),
            &Format::new().set_num_format("mm/dd/yy"),
        )
        .unwrap();
    assert_eq!(lines_of(book.save_to_buffer().unwrap()).await, READ);

    let sheet = book.worksheet_from_index(1).unwrap();
    sheet.write(4, 1, 1.23e31).unwrap().write(6, 1, 41_277_310).unwrap();
    let report = Desk::with_catalog(SUITE)
        .await
        .try_import(book.save_to_buffer().unwrap(), &ImportOptions::default())
        .await
        .unwrap();
    assert_eq!((report.created, report.errors[0].row), (1, 5));
    assert!(report.errors[0].message.contains("Excel has turned the key into the number 1.23E+31"));
    assert!(
        report.notes[0].contains("Read me") && report.notes[1].contains("leading zeros"),
        "{:?}",
        report.notes
    );
}

#[tokio::test]
async fn dates_in_every_form() {
    let days = [
        "2031-03-31",
        "2031/3/31",
        "20310331",
        "20310331235960",
        "31.03.2031",
        "31/3/31",
        "31-03-2031",
        "31 March 2031",
        "March 31st, 2031",
        "31-Mar-31",
        "Monday, 31 Mar 2031",
        "31. März 2031",
        "31 de marzo de 2031",
        "47938",
        "1932767999",
        "1932767999000",
        "2031-03-31T23:59:59Z",
        "2031-04-01T01:59:59.5+02:00",
        "Mon, 31 Mar 2031 23:59:59 GMT",
        "31/03/2031 11:59:59 PM",
        "2031-03-31 18:59:59 -0500",
    ];
    assert_eq!(expiries(&days, None).await.unwrap(), vec!["2031-03-31"; days.len()]);
    assert_eq!(
        expiries(&["Never", "LIFETIME", "9999-12-31", "0", "253402300799"], None).await.unwrap(),
        ["never"; 5]
    );
    assert_eq!(
        expiries(&["2031-03-31 08:30", "47938.5"], None).await.unwrap(),
        ["2031-03-31 08:30 UTC", "2031-03-31 12:00 UTC"]
    );
    let refused = [
        "2031-02-30",
        "2031",
        "March 2031",
        "31-03-31",
        "soon",
        "13/13/2031",
        "2031-03-31 08:30 EST",
        "365",
        "-5",
        "1 jui 2031",
        "1900-01-01",
    ];
    assert_eq!(expiries(&refused, None).await.unwrap(), vec!["invalid_date"; refused.len()]);
}

#[tokio::test]
async fn date_order_is_settled_by_the_column_or_by_the_user_and_never_guessed() {
    assert_eq!(expiries(&["04/05/2031", "03/31/2031"], None).await.unwrap(), ["2031-04-05", "2031-03-31"]);
    assert_eq!(expiries(&["05/05/2031"], None).await.unwrap(), ["2031-05-05"]);
    for (unsettled, words) in [
        (["04.05.2031", "2031-03-31"], "\"04.05.2031\" (row 2) could"),
        (["31/03/2031", "03/31/2031"], "(row 2) and the month first"),
    ] {
        let question = expiries(&unsettled, None).await.unwrap_err();
        assert!(
            question.field.as_deref() == Some("date_order") && question.message.contains(words),
            "{question}"
        );
    }
    assert_eq!(expiries(&["04/05/2031"], Some(DateOrder::Dmy)).await.unwrap(), ["2031-05-04"]);
    assert_eq!(
        expiries(&["04/05/2031", "31/03/2031", "03/31/2031"], Some(DateOrder::Mdy)).await.unwrap(),
        ["2031-04-05", "invalid_date", "2031-03-31"]
    );

    let desk = Desk::with_catalog(SUITE).await;
    desk.imported("key,email,tier,issued,expires\nk,a@a.example,crm,01/31/2026,04/05/2031\nl,a@a.example,crm,02/03/2026,31/05/2031", &ImportOptions::default()).await;
    assert_eq!(
        (desk.view("l").await.issued_at, desk.view("k").await.expires_at),
        (at("2026-02-03T00:00:00Z"), Some(at("2031-05-04")))
    );
}

#[tokio::test]
async fn each_refused_row_names_its_column_and_cause() {
    let rows = [
        ("1.23E+31,a@a.example,crm,active,never,,,", "key", "Excel has turned the key"),
        ("\"1,23457E+15\",a@a.example,crm,active,never,,,", "key", "Excel has turned the key"),
        ("#REF!,a@a.example,crm,active,never,,,", "key", "spreadsheet error"),
        ("5f1c••••••••4f50,a@a.example,crm,active,never,,,", "key", "masked"),
        (",a@a.example,crm,active,never,,,", "key", "blank"),
        ("k1,,crm,active,never,,,", "email", "blank"),
        ("k2,a@a.example; b@b.example,crm,active,never,,,", "email", "not an email"),
        ("k3,a@a.example,gold,active,never,,,", "tier", "no tier \"gold\""),
        ("k4,a@a.example,,active,never,,,", "tier", "blank"),
        ("k5,a@a.example,crm,inactive,never,,,", "status", "not certain"),
        ("k6,a@a.example,crm,expired,,,,", "expires", "no expiry date"),
        ("k7,a@a.example,crm,active,never,0,,", "seats", "-1 for unlimited"),
        ("k8,a@a.example,crm,active,never,1.000,,", "seats", "whole number"),
        ("k9,a@a.example,crm,active,never,,my shop,", "sites", "not a domain"),
        ("k10,a@a.example,crm,active,never,,,hmr", "add_ons", "Did you mean \"hrm\""),
        ("k11,a@a.example,crm,active,never,,a.example,b.example,hrm", "", "9 cells and the header 8"),
        ("k12,a@a.example,crm,act", "", "ends after 4 of 8"),
        ("k13,a@a.example,crm,active,never,,b\u{fffd}cher.example,", "sites", "damaged"),
    ];
    let desk = Desk::with_catalog(SUITE).await;
    let file = format!(
        "key,email,tier,status,expires,seats,sites,add_ons\n{}\n12345678e9,a@a.example,crm,active,never,3.0",
        rows.map(|(row, ..)| row).join("\n")
    );
    let report = desk.try_import(file, &ImportOptions::default()).await.unwrap();
    assert_eq!((report.created, report.refused), (1, rows.len()));
    for (error, (row, column, words)) in report.errors.iter().zip(rows) {
        assert!(
            error.column.as_deref().unwrap_or_default() == column && error.message.contains(words),
            "{row}: {error:?}"
        );
    }
}

#[tokio::test]
async fn what_is_no_table_or_past_a_limit_is_refused_whole() {
    let desk = Desk::with_catalog(SUITE).await;
    let mut bomb = zip::ZipWriter::new(std::io::Cursor::new(Vec::new()));
    bomb.start_file("xl/worksheets/sheet1.xml", zip::write::SimpleFileOptions::default()).unwrap();
    bomb.write_all(b"<worksheet/>").unwrap();
    let mut bomb = bomb.finish().unwrap().into_inner();
    let directory = bomb.windows(4).position(|mark| mark == b"PK\x01\x02").unwrap();
    bomb[directory + 24..directory + 28].copy_from_slice(&(3_u32 << 29).to_le_bytes());
    for (bytes, words) in [
        (Vec::new(), "empty"),
        (b"007,a@a.example,crm\n".to_vec(), "No column is named like the license key"),
        (CLEAN.replace("Café", "\"Café").into_bytes(), "after line 1 is never closed"),
        (format!("{CLEAN}\"{}", "x".repeat(2 << 20)).into_bytes(), "over 1 MiB"),
        (format!("key,email,tier\n{}x", ",".repeat(600)).into_bytes(), "500 columns"),
        (format!("key,email,tier{}\nk,a@a.example,crm", ",x".repeat(498)).into_bytes(), "500 columns"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR\0".to_vec(), "not a text file"),
        (b"\xd0\xcf\x11\xe0 an old workbook".to_vec(), ".xls"),
        (b"PK\x03\x04 cut short".to_vec(), "not a whole XLSX"),
        (bomb, "1 GiB unzipped"),
        (br#"{"licenses": [{"key": "k""#.to_vec(), "not Keydesk's JSON"),
        (br#"{"keydesk_export": 2, "licenses": []}"#.to_vec(), "newer Keydesk"),
    ] {
        let message = desk.try_import(bytes, &ImportOptions::default()).await.unwrap_err().message;
        assert!(message.contains(words), "{words}: {message}");
    }
    let too_many = desk
        .try_import(format!("key\n{}", "k\n".repeat(2_000_001)), &ImportOptions::default())
        .await
        .unwrap_err();
    assert!(too_many.code == Code::TooLarge && too_many.message.contains("2,000,000 rows"));
    std::fs::File::create(desk.file("huge")).unwrap().set_len((1 << 30) + 1).unwrap();
    assert!(
        desk.survey_import(&desk.file("huge"), &ImportOptions::default())
            .await
            .unwrap_err()
            .message
            .contains("over 1 GiB")
    );
    assert!(desk.lines().await.is_empty());
}

#[tokio::test]
async fn units_totals_and_no_break_spaces_read_like_a_clean_file() {
    let (header, rows) = CLEAN.split_once('\n').unwrap();
    for (units, totals) in [(",,,,(date),-", "Total,,,,,1"), ("[text],,,,,", ",,Grand total:,2,,")] {
        let desk = Desk::with_catalog(SUITE).await;
        let file = format!("{header}\n{units}\n{}{totals}\n", rows.replace("Café Crème", "Café\u{a0}Crème"));
        let report = desk.imported(file, &ImportOptions::default()).await;
        assert_eq!(desk.lines().await, READ);
        assert_eq!(Vec::from_iter(report.warnings.iter().map(|warning| warning.rows.clone())), [[5], [2]]);
    }
    let desk = Desk::with_catalog(SUITE).await;
    let named_total = format!("{header}\n,a@total.example,Total,crm,never,\n");
    assert_eq!(desk.try_import(named_total, &ImportOptions::default()).await.unwrap().refused, 1);
}

#[tokio::test]
async fn spaces_part_fingerprints_unless_the_line_is_marked() {
    let desk = Desk::with_catalog(SUITE).await;
    desk.imported(
        "key,email,tier,machines\nk,a@a.example,crm,\"aaaa1111 bbbb2222\nmachine:Front desk, left\"",
        &ImportOptions::default(),
    )
    .await;
    let machines =
        desk.view("k").await.activations.into_iter().map(|one| one.fingerprint.unwrap().to_string());
    assert_eq!(Vec::from_iter(machines), ["aaaa1111", "bbbb2222", "Front desk, left"]);
}

#[tokio::test]
async fn a_workbooks_iso_date_at_midnight_lasts_through_its_day() {
    let text = |cell: &str| format!(r#"<c t="inlineStr"><is><t>{cell}</t></is></c>"#);
    let (header, row) = (
        ["key", "email", "tier", "expires"].map(text).concat(),
        ["k", "a@a.example", "crm"].map(text).concat(),
    );
    let sheet = format!(
        r#"<worksheet><sheetData><row>{header}</row><row>{row}<c t="d"><v>2031-03-31T00:00:00.000</v></c></row></sheetData></worksheet>"#
    );
    let mut blank =
        zip::ZipArchive::new(std::io::Cursor::new(Workbook::new().save_to_buffer().unwrap())).unwrap();
    let mut book = zip::ZipWriter::new(std::io::Cursor::new(Vec::new()));
    let name = "xl/worksheets/sheet1.xml";
    let replaced = blank.index_for_name(name);
    for index in (0..blank.len()).filter(|index| Some(*index) != replaced) {
        book.raw_copy_file(blank.by_index(index).unwrap()).unwrap();
    }
    book.start_file(name, zip::write::SimpleFileOptions::default()).unwrap();
    book.write_all(sheet.as_bytes()).unwrap();
    assert_eq!(
        lines_of(book.finish().unwrap().into_inner()).await,
        ["k | a@a.example | crm active | 2031-03-31 | 1: none"]
    );
}
