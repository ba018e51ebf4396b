//! Other license managers' exports read right with no options. Every row is made up.

use keydesk_core::{Code, license::LicenseView};
use keydesk_desk::*;
use serde_json::Value;

use crate::support::*;

/// Each license's status, expiry, seats and customer.
const RIVALS: [(&str, &[&str]); 6] = [
    (
        "gumroad.csv",
        &[
            "active never 1 ana",
            "cancelled never 1 ben",
            "active never 3 cy",
            "cancelled never 1 dee",
            "suspended never 1 eli",
            "active 2027-11-05 3 fay",
            "expired 2026-07-10 1 gus",
        ],
    ),
    (
        "software-license-manager.csv",
        &[
            "active 2031-03-31 5 ana",
            "active 2031-06-01 1 ben",
            "suspended 2031-07-01 3 cy",
            "active never 2 dee",
            "expired 2025-01-15 1 eli",
        ],
    ),
    (
        "digital-license-manager.csv",
        &[
            "active 2031-04-30 -1 WooCommerce user 12",
            "active 2031-05-31 2 WooCommerce user 12",
            "suspended 2031-06-15 1 WooCommerce user 13",
            "active never 3 WooCommerce order 704",
            "active 2031-07-02 1 WooCommerce order 705",
        ],
    ),
    (
        "freemius.csv",
        &[
            "active 2031-03-31 5 ana",
            "active 2031-06-01 -1 ben",
            "active never 3 cy",
            "cancelled 2031-08-01 1 dee",
            "expired 2025-01-15 1 eli",
        ],
    ),
    (
        "lemon-squeezy.csv",
        &[
            "active 2031-03-31 -1 ana",
            "active never 5 ben",
            "suspended 2031-07-01 3 cy",
            "suspended 2031-08-01 2 dee",
            "expired 2025-01-15 1 eli",
        ],
    ),
    (
        "keygen.json",
        &[
            "active 2031-03-31 5 ana",
            "active 2031-06-01 3 ben",
            "active never -1 cy",
            "suspended 2031-08-01 2 dee",
            "active never 1 its own",
            "expired 2025-01-15 1 its own",
        ],
    ),
];

fn sample(name: &str) -> String {
    std::fs::read_to_string(format!("{}/../../tests/fixtures/imports/{name}", env!("CARGO_MANIFEST_DIR")))
        .unwrap()
}

async fn read(desk: &Desk) -> Vec<String> {
    let mut lines = Vec::new();
    for view in desk.views(LicenseFilter::default()).await.iter().rev() {
        let LicenseView { status, expires_at, max_activations, .. } = view;
        let label = desk.customer(&view.customer_id.to_string()).await.unwrap().label;
        let who = view.email.as_ref().map_or(label, |email| email.to_string().replace("@example.com", ""));
        let who = if who == format!("Keygen license {}", view.id) { "its own" } else { &who };
        let expiry = expires_at.map_or("never".to_owned(), |end| end.date_naive().to_string());
        lines.push(format!("{status} {expiry} {} {who}", max_activations.0));
    }
    sorted(lines)
}

fn sorted(lines: impl IntoIterator<Item = impl ToString>) -> Vec<String> {
    let mut lines = Vec::from_iter(lines.into_iter().map(|line| line.to_string()));
    lines.sort();
    lines
}

async fn imported(file: impl AsRef<[u8]>) -> (Desk, ImportReport) {
    let desk = Desk::with_catalog(SUITE).await;
    desk.set_time(at("2026-12-21"));
    let report = desk.imported(file, &ImportOptions::default()).await;
    (desk, report)
}

/// With only the columns that `pick` gives, in its order.
fn with_columns(file: &str, pick: impl FnOnce(&mut Vec<(usize, String)>)) -> Vec<u8> {
    let rows = Vec::from_iter(
        csv::ReaderBuilder::new()
            .has_headers(false)
            .from_reader(file.as_bytes())
            .into_records()
            .map(Result::unwrap),
    );
    let mut columns = Vec::from_iter(rows[0].iter().map(str::to_owned).enumerate());
    pick(&mut columns);
    let mut out = csv::Writer::from_writer(Vec::new());
    rows.iter().for_each(|row| out.write_record(columns.iter().map(|(place, _)| &row[*place])).unwrap());
    out.into_inner().unwrap()
}

