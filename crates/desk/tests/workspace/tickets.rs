//! Tickets that take several steps, or more than one desk.

use chrono::TimeDelta;
use keydesk_core::{
    Code, Site,
    access::Role,
    history::{ChangeKind, Narrowing},
    license::{IssueRequest, LicenseAction::*, Status},
    settings::SettingsEdit,
};
use keydesk_desk::*;
use serde_json::json;

use crate::support::*;

on_both_databases![
    a_second_renewal_does_only_what_its_card_shows,
    a_leaked_key_is_replaced_and_stays_dead,
    diagnose_starts_from_the_last_refusal,
    staging_sites_take_no_seat_and_free_none,
    an_add_on_raises_a_quota_until_it_ends,
    history_filters_and_shows_a_bulk_change_as_one_row,
];

fn only(key: &str) -> CheckRequest {
    CheckRequest { key: key.into(), from_refusal: true, ..Default::default() }
}

fn everyone() -> Selection {
    Selection::Filter { filter: LicenseFilter::default(), except: Vec::new() }
}

async fn a_second_renewal_does_only_what_its_card_shows(engine: Engine) {
    let (central, admin, key) = Central::with_license(engine).await;
    let support = Desk::joining(&central, Role::Support).await;
    for desk in [&admin, &support] {
        desk.change(&key, Renew).await;
    }
    admin.synced().await;
    support.synced().await;
    let id = support.reviews().await[0].change.id.to_string();
    let card = support.preview_retry(&id).await.unwrap();
    let theirs = card.theirs.unwrap();
    assert_eq!(
        (theirs.actor, theirs.summary.as_str()),
        (admin.info().await.unwrap().actor.name, "Renewed through 2029-01-15")
    );
    assert_eq!(card.summary.as_deref(), Some("Renewed through 2030-01-15"));

    admin.change(&key, Extend { days: 1 }).await;
    admin.synced().await;
    support.synced().await;
    assert_eq!(support.retry_as_shown(&id, Some(&card.effect)).await.unwrap_err().code, Code::Conflict);
    assert_eq!(
        (support.view(&key).await.expires_at, support.reviews().await.len()),
        (Some(at("2029-01-16")), 1)
    );
    support.retry_as_shown(&id, Some(&support.preview_retry(&id).await.unwrap().effect)).await.unwrap();
    assert_eq!(support.view(&key).await.expires_at, Some(at("2030-01-16")));
}

#[tokio::test]
async fn reinstating_adds_no_time_and_renewing_says_that_it_would() {
    let desk = Desk::with_catalog(SUITE).await;
    let key = desk.sell("crm", "ops@harbor.example").await;
    desk.change(&key, Cancel).await;
    assert!(desk.preview(&key, &[Renew]).await.unwrap().warnings[0].contains("reinstate it instead"));
    let fixes = desk.diagnose(&only(&key)).await.unwrap().fixes;
    assert_eq!(Vec::from_iter(fixes.iter().map(|fix| &fix.actions[..])), [[Reinstate]]);
    let undo = desk.change(&key, Reinstate).await;
    let view = desk.view(&key).await;
    assert_eq!((view.status, view.expires_at), (Status::Active, Some(at("2028-01-15"))));
    desk.undone(&undo).await;
    assert_eq!(desk.view(&key).await.status, Status::Cancelled);
}

#[tokio::test]
async fn a_bulk_extension_counts_the_lapsed_and_can_leave_them_out() {
    let desk = Desk::with_catalog(SUITE).await;
    let request = IssueRequest {
        tier: "crm".into(),
        email: "old@pine.example".into(),
        expires: Some("1 Mar 2024".into()),
        ..Default::default()
    };
    let (lapsed, live) =
        (desk.issue(&request).await.unwrap().license.key, desk.sell("crm", "ops@harbor.example").await);
    let (extend, progress) = (BulkChange::from(Extend { days: 14 }), Progress::default());
    let all = desk.bulk(&everyone(), &extend, true, &progress).await.unwrap();
    let some =
        desk.bulk(&everyone(), &BulkChange { skip_lapsed: true, ..extend }, false, &progress).await.unwrap();
    assert_eq!([all.changed, all.lapsed, some.changed, some.lapsed], [2, 1, 1, 1]);
    assert_eq!(
        (desk.view(&lapsed).await.expires_at, desk.view(&live).await.expires_at),
        (Some(at("2024-03-01")), Some(at("2028-01-29")))
    );
}

