use std::fs;

use keydesk_core::{Code, license::Status};
use keydesk_desk::*;

use crate::support::*;

#[tokio::test]
async fn a_backup_restores_records_history_and_the_queue() {
    let central = Central::start().await;
    let mut desk = Desk::founding(&central, SUITE).await;
    let key = desk.sell("crm", "ops@harbor.example").await;
    let (backup, before) = (desk.file("desk.keydesk"), desk.snapshot().await);
    desk.backup(&backup, None).await.unwrap();
    desk.change(&key, change_to("pos")).await;
    desk.sell("erp", "web@pine.example").await;

    let saved = fs::read(&backup).unwrap();
    let kept = desk.home.restore(&backup, None).await.unwrap().unwrap();
    assert_eq!(desk.snapshot().await, before, "a program that has the workspace open sees the restore");
    assert_eq!(fs::read(&backup).unwrap(), saved);
    assert_eq!(sqlite3(&kept, "SELECT count(*) FROM licenses"), "2");
    desk.restart().await;
    for (word, found) in [("pine", 0), ("harbor", 1)] {
        assert_eq!(
            desk.views(LicenseFilter { search: Some(word.into()), ..Default::default() }).await.len(),
            found
        );
    }
    assert_eq!(
        desk.views(LicenseFilter { search: Some("harbor".into()), ..Default::default() }).await.len(),
        1
    );
    assert_eq!(desk.custody().await.unwrap().state, CustodyState::Ready);
    assert_eq!(desk.synced().await.pushed, 1);
    assert_eq!(central.verdict(&key, "crm").await, "valid");
}

#[tokio::test]
async fn what_is_not_a_whole_backup_is_refused_and_changes_nothing() {
    let (central, desk) = (Central::start().await, Desk::with_catalog(SUITE).await);
    desk.sell("crm", "ops@harbor.example").await;
    let (file, before) = (desk.file("backup"), desk.snapshot().await);
    desk.backup(&file, None).await.unwrap();
    let whole = fs::read(&file).unwrap();
    sqlite3(&desk.file("other.db"), "CREATE TABLE notes (text)");
    central.server.close().await;
    let wrong = [
        Vec::new(),
        b"not a database at all".repeat(99),
        whole[..whole.len() / 2].to_vec(),
        fs::read(desk.file("other.db")).unwrap(),
    ];
    for bytes in wrong {
        fs::write(&file, bytes).unwrap();
        assert_eq!(desk.home.restore(&file, None).await.unwrap_err().code, Code::InvalidFile);
    }
    assert!(
        desk.home.restore(&central.database(), None).await.unwrap_err().message.contains("server's database")
    );
    assert_eq!(desk.home.restore(&desk.file("absent"), None).await.unwrap_err().code, Code::Io);
    assert_eq!(desk.backup(&desk.database(), None).await.unwrap_err().code, Code::InvalidInput);
    assert_eq!(desk.snapshot().await, before);
}

#[tokio::test]
async fn a_damaged_or_newer_database_is_named_and_left_alone() {
    let mut desk = Desk::with_catalog(SUITE).await;
    let (key, backup) = (desk.sell("crm", "ops@harbor.example").await, desk.file("backup"));
    desk.backup(&backup, None).await.unwrap();
    desk.close().await;

    sqlite3(&desk.database(), "INSERT INTO _sqlx_migrations VALUES (9999, 'future', 0, 1, x'00', 0)");
    let newer = fs::read(desk.database()).unwrap();
    assert_eq!(desk.home.open().await.err().unwrap().code, Code::NewerVersion);
    assert_eq!(fs::read(desk.database()).unwrap(), newer);

    let damaged = b"overwritten by something".repeat(999);
    fs::write(desk.database(), &damaged).unwrap();
    let setup = Setup { issuer: "Acme".into(), keystore: KeyStoreKind::File, create_key: false };
    assert_eq!(desk.home.open().await.err().unwrap().code, Code::Corrupt);
    assert_eq!(desk.home.create(&setup).await.err().unwrap().code, Code::Corrupt);
    let kept = desk.home.restore(&backup, None).await.unwrap().unwrap();
    assert_eq!(fs::read(kept).unwrap(), damaged);
    desk.restart().await;
    assert_eq!(desk.view(&key).await.status, Status::Active);
}
