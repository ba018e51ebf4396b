use std::fs;

use chrono::TimeDelta;
use fastrand::Rng;
use keydesk_core::{
    Code,
    catalog::CatalogEdit,
    license::{
        IssueRequest,
        LicenseAction::{self, *},
        Terms,
    },
};
use keydesk_desk::*;

use crate::support::*;

const TEXTS: [&str; 16] = [
    "=1+1",
    "+1",
    "-",
    "@home",
    "'=x",
    "''",
    "a,b;c|d",
    "say \"hi\"",
    "=\"007\"",
    "Mühle 東京 🔑",
    "007",
    "1e5",
    "n/a",
    "_x000D_",
    "<b>&amp;",
    "machine:x y",
];
const TIERS: [&str; 8] = ["crm", "pos", "enterprise", "team", "business", "trial", "community", "perpetual"];

async fn vendor() -> Desk {
    let desk = Desk::with_catalog(SELF_HOSTED).await;
    desk.edit_catalog(&CatalogEdit::File { text: SUITE.into(), prune: false }).await.unwrap();
    desk
}

async fn random_licenses(desk: &Desk, rng: &mut Rng) {
    desk.imported("key,user_id,tier\nno-email,12,crm", &ImportOptions::default()).await;
    for n in 0..12 {
        let text = |rng: &mut Rng| rng.choice(TEXTS).unwrap().to_owned();
        let maybe = |rng: &mut Rng, choices: &[&str]| {
            choices.get(rng.usize(..=choices.len())).map(|choice| (*choice).to_owned())
        };
        desk.set_time(start() - TimeDelta::minutes(rng.i64(..600_000).rem_euclid(600_000)));
        let request = IssueRequest {
            tier: rng.choice(TIERS).unwrap().into(),
            email: format!("{}@c{}.example", rng.choice(["a", "+b", "O'Neil"]).unwrap(), rng.u8(..3)),
            name: rng.bool().then(|| text(rng)),
            key: rng.bool().then(|| format!("{}-{n}", text(rng))),
            expires: maybe(rng, &["never", "2027-01-31", "2027-05-04T10:30:00Z"]),
            max_activations: rng.choice([None, None, Some(-1), Some(1), Some(3)]).unwrap(),
            allowed_ips: maybe(rng, &["203.0.113.0/24", "2001:db8::1"]).into_iter().collect(),
            notes: rng.bool().then(|| format!("{}\n\t{}", text(rng), text(rng))),
            ..Default::default()
        };
        let id = desk.issue(&request).await.unwrap().license.id.to_string();
        for _ in 0..rng.u8(..9) {
            let (code, value) = rng
                .choice([
                    ("hrm", None),
                    ("sso", Some("false")),
                    ("users", Some("-1")),
                    ("beta", Some("true")),
                ])
                .unwrap();
            let actions = [
                LicenseAction::AddOn {
                    code: code.into(),
                    value: value.map(Into::into),
                    expires: maybe(rng, &["2026-06-30", "2030-01-02T03:04:05Z"]),
                },
                activate(
                    rng.choice([
                        "a.example",
                        "www.www.b.example",
                        "bücher.example",
                        "localhost",
                        "intranet",
                        "2001:db8::2",
                    ])
                    .unwrap(),
                ),
                Activate { domain: None, fingerprint: Some(text(rng)) },
                change_to(rng.choice(TIERS).unwrap()),
                SetTerms(Terms {
                    grace_days: Some("0".into()),
                    allowed_domains: Some(vec!["*.a.example".into(), "*".into()]),
                    ..Default::default()
                }),
                rng.choice([Renew, Renew, Suspend, Cancel, Revoke]).unwrap(),
            ];
            // Some are refused, as a trial's renewal is.
            desk.act(&id, &[rng.choice(actions).unwrap()], None).await.ok();
        }
    }
    desk.set_time(start());
}

