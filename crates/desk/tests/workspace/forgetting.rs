//! A history that is erased in part, folded, or not all on a desk.

use chrono::TimeDelta;
use keydesk_core::{Code, access::Role, customer::CustomerEdit, license::LicenseAction::*};
use keydesk_desk::*;
use serde_json::json;

use crate::support::*;

on_both_databases![
    an_erased_customer_is_gone_everywhere_and_their_key_works,
    an_erasure_outlasts_a_restore_and_so_do_the_erased_customers_licenses,
    a_renewal_that_only_a_new_desk_holds_outlasts_a_restore_and_an_erasure,
    an_erased_revocation_is_put_back_although_its_license_conflicts,
    a_sites_own_activations_are_limited_and_folded_away,
    a_new_desk_starts_from_the_records_and_fetches_older_history,
    a_desk_that_began_with_a_snapshot_can_rebuild_a_lost_server,
];

const PERSONAL: [&str; 4] = ["quillfeather", "zanzibar", "obsidian", "marzipan"];

/// A second customer, with each of `PERSONAL`. Gives their key.
async fn sell_to_a_person(central: &Central, admin: &Desk) -> String {
    let key = admin.sell("pos", "odile@zanzibar.example").await;
    let edit = CustomerEdit { name: Some("Odile Quillfeather".into()), ..Default::default() };
    admin.edit_customer("odile@zanzibar.example", &edit).await.unwrap();
    admin.act(&key, &[notes("Likes marzipan")], Some("Quillfeather rang")).await.unwrap();
    admin.synced().await;
    assert_eq!(
        central.ask("activate", json!({ "dlid": key, "domain": "obsidian.example" })).await["valid"],
        true
    );
    central.ask("validate", json!({ "dlid": key, "domain": "obsidian.example" })).await;
    central.server.run_jobs().await.unwrap();
    admin.synced().await;
    key
}

async fn erase(admin: &Desk) {
    assert!(
        admin.erase_customer("odile@zanzibar.example", false, &Progress::default()).await.unwrap().erased
    );
}

async fn valid_at(central: &Central, key: &str, domain: &str) -> bool {
    central.ask("validate", json!({ "dlid": key, "domain": domain })).await["valid"] == true
}

async fn an_erased_customer_is_gone_everywhere_and_their_key_works(engine: Engine) {
    let (central, admin, other) = Central::with_license(engine).await;
    let key = sell_to_a_person(&central, &admin).await;
    let (support, viewer) =
        (Desk::joining(&central, Role::Support).await, Desk::joining(&central, Role::Viewer).await);
    support.change(&key, notes("Quillfeather wants out")).await;
    support.act(&key, &[Renew], Some("Moved to Zanzibar")).await.unwrap();
    let (name, progress) = ("odile@zanzibar.example", Progress::default());
    assert_eq!(support.erase_customer(name, false, &progress).await.unwrap_err().code, Code::Forbidden);

    let preview = admin.erase_customer(name, true, &progress).await.unwrap();
    assert_eq!(
        (preview.erased, preview.licenses, preview.activations, preview.history_entries),
        (false, 1, 1, 4)
    );
    assert!(preview.out_of_reach.iter().any(|line| line.contains("The desk of support")));
    admin.export_customer(name, &admin.file("odile.json")).await.unwrap();
    let everything = central.contents().await;
    for word in PERSONAL {
        assert!(everything.contains(word), "{word}");
        assert_ne!(files_with([word], &admin.file("odile.json")), "", "{word}");
        assert_ne!(files_with([word], viewer.path()), "", "{word}");
    }

    erase(&admin).await;
    assert_eq!(support.synced().await.refused, 1, "the note would bring the name back");
    let new = Desk::joining(&central, Role::Support).await;
    for desk in [&admin, &support, &viewer, &new] {
        desk.synced().await;
        assert_eq!(files_with(PERSONAL, desk.path()), "");
        assert!(desk.verify_history().await.unwrap().valid);
    }
    let everything = central.contents().await;
    assert_eq!(PERSONAL.iter().find(|word| everything.contains(*word)), None);
    assert!(central.server.verify_history().await.unwrap().valid);
    assert_eq!(support.snapshot().await, new.snapshot().await);
    assert_eq!(new.view(&key).await.expires_at, Some(at("2029-01-15")));
    assert_eq!(new.view(&other).await.email.unwrap().as_str(), "ops@harbor.example");

    assert!(valid_at(&central, &key, "obsidian.example").await);
    assert!(!valid_at(&central, &key, "elsewhere.example").await);
    central.server.run_jobs().await.unwrap();
    assert!(!central.contents().await.contains("obsidian"), "a check brought the site's name back");
}

