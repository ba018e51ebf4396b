//! Imports and pulls that take several rounds, in which writing overlaps deciding.

use keydesk_core::{Code, access::Role, protocol};
use keydesk_desk::*;

use crate::support::*;

/// More than an import's round, and than a pull's stretch.
const ROWS: usize = 8200;

async fn found(desk: &Desk, search: &str) -> i64 {
    desk.count(&LicenseFilter { search: Some(search.into()), ..Default::default() }).await.unwrap()
}

async fn assert_holds_the_file(desk: &Desk) {
    assert_eq!(found(desk, "key-").await, ROWS as i64);
    for (search, count) in [("early.example", 3), ("named late", 3), ("second.example", 1), ("site8199", 1)] {
        assert_eq!(found(desk, search).await, count, "{search}");
    }
    assert_eq!(desk.view("key-3999").await.activations.len(), 2);
    assert!(desk.verify_history().await.unwrap().valid);
}

#[tokio::test]
async fn later_rounds_see_what_earlier_ones_wrote() {
    let row = |n: usize| match n {
        0 | 3998 => format!("key-{n},it@early.example,,crm,site{n}.example\n"),
        4001 => format!("key-{n},it@early.example,Named Late,crm,site{n}.example\n"),
        4000 => format!("key-3999,c3999@shop.example,,crm,second.example\nkey-{n},c@shop.example,,crm,\n"),
        _ => format!("key-{n},c{n}@shop.example,,crm,site{n}.example\n"),
    };
    let file = format!("key,email,name,tier,domain\n{}", (0..ROWS).map(row).collect::<String>());
    let central = Central::start().await;
    let desk = Desk::founding(&central, SUITE).await;
    let other = Desk::joining(&central, Role::Support).await;
    let report = desk.imported(&file, &ImportOptions::default()).await;
    assert_eq!((report.created, report.updated), (ROWS, 0));
    assert_holds_the_file(&desk).await;

    assert_eq!(desk.synced().await.refused, 0);
    assert_holds_the_file(&desk).await;
    // The line fails in the middle of a stretch, and what had arrived by then is kept.
    central.misbehave([Fault::None, Fault::None, Fault::DropReply, Fault::DropRequest]);
    assert_eq!(other.sync(&Progress::default()).await.unwrap_err().code, Code::Unreachable);
    assert_eq!(found(&other, "key-").await, protocol::PAGE as i64);
    other.synced().await;
    let parts = || {
        let query = "SELECT count(DISTINCT segid) FROM listing_search_idx";
        let printed =
            std::process::Command::new("sqlite3").arg(other.database()).arg(query).output().unwrap().stdout;
        String::from_utf8(printed).unwrap().trim().parse::<u32>().unwrap()
    };
    let before = parts();
    other.tidy_indexes().await.unwrap();
    assert!(parts() < before);
    assert_holds_the_file(&other).await;
    assert_holds_the_file(&Desk::joining(&central, Role::Admin).await).await;
}

#[tokio::test]
async fn a_write_that_fails_behind_the_import_undoes_all_of_it() {
    let desk = Desk::with_catalog(SUITE).await;
    let trap = "CREATE TRIGGER trap BEFORE INSERT ON queue WHEN new.seq = 3000 BEGIN SELECT raise(FAIL, 'trap'); END";
    assert!(std::process::Command::new("sqlite3").arg(desk.database()).arg(trap).status().unwrap().success());
    let rows: String = (0..4100).map(|n| format!("key-{n},c{n}@shop.example,crm\n")).collect();
    let failure =
        desk.try_import(format!("key,email,tier\n{rows}"), &ImportOptions::default()).await.unwrap_err();
    assert!(failure.message.contains("trap"), "{failure}");
    desk.sell("crm", "after@shop.example").await;
    assert_eq!(found(&desk, "shop.example").await, 1);
    assert!(desk.verify_history().await.unwrap().valid);
}
