//! Beside a newer release. The tests against the real older one are in `tests/peers`.

use keydesk_core::{
    Code,
    access::Role,
    catalog::{CatalogEdit, Tier},
    license::{LicenseAction::*, Status},
    protocol::DeskState,
    records::RecordQuery,
};
use keydesk_desk::*;
use keydesk_server::Server;
use keydesk_store::{Database, Side, mirror::Mirror};
use serde_json::{Value, json};

use crate::support::*;

on_both_databases![
    a_desk_takes_in_what_it_does_not_know_and_its_edits_keep_that,
    an_unknown_command_or_field_is_refused_alone_and_by_name,
    a_rule_that_a_desk_lacks_gets_no_verdict_and_no_edit_but_a_revocation,
    a_server_refuses_to_start_on_newer_data,
    admins_see_each_desks_version_and_last_sync,
];

/// The license and its tier as they are stored.
async fn stored(database: Database<impl Side>, desk: &Desk, key: &str) -> (Value, Value) {
    let id = desk.view(key).await.id;
    let mut tx = database.read().await.unwrap();
    let records = tx.load(RecordQuery::of_licenses([id])).await.unwrap();
    let license = records.license(id).unwrap();
    (json!(license), json!(records.catalog.tier(license.tier.as_str())))
}

async fn a_desk_takes_in_what_it_does_not_know_and_its_edits_keep_that(engine: Engine) {
    let (central, admin, key) = Central::with_license(engine).await;
    // Made before the newer field, and decided after it.
    admin.change(&key, Renew).await;
    central.write_as_newer(admin.view(&key).await.id, json!({ "telepathy": { "seconds": 60 } })).await;
    assert_eq!(admin.synced().await.refused, 0);
    assert_eq!(admin.log(Some(&key), None).await[1].summary, NEWER_SUMMARY);

    admin.change(&key, notes("Called back")).await;
    let was = admin.catalog().await.unwrap().catalog.tier("crm").cloned().map(Box::new);
    let now = was.clone().map(|was| Box::new(Tier { name: "Sales".into(), ..*was }));
    admin.edit_catalog(&CatalogEdit::Tier { was, now }).await.unwrap();
    admin.edit_catalog(&CatalogEdit::File { text: SUITE.into(), prune: false }).await.unwrap();
    assert_eq!(admin.synced().await, SyncReport { pushed: 3, pulled: 3, ..Default::default() });

    let on_server = stored(central.store().await, &admin, &key).await;
    let (license, tier) = &on_server;
    let (records, _) = central.store().await.read().await.unwrap().records_after(None, 1000).await.unwrap();
    let leases = records.iter().filter(|record| record.starts_with("{\"lease\"")).count();
    assert_eq!(
        (&license["notes"], &license["telepathy"]["seconds"], &tier["telepathy"]["seconds"], leases),
        (&json!("Called back"), &json!(60), &json!(60), 1)
    );
    for desk in [&admin, &Desk::joining(&central, Role::Support).await] {
        let mirror = Database::<Mirror>::sqlite(&desk.database()).await.unwrap();
        assert_eq!(stored(mirror, desk, &key).await, on_server);
        let leases = "SELECT count(*) FROM newer_records WHERE instr(body, CAST('{\"lease\"' AS BLOB)) = 1";
        assert_eq!(sqlite3(&desk.database(), leases), "1");
        assert!(desk.verify_history().await.unwrap().valid);
    }
}

async fn an_unknown_command_or_field_is_refused_alone_and_by_name(engine: Engine) {
    let (central, admin, key) = Central::with_license(engine).await;
    let [command, field, revocation] =
        central.push_as_newer(&central.token(Role::Admin).await, admin.view(&key).await.id).await;
    for (outcome, name) in [(command, "set_telepathy"), (field, "at_period_end")] {
        assert_eq!(outcome["refused"]["code"], "newer_version");
        assert!(outcome["refused"]["message"].as_str().unwrap().contains(name), "{outcome}");
    }
    assert_eq!((revocation, central.verdict(&key, "crm").await), (json!("committed"), "revoked".into()));
    admin.synced().await;
    let summaries = Vec::from_iter(admin.log(Some(&key), None).await.into_iter().map(|entry| entry.summary));
    assert_eq!(summaries, ["Revoked", "Issued a license on CRM"], "nothing was cancelled");
}

async fn a_rule_that_a_desk_lacks_gets_no_verdict_and_no_edit_but_a_revocation(engine: Engine) {
    let (central, admin, key) = Central::with_license(engine).await;
    central.write_as_newer(admin.view(&key).await.id, json!({ "requires": ["telepathy"] })).await;
    admin.synced().await;

    let notice = admin.license(&key).await.unwrap().needs_update.unwrap();
    assert!(notice.contains("Update Keydesk to change or check this"), "{notice}");
    let check = CheckRequest { key: key.clone(), ..Default::default() };
    assert_eq!(admin.diagnose(&check).await.unwrap_err().message, notice);
    assert_eq!(admin.act(&key, &[Renew], None).await.unwrap_err().message, notice);
    admin.change(&key, Revoke).await;
    assert_eq!((admin.synced().await.pushed, admin.view(&key).await.status), (1, Status::Revoked));
}

async fn a_server_refuses_to_start_on_newer_data(engine: Engine) {
    let (central, ..) = Central::with_license(engine).await;
    central.server.close().await;
    let store = central.store().await;
    let mut tx = store.write().await.unwrap();
    tx.set_meta("features", &["erasure", "telepathy"]).await.unwrap();
    tx.commit().await.unwrap();
    for _ in 0..2 {
        let refusal = Server::open(central.options.clone()).await.err().unwrap();
        assert_eq!(refusal.code, Code::NewerVersion);
        assert!(refusal.message.contains("lacks: telepathy"), "{refusal}");
    }
}

async fn admins_see_each_desks_version_and_last_sync(engine: Engine) {
    let (central, admin, _) = Central::with_license(engine).await;
    let token = central.token(Role::Support).await;
    central.speak_format1(&token, true);
    let support = Desk::joining_with(&central, token.clone()).await;
    let listed = async || {
        let desks = admin.desks().await.unwrap().into_iter();
        Vec::from_iter(desks.map(|desk| (desk.name, desk.protocol, desk.state, desk.last_sync_at)))
    };
    central.set_time(at("2027-01-16T08:00:00Z"));
    admin.synced().await;
    let own = ("admin".to_owned(), 2, DeskState::Current, central.now());
    assert_eq!(listed().await, [own.clone(), ("support".into(), 1, DeskState::Older, start())]);
    assert_eq!(admin.desks().await.unwrap()[0].version, env!("CARGO_PKG_VERSION"));

    central.speak_format1(&token, false);
    central.set_time(at("2027-01-17T08:00:00Z"));
    support.synced().await;
    assert_eq!(listed().await, [("support".into(), 2, DeskState::Current, central.now()), own]);
    assert_eq!(support.desks().await.unwrap_err().code, Code::Forbidden);
}
