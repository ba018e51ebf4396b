//! Backups that happen by themselves, and restores that lose nothing.

use std::path::{Path, PathBuf};

use keydesk_core::{Code, Interval};
use keydesk_server::{Options, Schedule, Server};
use serde_json::{Value, json};

use crate::support::*;

on_both_databases![
    scheduled_backups_are_rotated_and_their_age_is_shown,
    an_encrypted_backup_shows_nothing_and_restores_whole,
    a_lost_package_does_not_stop_a_backup,
    a_restore_keeps_what_it_replaces_and_brings_back_nothing_removed,
    a_restore_is_refused_over_another_server_or_a_running_one,
];

fn names(folder: &Path) -> Vec<String> {
    let mut names = Vec::from_iter(
        folder.read_dir().unwrap().map(|file| file.unwrap().file_name().into_string().unwrap()),
    );
    names.sort();
    names
}

fn schedule(to: PathBuf) -> Option<Schedule> {
    Some(Schedule { to, every: Interval(3600), keep: 2, passphrase: None })
}

/// Of a new folder, and an empty database.
fn elsewhere(api: &Api, engine: Engine) -> Options {
    Options { data: api.folder.path().join("elsewhere"), database: engine.database(), ..api.options.clone() }
}

async fn health(api: &Api) -> Value {
    api.admin("GET /api/v1/health", Value::Null).await
}

async fn scheduled_backups_are_rotated_and_their_age_is_shown(engine: Engine) {
    let mut first = Api::start(engine, SUITE).await;
    assert!(health(&first).await["warnings"][0].as_str().unwrap().contains("never been backed up"));
    first.upload("pos", plugin("1.0")).await.ok();
    first.stop().await;
    let shelf = first.folder.path().join("shelf");
    let options = Options { backups: schedule(shelf.clone()), ..first.options.clone() };
    let (api, mut key) = (first.beside(options.clone()).await, String::new());
    let _replica = first.beside(options.clone()).await;
    for hour in 12..15 {
        key = api.issue("pos").await;
        let now = format!("2027-01-15T{hour}:00:00Z");
        api.set_time(&now);
        api.server.run_jobs().await.unwrap();
        eventually("it is backed up", async || health(&api).await["last_backup_at"] == now).await;
    }
    let kept = names(&shelf);
    assert_eq!(
        Vec::from_iter(kept.iter().map(|name| name.rsplit_once('-').map_or("packages", |(start, _)| start))),
        ["keydesk-20270115T130000Z", "keydesk-20270115T140000Z", "packages"]
    );
    api.set_time("2027-01-15T14:20:00Z");
    let metrics = api.get("/metrics").await.text();
    for line in [
        "keydesk_backup_age_seconds 1200\n",
        "keydesk_deliveries_waiting 0\n",
        "keydesk_writable 1\n",
        "keydesk_disk_free_bytes ",
    ] {
        assert!(metrics.contains(line) && metrics.matches("# EOF").count() == 1, "{line}{metrics}");
    }

    let empty = Options { backups: options.backups.clone(), ..elsewhere(&api, engine) };
    assert!(Server::open(empty.clone()).await.err().unwrap().message.contains("keydesk server restore"));
    assert_eq!(Server::restore(&shelf.join(&kept[0]), &empty, false, None).await.unwrap().from, kept[0]);
    assert_eq!(Server::restore(&shelf, &empty, true, None).await.unwrap().from, kept[1]);
    let restored = api.beside(Options { backups: None, ..empty }).await;
    assert_eq!(
        restored.get(&format!("/api/v1/licensing/download/pos/1.0.zip?dlid={key}")).await.bytes,
        plugin("1.0")
    );

    std::fs::remove_dir_all(&shelf).unwrap();
    std::fs::write(&shelf, "in the way").unwrap();
    api.set_time("2027-01-15T15:00:00Z");
    api.server.run_jobs().await.unwrap();
    eventually("it says so", async || {
        health(&api).await["warnings"].to_string().contains("The last backup failed")
    })
    .await;
    assert_eq!(health(&api).await["last_backup_at"], "2027-01-15T14:00:00Z");
}