#[tokio::test]
async fn a_downgrade_keeps_the_chosen_site_and_is_undone_whole() {
    let desk = Desk::with_catalog(SUITE).await;
    let key = desk.sell("pos", "ops@harbor.example").await;
    desk.act(&key, &["a.example", "b.example", "c.example"].map(activate), None).await.unwrap();
    let (before, freed) =
        (desk.snapshot().await, ["a.example", "b.example"].map(|name| Site::Domain(name.parse().unwrap())));
    assert_eq!(
        desk.preview_tier_change(&key, "crm", &[]).await.unwrap().diff.losing_seat,
        ["b.example", "c.example"]
    );
    let chosen = desk.preview_tier_change(&key, "crm", &freed).await.unwrap();
    let offer = &chosen.options[0].offer;
    assert!(
        chosen.diff.losing_seat.is_empty()
            && offer.starts_with("If you move from POS to CRM")
            && offer.contains("Deactivated: a.example, b.example."),
        "{offer}"
    );

    let actions =
        [&freed.map(|site| keydesk_core::license::LicenseAction::deactivate(&site))[..], &[change_to("crm")]]
            .concat();
    let changed = desk.act(&key, &actions, None).await.unwrap();
    assert!(desk.lines().await[0].ends_with("1: c.example"));
    desk.undone(&changed.done.undo.unwrap()).await;
    assert_eq!(desk.snapshot().await, before);
}

async fn a_leaked_key_is_replaced_and_stays_dead(engine: Engine) {
    let (central, admin, old) = Central::with_license(engine).await;
    for site in 0..8 {
        central.ask("activate", json!({ "dlid": old, "domain": format!("stranger{site}.example") })).await;
    }
    central.server.run_jobs().await.unwrap();
    admin.synced().await;
    assert!(admin.license(&old).await.unwrap().sharing.is_some());

    let free = Deactivate { domain: Some("stranger0.example".into()), fingerprint: None };
    let new = admin.act(&old, &[Rekey, free], None).await.unwrap().license.key;
    assert!(admin.license(&new).await.unwrap().sharing.is_none());
    assert!(
        admin.diagnose(&only(&new)).await.unwrap().caveats[0]
            .contains("does not have this license's key yet")
    );
    admin.synced().await;
    assert!(admin.license(&new).await.unwrap().sharing.is_none());
    central.set_time(central.now() + TimeDelta::minutes(1));
    central.ask("activate", json!({ "dlid": new, "domain": "harbor.example" })).await;
    central.server.run_jobs().await.unwrap();
    admin.synced().await;
    assert!(admin.license(&new).await.unwrap().sharing.is_none());

    let diagnosis = admin.diagnose(&only(&old)).await.unwrap();
    assert_eq!(
        (diagnosis.checked.verdict.reason, diagnosis.license.is_some()),
        (Some(Code::InvalidDlid), true)
    );
    assert!(diagnosis.hint.unwrap().contains("was replaced"));
    assert_eq!(admin.found(&old).await, std::slice::from_ref(&new));
    let report = admin
        .imported(format!("key,email,tier\n{old},ops@harbor.example,crm\n"), &ImportOptions::default())
        .await;
    assert!(json!(report).to_string().contains("stays dead"));
    let again = IssueRequest {
        tier: "crm".into(),
        email: "x@pine.example".into(),
        key: Some(old.clone()),
        ..Default::default()
    };
    assert_eq!(admin.issue(&again).await.unwrap_err().code, Code::AlreadyExists);
    admin.synced().await;
    assert_eq!(
        (central.verdict(&old, "crm").await, admin.found("").await),
        ("invalid_dlid".into(), vec![new])
    );
}

