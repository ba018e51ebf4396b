use keydesk_core::{access::Role, license::LicenseAction::*};
use keydesk_desk::*;

use crate::support::*;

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
        [3, 3, 0]
    );
    let lost: Vec<_> =
        admin.reviews().await.into_iter().filter(|item| item.lost).map(|item| item.change.summary).collect();
    assert_eq!(lost, ["Revoked", "Renewed through 2029-01-15", "Issued a license on POS"]);
    assert_eq!(
        std::fs::read_dir(admin.path().join("backups")).unwrap().count(),
        1,
        "the mirror as it was is kept"
    );

    assert_eq!(admin.reapply_lost(&Progress::default()).await.unwrap().changed, 3);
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