async fn an_encrypted_backup_shows_nothing_and_restores_whole(engine: Engine) {
    let api = Api::start(engine, SUITE).await;
    let (key, backup, passphrase) =
        (api.issue("pos").await, api.folder.path().join("backup"), "made up".into());
    api.upload("pos", plugin("1.0")).await.ok();
    Server::back_up(&api.options, &backup, Some(&passphrase)).await.unwrap();
    assert_eq!(names(&backup), ["packages", "server.db.age"]);
    let package = backup.join("packages").join(&names(&backup.join("packages"))[0]);
    for file in [backup.join("server.db.age"), package] {
        let text = String::from_utf8_lossy(&std::fs::read(file).unwrap()).into_owned();
        assert!(
            text.starts_with("age-encryption.org/v1") && !text.contains(&key) && !text.contains("till.php")
        );
    }
    assert_eq!(health(&api).await["last_backup_at"], "2027-01-15T12:00:00Z");

    let to = elsewhere(&api, engine);
    assert_eq!(Server::restore(&backup, &to, false, None).await.unwrap_err().code, Code::PassphraseNeeded);
    assert_eq!(
        Server::restore(&backup, &to, false, Some(&"wrong".into())).await.unwrap_err().code,
        Code::WrongPassphrase
    );
    Server::restore(&backup, &to, false, Some(&passphrase)).await.unwrap();
    assert_eq!(
        api.beside(to).await.get(&format!("/api/v1/licensing/download/pos/1.0.zip?dlid={key}")).await.bytes,
        plugin("1.0")
    );
}

async fn a_lost_package_does_not_stop_a_backup(engine: Engine) {
    let api = Api::start(engine, SUITE).await;
    let mut files = Vec::new();
    for version in ["1.0", "1.1", "1.2"] {
        let sha256 = api.upload("pos", plugin(version)).await.ok()["sha256"].take();
        files.push(api.options.data.join(format!("packages/{}.zip", sha256.as_str().unwrap())));
    }
    std::fs::remove_file(&files[0]).unwrap();
    std::fs::write(&files[1], "rotten").unwrap();
    let backup = api.folder.path().join("backup");
    let mut missing = Server::back_up(&api.options, &backup, None).await.unwrap().missing_packages;
    missing.sort();
    assert_eq!(
        (missing, names(&backup.join("packages")).len()),
        (vec!["pos 1.0".into(), "pos 1.1".into()], 1)
    );
    assert!(health(&api).await["warnings"].to_string().contains("Upload the same file again"));
    assert_eq!(
        Server::restore(&backup, &elsewhere(&api, engine), false, None)
            .await
            .unwrap()
            .copied
            .missing_packages
            .len(),
        2
    );

    for version in ["1.0", "1.1"] {
        api.upload("pos", plugin(version)).await.ok();
    }
    assert!(
        Server::back_up(&api.options, &api.folder.path().join("again"), None)
            .await
            .unwrap()
            .missing_packages
            .is_empty()
    );
}

async fn a_restore_keeps_what_it_replaces_and_brings_back_nothing_removed(engine: Engine) {
    let mut api = Api::start(engine, SUITE).await;
    api.upload("pos", plugin("1.0")).await.ok();
    let hook = async || {
        api.admin("POST /api/v1/webhooks", json!({ "url": format!("{}/nowhere", api.url) })).await["id"]
            .take()
    };
    let (removed, rolled, backup) = (hook().await, hook().await, api.folder.path().join("backup"));
    Server::back_up(&api.options, &backup, None).await.unwrap();
    api.admin(&format!("DELETE /api/v1/webhooks/{}", removed.as_str().unwrap()), Value::Null).await;
    api.admin(&format!("POST /api/v1/webhooks/{}/secret", rolled.as_str().unwrap()), Value::Null).await;
    api.admin("DELETE /api/v1/releases/pos/1.0", Value::Null).await;
    let new_key = api.server.new_key().await.unwrap();
    api.server.use_key(&new_key.kid).await.unwrap();
    let later = api.issue("pos").await;
    let state = async |api: &Api| {
        let ask = async |path: &str| api.admin(&format!("GET /api/v1/{path}"), Value::Null).await;
        [ask("webhooks").await, ask("releases").await, ask("licensing/public-key").await]
    };
    let before = state(&api).await;
    api.stop().await;

    let kept = Server::restore(&backup, &api.options, true, None).await.unwrap().kept.unwrap();
    let mut api = api.beside(api.options.clone()).await;
    assert_eq!((state(&api).await, api.verdict(&later, "").await), (before, "invalid_dlid".into()));
    assert!(api.server.verify_history().await.unwrap().valid);
    api.stop().await;
    assert!(
        Server::restore(&kept, &api.options, true, None).await.unwrap().copied.missing_packages.is_empty()
    );
    assert_eq!(api.beside(api.options.clone()).await.verdict(&later, "").await, "valid");
}