async fn diagnose_starts_from_the_last_refusal(engine: Engine) {
    let (mut central, admin, key) = Central::with_license(engine).await;
    for domain in ["harbor.example", "https://www.harbor-new.example/shop"] {
        central.ask("activate", json!({ "dlid": key, "domain": domain })).await;
    }
    central.ask("validate", json!({ "dlid": key, "domain": "harbor.example" })).await;
    central.server.run_jobs().await.unwrap();
    admin.synced().await;
    let refused = admin.refusals_of("https://Harbor-New.example/").await.unwrap();
    assert_eq!(
        Vec::from_iter(refused.iter().map(|one| (one.license.id, one.attempt.reason))),
        [(admin.view(&key).await.id, Some(Code::DomainLimit))]
    );
    assert!(admin.refusals_of("harbor.example").await.unwrap().is_empty());

    let diagnosis = admin.diagnose(&only(&key)).await.unwrap();
    assert_eq!(diagnosis.checked.verdict.reason, Some(Code::DomainLimit));
    assert_eq!(diagnosis.refusal.unwrap().site.as_deref(), Some("harbor-new.example"));
    assert!(
        admin
            .diagnose(&CheckRequest { from_refusal: false, ..only(&key) })
            .await
            .unwrap()
            .checked
            .verdict
            .valid
    );

    admin.act(&key, &diagnosis.fixes[0].actions, None).await.unwrap();
    let fixed = admin.diagnose(&only(&key)).await.unwrap();
    assert!(
        fixed.checked.verdict.valid
            && fixed.caveats[0].ends_with("Deactivated harbor.example; Activated harbor-new.example."),
        "{:?}",
        fixed.caveats
    );
    let _outage = central.go_down().await;
    assert!(
        admin.diagnose(&only(&key)).await.unwrap().caveats[1]
            .starts_with("Whether its sites are being refused")
    );
}

#[tokio::test]
async fn diagnose_forgets_who_was_refused_with_a_replaced_key() {
    let (central, admin, key) = Central::with_license(Engine::Sqlite).await;
    central.ask("validate", json!({ "dlid": key, "domain": "stranger.example" })).await;
    central.server.run_jobs().await.unwrap();
    assert!(admin.diagnose(&only(&key)).await.unwrap().refusal.is_some());
    let id = admin.view(&key).await.id.to_string();
    admin.change(&key, Rekey).await;
    admin.synced().await;
    assert!(admin.diagnose(&only(&admin.view(&id).await.key)).await.unwrap().refusal.is_none());
}

async fn staging_sites_take_no_seat_and_free_none(engine: Engine) {
    let (central, admin, key) = Central::with_license(engine).await;
    let ask = async |route, domain: &str| {
        central.ask(route, json!({ "dlid": key, "domain": domain })).await["valid"] == true
    };
    let set = async |patterns: &[&str]| {
        admin
            .edit_settings(&SettingsEdit {
                dev_sites: Some(patterns.iter().map(|one| one.to_string()).collect()),
                ..Default::default()
            })
            .await
    };
    let over_seats =
        async || admin.count(&LicenseFilter { over_seats: true, ..Default::default() }).await.unwrap();
    assert!(ask("activate", "shop.example").await && ask("activate", "staging2.shop.example").await);
    assert!(
        ask("deactivate", "https://shop.example/staging/").await && ask("validate", "shop.example").await
    );
    assert!(!ask("activate", "shop.preview.agency.example").await);

    assert_eq!(set(&["*"]).await.unwrap_err().field.as_deref(), Some("dev_sites"));
    set(&["*.preview.agency.example"]).await.unwrap();
    admin.synced().await;
    assert!(ask("activate", "shop.preview.agency.example").await);
    admin.synced().await;
    let emptied = set(&[""]).await.unwrap();
    assert_eq!(over_seats().await, 1);
    admin.undone(&emptied.undo.unwrap()).await;
    assert_eq!(over_seats().await, 0);

    admin.erase_customer("ops@harbor.example", false, &Progress::default()).await.unwrap();
    assert!(ask("validate", "shop.preview.agency.example").await && ask("validate", "shop.example").await);
    assert!(
        !ask("deactivate", "https://shop.example/de/").await,
        "a site in any other folder frees its seat"
    );
}

