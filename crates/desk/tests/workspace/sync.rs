use keydesk_core::{
    Code,
    access::Role,
    license::{IssueRequest, LicenseAction::*, LicenseView, Status},
    protocol,
    signing::KeyStage,
};
use keydesk_desk::*;
use serde_json::json;

use crate::support::*;

/// Making an API token is an entry of its own.
const TOKEN: usize = 1;

/// A server, an admin's desk and a support desk that both have one `crm` license.
async fn team() -> (Central, Desk, Desk, String) {
    let central = Central::start().await;
    let admin = Desk::founding(&central, SUITE).await;
    let key = admin.sell("crm", "ops@harbor.example").await;
    admin.synced().await;
    let support = Desk::joining(&central, Role::Support).await;
    admin.synced().await;
    (central, admin, support, key)
}

#[tokio::test]
async fn edits_to_different_fields_merge_on_every_desk() {
    let (central, admin, support, key) = team().await;
    admin.change(&key, change_to("pos")).await;
    support.change(&key, add_on("hrm")).await;
    assert!(support.license(&key).await.unwrap().pending);
    admin.synced().await;
    assert_eq!(support.synced().await, SyncReport { pushed: 1, pulled: 2, ..Default::default() });
    admin.synced().await;

    assert_eq!(admin.snapshot().await, support.snapshot().await);
    assert!(!support.license(&key).await.unwrap().pending);
    assert_eq!([central.verdict(&key, "pos").await, central.verdict(&key, "hrm").await], ["valid"; 2]);
    let actors: Vec<String> =
        admin.log(Some(&key), None).await.into_iter().map(|entry| entry.actor).collect();
    assert_eq!(actors, ["support", "admin", "admin"]);
}

#[tokio::test]
async fn a_revocation_that_missed_its_license_holds_once_the_license_is_back() {
    let (central, admin, support, key) = team().await;
    let undo_latest = async || {
        let latest = support.log(None, None).await.into_iter().find(|entry| entry.license.is_some()).unwrap();
        support.undo(&latest.id.to_string(), &Progress::default()).await.unwrap();
        support.synced().await;
    };
    admin.change(&key, Revoke).await;
    undo_latest().await;
    assert_eq!(admin.synced().await.refused, 1);
    undo_latest().await;
    assert_eq!(central.verdict(&key, "crm").await, "valid");

    admin.synced().await;
    assert_eq!(central.verdict(&key, "crm").await, "revoked");
    assert!(admin.reviews().await.is_empty());
}

#[tokio::test]
async fn a_conflict_goes_to_review_and_the_queue_moves_on() {
    for keep_mine in [true, false] {
        let (_central, admin, support, key) = team().await;
        admin.change(&key, change_to("shop")).await;
        admin.synced().await;
        support.change(&key, change_to("pos")).await;
        support.change(&key, notes("Called back")).await;
        assert_eq!(
            support.synced().await,
            SyncReport { pushed: 1, pulled: 2, refused: 1, ..Default::default() }
        );
        let view = support.view(&key).await;
        assert_eq!((view.tier.as_str(), view.notes.as_str()), ("shop", "Called back"));

        let [item] = support.reviews().await.try_into().unwrap();
        let conflict = item.error.conflict.unwrap();
        assert_eq!([conflict.mine, conflict.theirs], ["pos", "shop"]);
        let id = item.change.id.to_string();
        if keep_mine { support.retry(&id).await.map(drop) } else { support.discard(&id[24..]).await }
            .unwrap();
        support.synced().await;
        admin.synced().await;
        assert_eq!(admin.view(&key).await.tier.as_str(), if keep_mine { "pos" } else { "shop" });
        assert!(support.reviews().await.is_empty());
    }
}

#[tokio::test]
async fn a_resend_after_a_lost_reply_has_no_second_effect() {
    let (central, admin, _, key) = team().await;
    admin.change(&key, Renew).await;
    central.misbehave([Fault::None, Fault::DropReply]);
    assert_eq!(admin.sync(&Progress::default()).await.unwrap_err().code, Code::Unreachable);
    assert_eq!(admin.synced().await, SyncReport { pushed: 1, pulled: 1, ..Default::default() });
    assert_eq!(admin.view(&key).await.expires_at, Some(at("2029-01-15")));
}

