use keydesk_core::{
    history::{Difference, FieldKind},
    license::LicenseAction::*,
};
use keydesk_desk::*;

use crate::support::*;

/// Three confirmed entries on the license, then two pending ones.
async fn busy_desk(central: &Central) -> (Desk, String) {
    let desk = Desk::founding(central, SUITE).await;
    let key = desk.sell("crm", "ops@harbor.example").await;
    desk.act(&key, &[Suspend], Some("Invoice 100% overdue")).await.unwrap();
    desk.change(&key, Resume).await;
    desk.synced().await;
    desk.change(&key, change_to("pos")).await;
    desk.change(&key, add_on("hrm")).await;
    (desk, key)
}

#[tokio::test]
async fn the_timeline_pages_from_pending_changes_into_confirmed_ones() {
    let central = Central::start().await;
    let (desk, key) = busy_desk(&central).await;
    for limit in 1..=6 {
        let (mut query, mut lines) =
            (HistoryQuery { license: Some(key.clone()), limit, ..Default::default() }, Vec::new());
        loop {
            let page = desk.history(&query).await.unwrap();
            lines.extend(page.entries.into_iter().map(|entry| (entry.summary, entry.pending)));
            query.after = page.next;
            if query.after.is_none() {
                break;
            }
        }
        let expected = [
            ("Added add-on hrm", true),
            ("Changed tier from CRM to POS", true),
            ("Resumed", false),
            ("Suspended", false),
            ("Issued a license on CRM", false),
        ];
        assert_eq!(lines, expected.map(|(summary, pending)| (summary.to_owned(), pending)), "{limit} a page");
    }
    let differences = &desk.log(Some(&key), Some("tier")).await[0].differences;
    assert_eq!(
        *differences,
        [Difference { field: "Tier".into(), from: "crm".into(), to: "pos".into(), kind: FieldKind::Tier }]
    );
    for (search, count) in [("100% OVERDUE", 1), ("1_0", 0), ("harbor", 5), (&key, 5), ("catalog", 1)] {
        assert_eq!(desk.log(None, Some(search)).await.len(), count, "{search}");
    }
}

#[tokio::test]
async fn verification_catches_an_entry_that_was_edited_or_removed() {
    for (meddling, entry) in [
        ("UPDATE log SET body = CAST(replace(body, 'overdue', 'paid') AS BLOB) WHERE seq = 6", 6),
        ("DELETE FROM log WHERE seq = 5", 5),
        ("DELETE FROM log WHERE seq = 7", 7),
        ("UPDATE queue SET body = CAST(replace(body, 'admin', 'someone') AS BLOB) WHERE seq = 1", 8),
        ("DELETE FROM queue WHERE seq = 2", 9),
    ] {
        let central = Central::start().await;
        let (desk, _) = busy_desk(&central).await;
        assert!(desk.verify_history().await.unwrap().valid);
        sqlite3(&desk.database(), meddling);
        let verification = desk.verify_history().await.unwrap();
        assert!(
            !verification.valid && verification.message.starts_with(&format!("Entry {entry} of 9")),
            "{verification:?}"
        );
    }
}

#[tokio::test]
async fn a_change_its_audit_entry_and_its_outbox_entry_are_one_transaction() {
    let desk = Desk::with_catalog(SUITE).await;
    let key = desk.sell("crm", "ops@harbor.example").await;
    let before = desk.snapshot().await;
    sqlite3(
        &desk.database(),
        "CREATE TRIGGER broken BEFORE INSERT ON queue BEGIN SELECT RAISE(ABORT, 'no'); END",
    );
    desk.act(&key, &[change_to("pos")], None).await.unwrap_err();
    assert_eq!(desk.snapshot().await, before);
}

#[tokio::test(flavor = "multi_thread")]
async fn two_programs_can_write_to_one_workspace_at_once() {
    let desk = Desk::with_catalog(SUITE).await;
    let key = desk.sell("crm", "ops@harbor.example").await;
    let other = desk.home.open().await.unwrap();
    let extend = async |workspace: &Workspace| {
        for _ in 0..20 {
            workspace.act(&key, &[Extend { days: 1 }], None).await.unwrap();
        }
    };
    tokio::join!(extend(&desk), extend(&other));
    assert_eq!(desk.view(&key).await.expires_at, Some(at("2028-02-24")));
    assert!(desk.verify_history().await.unwrap().valid);
}