async fn an_erasure_outlasts_a_restore_and_so_do_the_erased_customers_licenses(engine: Engine) {
    for (sold_before_the_backup, erased_again_first) in [(true, false), (true, true), (false, false)] {
        let (mut central, admin, _) = Central::with_license(engine).await;
        let support = Desk::joining(&central, Role::Support).await;
        let mut backup = central.back_up("first").await;
        let key = sell_to_a_person(&central, &admin).await;
        if sold_before_the_backup {
            backup = central.back_up("second").await;
        }
        admin.change(&key, Renew).await;
        erase(&admin).await;
        let before = admin.view(&key).await;
        support.synced().await;
        central.restore(&backup).await;

        support.synced().await;
        admin.synced().await;
        if erased_again_first {
            erase(&admin).await;
            assert_eq!(files_with(PERSONAL, admin.path()), "");
        }
        admin.reapply_lost(&Progress::default()).await.unwrap();
        admin.synced().await;
        let after = admin.view(&key).await;
        assert_eq!((after.expires_at, after.email, after.seats_used), (before.expires_at, None, 1));
        assert!(admin.reviews().await.is_empty() && valid_at(&central, &key, "obsidian.example").await);
        support.synced().await;
        assert_eq!(json!(support.reviews().await), json!([]), "what the admin put back is not offered again");
        assert_eq!(files_with(PERSONAL, admin.path()) + &files_with(PERSONAL, support.path()), "");
        let everything = central.contents().await;
        assert_eq!(PERSONAL.iter().find(|word| everything.contains(*word)), None);
    }
}

async fn a_renewal_that_only_a_new_desk_holds_outlasts_a_restore_and_an_erasure(engine: Engine) {
    let mut central = Central::with(engine, |options| options.recent_entries = 1).await;
    let founder = Desk::founding(&central, SUITE).await;
    let key = sell_to_a_person(&central, &founder).await;
    let (backup, token) = (central.back_up("backup").await, central.token(Role::Admin).await);
    founder.change(&key, Renew).await;
    founder.sell("crm", "a@one.example").await;
    founder.synced().await;
    let new = Desk::joining_with(&central, token).await;
    let renewed = new.view(&key).await.expires_at;

    central.restore(&backup).await;
    central.set_time(central.now() + TimeDelta::hours(1));
    let other = Desk::joining(&central, Role::Admin).await;
    other.change(&key, change_to("erp")).await;
    erase(&other).await;
    new.connect(&central.url, central.token(Role::Admin).await).await.unwrap();
    new.synced().await;
    let offered = Vec::from_iter(new.reviews().await.into_iter().map(|item| item.change.summary));
    assert_eq!(
        offered,
        ["A license, as this desk had it", "Issued a license on CRM"],
        "no entry has the renewal"
    );
    new.reapply_lost(&Progress::default()).await.unwrap();
    new.synced().await;

    other.synced().await;
    let after = other.view(&key).await;
    assert_eq!(
        (after.expires_at, after.tier.as_str(), after.email, after.seats_used),
        (renewed, "erp", None, 1)
    );
    assert_eq!(files_with(PERSONAL, new.path()), "");
}