#[tokio::test]
async fn busy_servers_are_retried_and_a_refused_token_pauses_with_the_queue_kept() {
    let (central, admin, _, key) = team().await;
    admin.change(&key, Suspend).await;
    for status in [200, 302, 404, 408, 429, 500, 503] {
        central.misbehave([Fault::Answer(status)]);
        assert_eq!(admin.sync(&Progress::default()).await.unwrap_err().code, Code::Unreachable, "{status}");
        assert!(!admin.sync_status().await.unwrap().paused);
    }
    sqlite3(&central.database(), "UPDATE api_tokens SET revoked_at = 1");
    assert_eq!(admin.sync(&Progress::default()).await.unwrap_err().code, Code::Unauthorized);
    let status = admin.sync_status().await.unwrap();
    assert_eq!((status.paused, status.pending), (true, 1));

    admin.connect(&central.url, central.token(Role::Admin).await).await.unwrap();
    admin.synced().await;
    assert_eq!(central.verdict(&key, "crm").await, "suspended");
}

#[tokio::test]
async fn the_last_seat_goes_to_whoever_reaches_the_server_first() {
    let (central, admin, support, key) = team().await;
    support.change(&key, activate("desk.example")).await;
    assert_eq!(
        central.ask("activate", json!({ "dlid": key, "domain": "site.example" })).await["valid"],
        true
    );
    central.ask("validate", json!({ "dlid": key, "domain": "site.example" })).await;
    central.server.run_jobs().await.unwrap();
    for desk in [&support, &admin] {
        desk.synced().await;
        let [activation] = desk.view(&key).await.activations.try_into().unwrap();
        assert_eq!(
            (activation.domain.unwrap().as_str(), activation.last_seen_at),
            ("site.example", Some(start()))
        );
    }
    assert_eq!(support.reviews().await[0].error.code, Code::DomainLimit);
}

#[tokio::test]
async fn a_desk_that_worked_alone_goes_up_and_its_collisions_land_in_review() {
    let (central, admin, _, taken) = team().await;
    let alone = Desk::with_catalog(SUITE).await;
    let own = alone.sell("pos", "OPS@harbor.example").await;
    let clash = IssueRequest {
        tier: "erp".into(),
        email: "other@pine.example".into(),
        key: Some(taken.clone()),
        ..Default::default()
    };
    alone.issue(&clash).await.unwrap();
    assert_eq!(alone.sync(&Progress::default()).await.unwrap_err().code, Code::NotConnected);

    alone.connect(&central.url, central.token(Role::Admin).await).await.unwrap();
    assert_eq!(alone.synced().await.refused, 1);
    assert_eq!(alone.reviews().await[0].error.code, Code::AlreadyExists);
    admin.synced().await;
    assert_eq!(alone.snapshot().await, admin.snapshot().await);
    assert_eq!(admin.view(&own).await.customer_id, admin.view(&taken).await.customer_id);
    let stages: Vec<_> =
        alone.signing_keys().await.unwrap().keys.iter().map(|key| (key.held_here, key.stage)).collect();
    assert!(
        stages.contains(&(true, KeyStage::Staged)) && stages.contains(&(false, KeyStage::Active)),
        "{stages:?}"
    );
}

#[tokio::test]
async fn the_server_enforces_the_role_on_commands_queued_before_connecting() {
    let (central, _, support, key) = team().await;
    assert_eq!(support.act(&key, &[Revoke], None).await.unwrap_err().code, Code::Forbidden);

    let alone = Desk::with_catalog(SUITE).await;
    let own = alone.sell("crm", "web@pine.example").await;
    alone.change(&own, Revoke).await;
    alone.connect(&central.url, central.token(Role::Support).await).await.unwrap();
    alone.synced().await;
    let refused: Vec<_> = alone
        .reviews()
        .await
        .into_iter()
        .map(|item| (item.error.code, item.change.summary[..7].to_owned()))
        .collect();
    assert_eq!(refused, [(Code::Forbidden, "Added s".into()), (Code::Forbidden, "Revoked".into())]);
    assert_eq!(alone.view(&own).await.status, Status::Active);
    assert_eq!(
        alone.connect(&central.url, central.token(Role::Shop).await).await.unwrap_err().code,
        Code::Forbidden
    );
}