#[tokio::test]
async fn each_sample_reads_right_and_its_keys_get_their_verdicts() {
    let central = Central::start().await;
    central.set_time(at("2026-12-21"));
    let synced = Desk::founding(&central, SUITE).await;
    synced.set_time(at("2026-12-21"));
    for (name, expected) in RIVALS {
        let (desk, report) = imported(sample(name)).await;
        assert_eq!(read(&desk).await, sorted(expected), "{name}");
        assert!(
            report.warnings.iter().all(|warning| warning.message.contains("passed over")),
            "{name}: {:?}",
            report.warnings
        );
        assert_eq!(
            desk.imported(sample(name), &ImportOptions::default()).await.unchanged,
            expected.len(),
            "{name}"
        );
        synced.imported(sample(name), &ImportOptions::default()).await;
    }
    assert_eq!(synced.synced().await.refused, 0);
    for view in synced.views(LicenseFilter::default()).await {
        assert_eq!(
            central.verdict(&view.key, "base").await,
            view.status.to_string().replace("active", "valid")
        );
    }
}

#[tokio::test]
async fn columns_may_move_and_those_that_decide_nothing_may_be_absent() {
    for (seed, (name, expected)) in (0..).zip(&RIVALS[..5]) {
        let file = sample(name);
        let unused = imported(&file).await.1.unused_columns;
        let moved = with_columns(&file, |columns| fastrand::Rng::with_seed(seed).shuffle(columns));
        let bare = with_columns(&file, |columns| columns.retain(|(_, header)| !unused.contains(header)));
        for variant in [moved, bare] {
            assert_eq!(read(&imported(variant).await.0).await, sorted(*expected), "{name}");
        }
    }
}

#[tokio::test]
async fn a_gumroad_subscription_is_what_its_charges_come_to_in_any_order() {
    let header = "License Key,Item Name,Purchase Email,Giftee Email,Purchase Date,Recurrence,Recurring Charge?,Fully Refunded?,Quantity";
    let mut rows = [
        "a,POS,ana@example.com,,2026-01-31,quarterly,0,0,1",
        "a,POS,ana@example.com,,2026-10-31,quarterly,1,0,1",
        "b,CRM,ben@example.com,,2025-12-01,yearly,0,0,1",
        "b,CRM,ben@example.com,,2026-12-01,yearly,1,1,1",
        "c,CRM,cy@example.com,,2026-12-01,biannually,0,true,1",
        "d,CRM,dee@example.com,,2026-01-05,every_two_years,0,0,1",
        "d,ERP,dee@example.com,,2026-03-05,every_two_years,1,0,4",
        "e,CRM,giver@example.com,eli@example.com,2026-01-05,,0,false,2",
    ];
    let expected = [
        "active 2027-01-31 3 ana",
        "expired 2026-12-01 1 ben",
        "cancelled 2026-12-01 1 cy",
        "active 2028-03-05 4 dee",
        "active never 2 eli",
    ];
    for seed in 0..4 {
        fastrand::Rng::with_seed(seed).shuffle(&mut rows);
        let (desk, report) = imported(format!("{header}\n{}", rows.join("\n"))).await;
        assert_eq!((report.created, read(&desk).await), (5, sorted(expected)));
        assert_eq!(desk.view("d").await.tier.as_str(), "erp");
    }
    let (_, report) = imported(sample("gumroad.csv")).await;
    assert_eq!(Vec::from_iter(report.warnings.iter().map(|warning| warning.rows.clone())), [[11], [10]]);
}