async fn an_erased_revocation_is_put_back_although_its_license_conflicts(engine: Engine) {
    let (mut central, admin, _) = Central::with_license(engine).await;
    let key = sell_to_a_person(&central, &admin).await;
    let (support, behind) =
        (Desk::joining(&central, Role::Support).await, Desk::joining(&central, Role::Support).await);
    let backup = central.back_up("backup").await;
    admin.change(&key, Revoke).await;
    erase(&admin).await;
    support.synced().await;
    central.restore(&backup).await;
    behind.change(&key, notes("The erasure has cleared these")).await;
    behind.synced().await;

    let offers_it =
        async |desk: &Desk| desk.reviews().await.iter().any(|item| item.change.summary == "Revoked");
    for desk in [&support, &admin] {
        desk.synced().await;
        assert!(offers_it(desk).await);
    }
    assert!(!admin.reapply_lost(&Progress::default()).await.unwrap().skipped.is_empty());
    admin.synced().await;
    assert_eq!(central.verdict(&key, "pos").await, "revoked");
    support.synced().await;
    assert!(!offers_it(&support).await);
}

#[tokio::test]
async fn an_erased_customer_is_put_back_without_the_name_that_they_were_given_since() {
    let (mut central, admin, _) = Central::with_license(Engine::Sqlite).await;
    admin.sell("pos", "odile@zanzibar.example").await;
    admin.synced().await;
    let (behind, backup) = (Desk::joining(&central, Role::Support).await, central.back_up("backup").await);
    erase(&admin).await;
    central.restore(&backup).await;
    let edit = CustomerEdit { name: Some("Odile Quillfeather".into()), ..Default::default() };
    behind.edit_customer("odile@zanzibar.example", &edit).await.unwrap();
    behind.synced().await;

    admin.synced().await;
    let customer = admin.reviews().await.remove(0).change;
    assert_eq!(customer.summary, "A customer, as this desk had it");
    admin.retry(&customer.id.to_string()).await.unwrap();
    admin.synced().await;
    assert_eq!(files_with(PERSONAL, &central.options.data) + &files_with(PERSONAL, admin.path()), "");
}

#[tokio::test]
async fn restoring_a_backup_from_after_an_erasure_leaves_nothing_of_one_from_before() {
    let (mut central, mut admin, _) = Central::with_license(Engine::Sqlite).await;
    sell_to_a_person(&central, &admin).await;
    // Enough to leave free pages behind.
    for _ in 0..20 {
        admin.sell("pos", "odile@zanzibar.example").await;
    }
    admin.synced().await;
    let before = (central.back_up("before").await, admin.file("before"));
    admin.backup(&before.1, None).await.unwrap();
    erase(&admin).await;
    let after = (central.back_up("after").await, admin.file("after"));
    admin.backup(&after.1, None).await.unwrap();

    for (of_server, of_desk) in [before, after] {
        central.restore(&of_server).await;
        admin.home.restore(&of_desk, None).await.unwrap();
        admin.restart().await;
    }
    central.server.run_jobs().await.unwrap();
    admin.synced().await;
    assert_eq!(files_with(PERSONAL, &central.options.data) + &files_with(PERSONAL, admin.path()), "");
}

#[tokio::test]
async fn a_desk_that_works_alone_erases_and_can_connect_later() {
    let desk = Desk::with_catalog(SUITE).await;
    let key = desk.sell("pos", "odile@zanzibar.example").await;
    desk.change(&key, activate("obsidian.example")).await;
    desk.change(&key, notes("Likes marzipan")).await;
    let own = desk.path().join("backups/mine.txt");
    std::fs::create_dir_all(own.parent().unwrap()).and_then(|()| std::fs::write(&own, "Mine")).unwrap();
    erase(&desk).await;
    assert!(own.exists(), "only Keydesk's own copies go");
    desk.change(&key, Renew).await;
    assert_eq!(files_with(PERSONAL, desk.path()), "");
    assert!(desk.verify_history().await.unwrap().valid);

    let (central, before) = (Central::start().await, desk.snapshot().await);
    desk.connect(&central.url, central.token(Role::Admin).await).await.unwrap();
    assert_eq!(desk.synced().await.refused, 0);
    assert_eq!(desk.snapshot().await, before);
    assert!(valid_at(&central, &key, "obsidian.example").await);
}