async fn an_add_on_raises_a_quota_until_it_ends(engine: Engine) {
    let central = Central::with(engine, |_| ()).await;
    let catalog = "[[tiers]]\nkey = 'api'\nname = 'API'\nfeatures = { sso = false }\nquotas = { calls = { limit = 10, per = 'total' } }";
    let admin = Desk::founding(&central, catalog).await;
    let key = admin.sell("api", "ops@harbor.example").await;
    let add = |code: &str, value: &str| AddOn {
        code: code.into(),
        value: Some(value.into()),
        expires: Some("30 days".into()),
    };
    let slip = admin.preview(&key, &[add("ssoo", "true")]).await.unwrap();
    assert!(slip.warnings[0].ends_with("Did you mean \"sso\"?"), "{:?}", slip.warnings);
    let raise = admin.preview(&key, &[add("Calls", "50")]).await.unwrap();
    assert_eq!(
        (raise.warnings.len(), json!(raise.diff.limits)),
        (0, json!([{ "field": "calls", "from": "10", "to": "50" }]))
    );
    admin.change(&key, add("Calls", "50")).await;
    admin.synced().await;
    assert_eq!(
        central.ask("usage", json!({ "dlid": key, "meter": "calls", "amount": 40 })).await["remaining"],
        10
    );
    central.set_time(at("2027-02-14"));
    assert_eq!(central.ask("validate", json!({ "dlid": key })).await["usage"]["calls"]["limit"], 50);
    central.set_time(at("2027-02-15T00:00:00Z"));
    assert_eq!(central.ask("validate", json!({ "dlid": key })).await["reason"], "usage_limit");
}

async fn history_filters_and_shows_a_bulk_change_as_one_row(engine: Engine) {
    let central = Central::with(engine, |options| options.recent_entries = 4).await;
    let admin = Desk::founding(&central, SUITE).await;
    let mut key = String::new();
    for n in 0..5 {
        key = admin.sell("crm", &format!("c{n}@made-up.example")).await;
    }
    admin.synced().await;
    central.set_time(at("2027-01-20T08:00:00Z"));
    admin.bulk(&everyone(), &Extend { days: 14 }.into(), false, &Progress::default()).await.unwrap();
    admin.synced().await;
    let support = Desk::joining(&central, Role::Support).await;
    central.set_time(at("2027-01-21T08:00:00Z"));
    support.act(&key, &[activate("a.example"), Suspend], None).await.unwrap();
    support.synced().await;
    admin.synced().await;

    // Support's own history starts in the middle of the bulk change.
    for desk in [&admin, &support] {
        let rows = async |narrowed| {
            let query = HistoryQuery {
                narrowed: Narrowing { fold_bulk: true, ..narrowed },
                limit: 100,
                ..Default::default()
            };
            Vec::from_iter(
                desk.history(&query)
                    .await
                    .unwrap()
                    .entries
                    .into_iter()
                    .map(|entry| (entry.summary, entry.bulk, entry.batch)),
            )
        };
        let (none, day) = (Narrowing::default, Some(at("2027-01-20").date_naive()));
        let bulk = rows(Narrowing { from: day, to: day, ..none() })
            .await
            .into_iter()
            .find(|row| row.2.is_some())
            .unwrap();
        assert_eq!((bulk.0.as_str(), bulk.1), ("Extended by 14 days, through 2028-01-29", Some(5)));
        assert_eq!(
            rows(Narrowing { kind: Some(ChangeKind::Time), ..none() }).await,
            std::slice::from_ref(&bulk)
        );
        assert_eq!(rows(Narrowing { kind: Some(ChangeKind::Issued), ..none() }).await.len(), 5);
        assert!(rows(Narrowing { kind: Some(ChangeKind::Issued), from: day, ..none() }).await.is_empty());
        let own = rows(Narrowing { actor: Some("Support".into()), ..none() }).await;
        assert_eq!(
            Vec::from_iter(own.iter().map(|row| (row.0.as_str(), row.1))),
            [("Suspended", None), ("Activated a.example", None)]
        );
        let opened = HistoryQuery { batch: bulk.2, limit: 100, ..Default::default() };
        assert_eq!(desk.history(&opened).await.unwrap().entries.len(), 5);
    }
}

#[tokio::test]
async fn what_a_product_embeds_is_known_while_the_server_is_down() {
    let (mut central, admin, _) = Central::with_license(Engine::Sqlite).await;
    let online = admin.embedding().await.unwrap();
    assert_eq!(online.offline_keys, [admin.public_key().await.unwrap().hex]);
    assert_eq!(
        (online.address.as_ref(), online.server_key.as_ref().map(String::len)),
        (Some(&central.url), Some(64))
    );
    let _outage = central.go_down().await;
    assert_eq!(json!(admin.embedding().await.unwrap()), json!(online));
}
