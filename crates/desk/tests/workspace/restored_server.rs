use std::sync::{
    Arc,
    atomic::{AtomicUsize, Ordering},
};

use keydesk_core::{access::Role, license::LicenseAction::*};
use keydesk_desk::*;
use serde_json::{Value, json};

use crate::support::*;

on_both_databases![
    lost_changes_return_in_order_under_their_authors_whoever_retries_first,
    an_order_that_is_sent_again_after_a_restore_gives_the_first_license,
];

#[tokio::test]
async fn desks_notice_a_restored_server_and_put_back_what_it_lost_once() {
    let mut central = Central::start().await;
    let admin = Desk::founding(&central, SUITE).await;
    let [kept, leaked] = [admin.sell("crm", "a@one.example").await, admin.sell("crm", "b@two.example").await];
    admin.synced().await;
    let (second, viewer, behind) = (
        Desk::joining(&central, Role::Admin).await,
        Desk::joining(&central, Role::Viewer).await,
        Desk::joining(&central, Role::Support).await,
    );
    let backup = central.folder.path().join("old.db");
    central.while_stopped(|database| _ = std::fs::copy(database, &backup).unwrap()).await;

    admin.change(&leaked, Revoke).await;
    admin.change(&kept, Renew).await;
    let later = admin.sell("pos", "c@three.example").await;
    for desk in [&admin, &second, &viewer] {
        desk.synced().await;
    }
    admin.change(&kept, notes("Queued while the server was away")).await;

    central.while_stopped(|database| _ = std::fs::copy(&backup, database).unwrap()).await;
    // Enough new entries that the log's length alone gives nothing away.
    for n in 0..6 {
        behind.sell("base", &format!("new{n}@four.example")).await;
    }
    assert_eq!(behind.synced().await.lost, 0);
    assert_eq!(central.verdict(&leaked, "crm").await, "valid");

    assert_eq!(
        [admin.synced().await.lost, second.synced().await.lost, viewer.synced().await.lost],
        [4, 3, 0]
    );
    let lost: Vec<_> =
        admin.reviews().await.into_iter().filter(|item| item.lost).map(|item| item.change.summary).collect();
    assert_eq!(
        lost,
        ["Revoked", "Renewed through 2029-01-15", "Issued a license on POS", "Changed notes"],
        "what was queued on top waits its turn"
    );
    assert_eq!(
        std::fs::read_dir(admin.path().join("backups")).unwrap().count(),
        1,
        "the mirror as it was is kept"
    );

    assert_eq!(admin.reapply_lost(&Progress::default()).await.unwrap().changed, 4);
    second.retry(&second.reviews().await[1].change.id.to_string()).await.unwrap();
    for desk in [&admin, &second, &admin, &behind, &viewer] {
        assert_eq!(desk.synced().await.refused, 0);
    }
    assert_eq!(
        [central.verdict(&leaked, "crm").await, central.verdict(&later, "pos").await],
        ["revoked", "valid"]
    );
    let view = behind.view(&kept).await;
    assert_eq!(
        (view.expires_at, view.notes.as_str()),
        (Some(at("2029-01-15")), "Queued while the server was away")
    );
    for desk in [&admin, &second] {
        assert!(desk.reviews().await.is_empty());
        assert_eq!(desk.snapshot().await, behind.snapshot().await);
    }
    assert_eq!(viewer.count(&LicenseFilter::default()).await.unwrap(), 9);
}

#[tokio::test]
async fn a_desk_can_rebuild_a_server_that_was_lost_whole() {
    let (first, replacement) = (Central::start().await, Central::start().await);
    let admin = Desk::founding(&first, SUITE).await;
    let key = admin.sell("pos", "ops@harbor.example").await;
    admin.change(&key, activate("harbor.example")).await;
    admin.undo(&admin.change(&key, Suspend).await, &Progress::default()).await.unwrap();
    admin.synced().await;
    let before = admin.snapshot().await;

    admin.connect(&replacement.url, replacement.token(Role::Admin).await).await.unwrap();
    assert_eq!(admin.synced().await.lost, 7);
    assert!(admin.reapply_lost(&Progress::default()).await.unwrap().skipped.is_empty());
    admin.synced().await;
    assert_eq!(admin.snapshot().await, before);
    assert_eq!(replacement.verdict(&key, "pos").await, "valid");
}