async fn a_restore_is_refused_over_another_server_or_a_running_one(engine: Engine) {
    let (mut api, other) = (Api::start(engine, SUITE).await, Api::start(Engine::Sqlite, SUITE).await);
    let (own, foreign) = (api.folder.path().join("own"), api.folder.path().join("foreign"));
    Server::back_up(&api.options, &own, None).await.unwrap();
    Server::back_up(&other.options, &foreign, None).await.unwrap();
    let key = api.issue("pos").await;
    let refusal = async |api: &Api, backup: &Path| {
        Server::restore(backup, &api.options, true, None).await.unwrap_err().message
    };
    assert!(refusal(&api, &own).await.contains("running"));
    api.stop().await;
    assert!(refusal(&api, &foreign).await.contains("another server"));
    let whole = std::fs::read(own.join("server.db")).unwrap();
    for damaged in [&whole[..whole.len() / 2], b"", b"not a database, and long enough to be looked at"] {
        std::fs::write(own.join("server.db"), damaged).unwrap();
        assert!(refusal(&api, &own).await.contains("Nothing was changed"));
    }
    assert_eq!(api.beside(api.options.clone()).await.verdict(&key, "").await, "valid");
}

#[tokio::test(flavor = "multi_thread")]
async fn a_damaged_database_is_set_aside() {
    let mut api = Api::start(Engine::Sqlite, SUITE).await;
    let (key, backup, file) =
        (api.issue("pos").await, api.folder.path().join("backup"), api.options.data.join("server.db"));
    Server::back_up(&api.options, &backup, None).await.unwrap();
    api.stop().await;
    let mut holed = std::fs::read(&file).unwrap();
    let middle = holed.len() / 2;
    holed[middle..].fill(7);
    for damaged in [holed, "Not a database any more.".repeat(400).into()] {
        std::fs::write(&file, &damaged).unwrap();
        assert!(
            Server::restore(&backup, &api.options, false, None)
                .await
                .unwrap_err()
                .message
                .contains("damaged")
        );
        let kept = Server::restore(&backup, &api.options, true, None).await.unwrap().kept.unwrap();
        assert!(std::fs::read(kept.join("server.db")).unwrap() == damaged);
    }
    assert_eq!(api.beside(api.options.clone()).await.verdict(&key, "").await, "valid");
}

#[tokio::test(flavor = "multi_thread")]
async fn a_folder_never_serves_an_empty_database_in_place_of_its_own() {
    let (on_postgres, on_sqlite) =
        (Api::start(Engine::Postgres, SUITE).await, Api::start(Engine::Sqlite, SUITE).await);
    let (forgetful, backup) =
        (Options { database: None, ..on_postgres.options.clone() }, on_sqlite.folder.path().join("backup"));
    assert!(Server::open(forgetful.clone()).await.err().unwrap().message.contains("KEYDESK_DATABASE"));
    assert!(
        Server::back_up(&forgetful, &backup, None).await.unwrap_err().message.contains("KEYDESK_DATABASE")
    );
    assert!(!forgetful.data.join("server.db").exists() && !backup.exists());
    for api in [&on_postgres, &on_sqlite] {
        let mistyped = Options { database: Engine::Postgres.database(), ..api.options.clone() };
        assert!(Server::open(mistyped).await.err().unwrap().message.contains("database is empty"));
    }
}

#[tokio::test(flavor = "multi_thread")]
async fn a_move_leaves_packages_where_they_are_kept() {
    let mut api = Api::with(Engine::Sqlite, SUITE, |options| {
        options.packages = Some(options.data.with_file_name("zips").display().to_string())
    })
    .await;
    api.upload("pos", plugin("1.0")).await.ok();
    let (key, moved) =
        (api.issue("pos").await, Options { database: Engine::Postgres.database(), ..api.options.clone() });
    api.stop().await;
    assert!(Server::move_to_postgres(&moved).await.unwrap().missing_packages.is_empty());
    assert_eq!(
        api.beside(moved)
            .await
            .get(&format!("/api/v1/licensing/download/pos/1.0.zip?dlid={key}"))
            .await
            .bytes,
        plugin("1.0")
    );
}