#[tokio::test]
async fn an_export_imports_as_the_same_licenses_in_every_format() {
    let (all, progress, options) = (
        Subject::Licenses { filter: LicenseFilter::default() },
        Progress::default(),
        ImportOptions::default(),
    );
    for seed in 0..12 {
        let source = vendor().await;
        random_licenses(&source, &mut Rng::with_seed(seed)).await;
        let exported = async |desk: &Desk, format: &str| {
            assert_eq!(
                desk.export(&all, &desk.file(&format!("out.{format}")), &progress).await.unwrap().rows,
                13
            );
            fs::read(desk.file(&format!("out.{format}"))).unwrap()
        };
        for format in ["csv", "xlsx", "json"] {
            let (file, target) = (exported(&source, format).await, vendor().await);
            target.imported(&file, &options).await;
            for (got, mut wanted) in target.snapshot().await.iter().zip(source.snapshot().await) {
                // A file does not say since when a license is suspended.
                if let Some(since) = wanted.pointer_mut("/suspensions/0/since") {
                    *since = serde_json::json!(*target.now.lock().unwrap());
                }
                assert_eq!(*got, wanted, "seed {seed}, {format}");
            }
            // The JSON also holds what no list shows, like the day of the month that renewals aim for.
            assert!(
                exported(&target, "json").await == exported(&source, "json").await,
                "seed {seed}, {format}"
            );
            assert_eq!(source.imported(&file, &options).await.unchanged, 13, "seed {seed}, {format}");
        }
    }
}

#[tokio::test]
async fn no_exported_cell_starts_like_a_formula() {
    let desk = vendor().await;
    random_licenses(&desk, &mut Rng::with_seed(1)).await;
    let key = desk
        .issue(&IssueRequest {
            tier: "restaurant".into(),
            email: "a@b.example".into(),
            name: Some("=HYPERLINK(1)".into()),
            ..Default::default()
        })
        .await
        .unwrap()
        .license
        .key;
    desk.act(&key, &[Suspend], Some("@SUM(1)")).await.unwrap();
    let filter = LicenseFilter { tier: Some("restaurant".into()), ..Default::default() };
    for (subject, rows) in [
        (Subject::Licenses { filter }, 1),
        (Subject::History { search: None }, desk.log(None, None).await.len()),
    ] {
        assert_eq!(
            desk.export(&subject, &desk.file("out.csv"), &Progress::default()).await.unwrap().rows,
            rows
        );
        let records: Vec<_> =
            csv::Reader::from_path(desk.file("out.csv")).unwrap().records().flatten().collect();
        let cells: Vec<&str> = records.iter().flatten().collect();
        assert!(
            cells.contains(&"'=HYPERLINK(1)")
                && !cells.iter().any(|cell| cell.starts_with(['=', '+', '-', '@']))
        );
        assert_eq!(
            desk.export(&subject, &desk.file("out.pdf"), &Progress::default()).await.unwrap_err().code,
            Code::InvalidInput
        );
    }
}

#[tokio::test]
async fn exports_suit_excel_and_keep_many_machines_and_the_31st() {
    let (source, options) = (Desk::with_catalog(SUITE).await, ImportOptions::default());
    let machines = Vec::from_iter((0..1200).map(|n| format!("{n:064}"))).join(" ");
    let rows = format!(
        "a,a@a.example,Jörg,crm,2031-01-31,2031-02-28,{machines}\nb,b@b.example,,crm,2031-01-15,2031-02-28,"
    );
    source.imported(format!("key,email,name,tier,issued,expires,machines\n{rows}"), &options).await;
    for format in ["csv", "xlsx"] {
        let (file, target) = (source.file(&format!("out.{format}")), Desk::with_catalog(SUITE).await);
        source
            .export(&Subject::Licenses { filter: LicenseFilter::default() }, &file, &Progress::default())
            .await
            .unwrap();
        assert_eq!(target.imported(fs::read(file).unwrap(), &options).await.created, 2);
        assert_eq!(target.snapshot().await, source.snapshot().await, "{format}");
        // 2032 is a leap year.
        for (key, renewed) in [("a", "2032-02-29"), ("b", "2032-02-28")] {
            target.change(key, Renew).await;
            assert_eq!(target.view(key).await.expires_at, Some(at(renewed)), "{format}");
        }
    }
    assert!(fs::read_to_string(source.file("out.csv")).unwrap().starts_with("\u{feff}key,"));
}