#[tokio::test]
async fn keygens_pages_join_in_any_order_and_say_what_is_missing() {
    let mut pages: Vec<Value> = serde_json::from_str(&sample("keygen.json")).unwrap();
    let first = pages[0]["data"][0].clone();
    pages.push(pages[0].clone());
    pages.reverse();
    let in_a_row =
        Vec::from_iter(pages.iter().map(|page| format!("{page:#}").replace("\"owner\"", "\"user\"")));
    let (desk, report) = imported(in_a_row.join("\n")).await;
    assert_eq!((read(&desk).await, report.notes), (sorted(RIVALS[5].1), Vec::new()));
    let view = desk.view(first["attributes"]["key"].as_str().unwrap()).await;
    assert_eq!((view.id.to_string(), view.activations.len()), (first["id"].as_str().unwrap().to_owned(), 2));

    let without = |kind: &str| {
        Value::from_iter(pages.iter().filter(|page| page["data"][0]["type"] != kind).cloned()).to_string()
    };
    assert!(imported(without("machines")).await.1.notes[0].contains("lacks 2 machines"));
    assert!(imported(without("users")).await.1.notes[0].contains("the owner of 4 licenses"));
    let options = ImportOptions::default();
    assert_eq!(
        desk.try_import(without("policies"), &options).await.unwrap().errors[0].code,
        Code::UnknownTier
    );
    for (file, words) in [
        (without("licenses"), "hold no license"),
        (sample("keygen.json")[..3000].to_owned(), "not whole pages"),
        (format!(r#"{} {{"errors": [{{"detail": "Throttled"}}]}}"#, in_a_row[0]), "Throttled"),
    ] {
        assert!(desk.try_import(file, &options).await.unwrap_err().message.contains(words), "{words}");
    }
}

#[tokio::test]
async fn an_unused_column_that_may_matter_is_warned_of_until_it_is_decided() {
    let file = "Key,Email,Tier,Refunded?,isActive,Support ends,Max. installs,Bank,Blocked\n\
                a,ana@example.com,crm,no,yes,2031-01-31,\"1,000\",Made Up,\n\
                b,ben@example.com,crm,yes,yes,2031-01-31,,Made Up,\n\
                c,cy@example.com,crm,no,no,2031-01-31,2,Made Up,";
    let (desk, report) = imported(file).await;
    let doubts = report.warnings.iter().filter_map(|warning| {
        Some((warning.message.strip_prefix("The column ")?.split(',').next()?, warning.count))
    });
    assert_eq!(
        Vec::from_iter(doubts),
        [
            ("\"Refunded?\" looks like a refund", 3),
            ("\"isActive\" looks like a status", 3),
            ("\"Support ends\" looks like an expiry", 3),
            ("\"Max. installs\" looks like a limit", 2),
        ]
    );

    let choices = [
        ("Refunded?", Some(Field::Cancelled)),
        ("isActive", Some(Field::Enabled)),
        ("Support ends", None),
        ("Max. installs", Some(Field::Seats)),
    ];
    let columns = choices.map(|(header, field)| ColumnChoice { header: header.into(), field }).into();
    let report = desk.imported(file, &ImportOptions { columns, ..Default::default() }).await;
    assert_eq!(
        (report.warnings.len(), read(&desk).await),
        (
            0,
            sorted(["active 2027-12-21 1000 ana", "cancelled 2027-12-21 1 ben", "suspended 2027-12-21 2 cy"])
        )
    );
}

#[tokio::test]
async fn a_stripe_subscription_is_kept_on_one_license_and_exported() {
    let header = "key,email,tier,expires,subscription_id";
    let (desk, report) = imported(format!(
        "{header}\na,ana@example.com,crm,2031-01-31,sub_MadeUp\nb,ben@example.com,crm,2031-01-31,I-MADEUP"
    ))
    .await;
    assert!(report.warnings[0].rows == [3] && report.warnings[0].message.contains("not one of Stripe's"));
    assert_eq!(desk.found("sub_MadeUp").await.len(), 1);
    let second = desk
        .try_import(
            format!("{header}\nc,cy@example.com,crm,2031-01-31,sub_MadeUp"),
            &ImportOptions::default(),
        )
        .await;
    assert!(second.unwrap().errors[0].message.contains("Another license has this subscription"));

    desk.export(
        &Subject::Licenses { filter: LicenseFilter::default() },
        &desk.file("out.csv"),
        &Progress::default(),
    )
    .await
    .unwrap();
    assert_eq!(
        imported(std::fs::read(desk.file("out.csv")).unwrap()).await.0.found("sub_MadeUp").await.len(),
        1
    );
}