#[tokio::test]
async fn a_viewers_mirror_never_holds_a_key_until_its_token_allows() {
    let (central, admin, _, old) = team().await;
    let id = admin.view(&old).await.id.to_string();
    admin.change(&id, notes(&format!("Sent {old} by mail"))).await;
    admin.synced().await;
    let mut viewer = Desk::joining(&central, Role::Viewer).await;
    admin.change(&id, Rekey).await;
    admin.change(&id, Renew).await;
    admin.synced().await;
    let new = admin.view(&id).await.key;
    viewer.synced().await;

    assert_eq!(viewer.view(&id).await.key, admin.view(&id).await.masked_key);
    assert_eq!(viewer.act(&id, &[Renew], None).await.unwrap_err().code, Code::Forbidden);
    assert!(viewer.verify_history().await.unwrap().valid);
    viewer.restart().await;
    assert_ne!(files_with([old.as_str()], &admin.home.path), "");
    assert_eq!(files_with([old.as_str(), &new], &viewer.home.path), "");

    viewer.connect(&central.url, central.token(Role::Support).await).await.unwrap();
    viewer.synced().await;
    assert_eq!(viewer.snapshot().await, admin.snapshot().await);
}

#[tokio::test]
async fn many_pages_go_up_and_come_down() {
    let central = Central::start().await;
    let first = Desk::empty(false).await;
    first.home.sample(600, &Progress::default()).await.unwrap();
    first.connect(&central.url, central.token(Role::Admin).await).await.unwrap();
    let report = first.synced().await;
    assert!(
        report.pushed > protocol::PAGE && report.pulled == report.pushed + TOKEN && report.refused == 0,
        "{report:?}"
    );

    let second = Desk::joining(&central, Role::Support).await;
    let shown = |views: Vec<LicenseView>| {
        views.into_iter().map(|view| (view.id, view.key, view.status, view.seats_used)).collect::<Vec<_>>()
    };
    assert_eq!(
        shown(first.views(LicenseFilter::default()).await),
        shown(second.views(LicenseFilter::default()).await)
    );
    assert_eq!(second.count(&LicenseFilter::default()).await.unwrap(), 600);
    assert!(second.verify_history().await.unwrap().valid);
}

#[tokio::test]
async fn a_bad_address_token_or_server_changes_nothing() {
    let (central, admin, ..) = team().await;
    let (other, token) = (Central::start().await, central.token(Role::Admin).await);
    Desk::founding(&other, SELF_HOSTED).await;
    let attempts = [
        ("licensing.example", token.clone(), Code::InvalidInput),
        ("http://licensing.example", token.clone(), Code::InvalidInput),
        ("https://me:secret@licensing.example", token.clone(), Code::InvalidInput),
        (&central.url, "kd_wrong".into(), Code::Unauthorized),
        (&central.url, "two\nlines".into(), Code::InvalidInput),
        (&other.url, other.token(Role::Admin).await, Code::NotAllowed),
    ];
    for (url, token, code) in attempts {
        assert_eq!(admin.connect(url, token).await.unwrap_err().code, code, "{url}");
    }
    assert_eq!(admin.sync_status().await.unwrap().server.as_ref(), Some(&central.url));
    admin.synced().await;
}

#[tokio::test]
async fn a_log_that_was_edited_on_the_server_is_not_taken_in() {
    let (central, admin, support, key) = team().await;
    admin.change(&key, change_to("pos")).await;
    admin.synced().await;
    sqlite3(
        &central.database(),
        "UPDATE log SET body = replace(body, '\"pos\"', '\"enterprise\"') WHERE seq = (SELECT max(seq) FROM log)",
    );
    assert_eq!(support.sync(&Progress::default()).await.unwrap_err().code, Code::Corrupt);
    assert_eq!(support.view(&key).await.tier.as_str(), "crm");
}