#[tokio::test]
async fn a_change_that_was_already_so_is_sent_again_to_a_server_where_it_no_longer_is() {
    let mut central = Central::start().await;
    let admin = Desk::founding(&central, SUITE).await;
    let key = admin.sell("crm", "ops@harbor.example").await;
    admin.synced().await;
    let (second, backup) = (Desk::joining(&central, Role::Admin).await, central.back_up("backup").await);
    second.change(&key, Revoke).await;
    second.synced().await;

    // The answer arrives, and the entry that it rests on does not. So this desk cannot notice the restore.
    admin.change(&key, Revoke).await;
    central.misbehave([Fault::None, Fault::None, Fault::DropRequest]);
    admin.sync(&Progress::default()).await.unwrap_err();
    central.restore(&backup).await;
    assert_eq!(admin.synced().await.pending, 0);
    assert_eq!(central.verdict(&key, "crm").await, "revoked");
}

async fn lost_changes_return_in_order_under_their_authors_whoever_retries_first(engine: Engine) {
    let (mut central, admin, key) = Central::with_license(engine).await;
    let (support, calls) = (Desk::joining(&central, Role::Support).await, webhook_calls(&admin).await);
    let backup = central.back_up("backup").await;
    // Support may renew, which lifts a cancellation, and may not cancel.
    admin.change(&key, Cancel).await;
    admin.synced().await;
    support.synced().await;
    support.change(&key, Renew).await;
    let other = support.sell("pos", "b@two.example").await;
    for desk in [&support, &admin] {
        desk.synced().await;
    }
    central.server.run_jobs().await.unwrap();
    let (before, called) = (admin.snapshot().await, calls.load(Ordering::SeqCst));
    assert_eq!(called, 3);
    central.restore(&backup).await;

    assert_eq!(support.synced().await.lost, 3);
    let renewal = support.reviews().await[1].change.id.to_string();
    assert!(support.retry(&renewal).await.unwrap_err().message.contains("waits for an earlier change"));
    let report = support.reapply_lost(&Progress::default()).await.unwrap();
    assert_eq!((report.changed, support.reviews().await.len()), (1, 2));
    support.synced().await;
    assert_eq!(central.verdict(&other, "pos").await, "valid");

    admin.synced().await;
    assert_eq!(admin.reapply_lost(&Progress::default()).await.unwrap().changed, 2);
    for desk in [&admin, &support] {
        desk.synced().await;
        assert!(desk.reviews().await.is_empty());
        assert_eq!(desk.snapshot().await, before);
    }
    let newest = support.log(None, None).await.into_iter().take(3).rev();
    assert_eq!(
        Vec::from_iter(
            newest.map(|entry| format!("{} by {}, {:?}", entry.summary, entry.actor, entry.reapplied_by))
        ),
        [
            "Issued a license on POS by support, Some(\"support\")",
            "Cancelled by admin, Some(\"admin\")",
            "Renewed through 2029-01-15 by support, Some(\"admin\")"
        ]
    );
    admin.change(&key, Suspend).await;
    admin.synced().await;
    central.server.run_jobs().await.unwrap();
    assert_eq!(calls.load(Ordering::SeqCst), called + 1, "only the new change is announced");
}

/// Adds a webhook, and counts its calls.
async fn webhook_calls(admin: &Desk) -> Arc<AtomicUsize> {
    let (calls, listener) =
        (Arc::new(AtomicUsize::new(0)), tokio::net::TcpListener::bind("127.0.0.1:0").await.unwrap());
    admin.add_webhook(&format!("http://{}/hook", listener.local_addr().unwrap())).await.unwrap();
    let counted = calls.clone();
    let receiver = axum::Router::new().fallback(async move || _ = counted.fetch_add(1, Ordering::SeqCst));
    tokio::spawn(async { axum::serve(listener, receiver).await });
    calls
}

async fn an_order_that_is_sent_again_after_a_restore_gives_the_first_license(engine: Engine) {
    for shop_is_first in [true, false] {
        let mut central = Central::with(engine, |_| ()).await;
        let (admin, shop) = (Desk::founding(&central, SUITE).await, central.token(Role::Shop).await);
        let backup = central.back_up("backup").await;
        let orders = async |central: &Central| {
            let mut license = Value::Null;
            for (id, event) in [("1001", "purchase"), ("1002", "renewal")] {
                let order = json!({ "id": id, "event": event, "tier": "crm", "email": "ops@harbor.example" });
                license = central.post(Some(&shop), "licensing/orders", order).await;
            }
            (license["key"].as_str().unwrap().to_owned(), license["expires_at"].take())
        };
        let first = orders(&central).await;
        admin.synced().await;
        central.restore(&backup).await;

        if shop_is_first {
            assert_eq!(orders(&central).await, first);
        }
        admin.synced().await;
        admin.reapply_lost(&Progress::default()).await.unwrap();
        admin.synced().await;
        assert_eq!(orders(&central).await, first);
        admin.synced().await;
        assert_eq!(admin.count(&LicenseFilter::default()).await.unwrap(), 1);
        assert_eq!(admin.view(&first.0).await.expires_at, Some(at("2029-01-15")));
        assert!(admin.reviews().await.is_empty());
    }
}