async fn a_sites_own_activations_are_limited_and_folded_away(engine: Engine) {
    let central =
        Central::with(engine, |options| (options.deactivations_a_day, options.routine_days) = (5, 2)).await;
    let admin = Desk::founding(&central, SUITE).await;
    let key = admin.sell("crm", "ops@harbor.example").await;
    admin.synced().await;
    let (away, site) =
        (Desk::joining(&central, Role::Support).await, json!({ "dlid": key, "domain": "busy.example" }));
    let by_sites = async |desk: &Desk| desk.log(None, Some("Customer's site")).await.len();
    for day in 0..12 {
        central.set_time(start() + TimeDelta::hours(25 * day));
        let mut refused = 0;
        for _ in 0..8 {
            refused +=
                usize::from(central.ask("deactivate", site.clone()).await["error"]["code"] == "rate_limited");
            assert_eq!(
                central.ask("activate", site.clone()).await["valid"],
                true,
                "a free seat is never refused"
            );
        }
        assert_eq!(refused, if day == 0 { 2 } else { 3 });
        central.server.run_jobs().await.unwrap();
        admin.synced().await;
        // Two days are kept, and a fold waits for a third.
        assert!(by_sites(&admin).await <= 3 * 10 + 1, "day {day}");
    }
    away.synced().await;
    assert_eq!(
        (away.snapshot().await, by_sites(&away).await),
        (admin.snapshot().await, by_sites(&admin).await)
    );
    assert_eq!(away.view(&key).await.seats_used, 1);
    assert_eq!(away.log(Some(&key), Some("Issued")).await.len(), 1, "what staff did stays");
    for verification in
        [admin.verify_history().await, away.verify_history().await, central.server.verify_history().await]
    {
        assert!(verification.unwrap().valid);
    }
}

async fn a_new_desk_starts_from_the_records_and_fetches_older_history(engine: Engine) {
    let mut central = Central::with(engine, |options| options.recent_entries = 3).await;
    let admin = Desk::founding(&central, SUITE).await;
    let key = admin.sell("crm", "ops@harbor.example").await;
    let upgrade = admin.change(&key, change_to("pos")).await;
    for _ in 0..6 {
        admin.change(&key, Renew).await;
    }
    admin.synced().await;
    let new = Desk::joining(&central, Role::Support).await;
    admin.synced().await;
    assert_eq!(sqlite3(&new.database(), "SELECT count(*) FROM log"), "3");
    assert_eq!(new.snapshot().await, admin.snapshot().await);
    assert_eq!(json!(new.log(None, None).await), json!(admin.log(None, None).await));
    assert!(new.verify_history().await.unwrap().valid);

    let outage = central.go_down().await;
    let query = HistoryQuery { license: Some(key.clone()), limit: 50, ..Default::default() };
    let page = new.history(&query).await.unwrap();
    assert!(page.entries.len() == 2 && page.older_unavailable.is_some(), "{page:?}");
    new.change(&key, notes("Works offline")).await;
    central.come_back(outage);
    new.undo(&upgrade[24..], &Progress::default()).await.unwrap();
    assert_eq!(
        (new.synced().await.refused, central.verdict(&key, "pos").await),
        (0, "no_entitlement".into())
    );
}

async fn a_desk_that_began_with_a_snapshot_can_rebuild_a_lost_server(engine: Engine) {
    let (first, replacement) = (
        Central::with(engine, |options| options.recent_entries = 2).await,
        Central::with(engine, |_| ()).await,
    );
    let founder = Desk::founding(&first, SUITE).await;
    let key = founder.sell("pos", "ops@harbor.example").await;
    for action in [activate("harbor.example"), Renew, Renew] {
        founder.change(&key, action).await;
    }
    founder.synced().await;
    let admin = Desk::joining(&first, Role::Admin).await;
    let before = admin.snapshot().await;

    admin.connect(&replacement.url, replacement.token(Role::Admin).await).await.unwrap();
    assert!(admin.synced().await.lost > 0);
    assert!(admin.reapply_lost(&Progress::default()).await.unwrap().skipped.is_empty());
    assert_eq!(admin.synced().await.refused, 0);
    assert_eq!(admin.snapshot().await, before);
    assert!(valid_at(&replacement, &key, "harbor.example").await);
}
