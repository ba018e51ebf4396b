//! Transfers, merges and notes, across desks and through an erasure.

use keydesk_core::{Code, access::Role, customer::CustomerEdit, license::LicenseAction::*};
use keydesk_desk::*;
use serde_json::json;

use crate::support::*;

on_both_databases![
    a_merged_customers_old_address_finds_them_for_staff_and_the_shop,
    two_transfers_of_one_license_conflict_and_name_who_came_first,
    notes_are_signed_by_the_token_and_masked_for_a_viewer,
    erasing_a_merged_customer_takes_both_addresses,
    erasing_a_former_owner_leaves_the_new_one_whole,
];

const OLD: &str = "ops@harbor.example";
const NEW: &str = "it@harbor-group.example";

async fn listed(desk: &Desk, search: &str) -> Vec<String> {
    let rows = desk.customers(search, None, 100).await.unwrap().rows;
    rows.iter().map(|row| format!("{} {}/{}", row.label, row.live, row.licenses)).collect()
}

async fn timeline(desk: &Desk, email: &str) -> Vec<String> {
    let customer = Some(desk.customer(email).await.unwrap().customer.id);
    let page = desk.history(&HistoryQuery { customer, limit: 100, ..Default::default() }).await.unwrap();
    page.entries.into_iter().rev().map(|entry| entry.summary).collect()
}

fn email(address: &str) -> CustomerEdit {
    CustomerEdit { email: Some(address.into()), ..Default::default() }
}

#[tokio::test]
async fn a_transfer_keeps_key_seats_and_expiry_and_is_on_both_timelines() {
    let desk = Desk::with_catalog(SUITE).await;
    let key = desk.sell("crm", OLD).await;
    desk.change(&key, activate("harbor.example")).await;
    let (before, transfer) =
        (desk.view(&key).await, Transfer { email: NEW.into(), name: Some("Harbor Group".into()) });
    assert_eq!(
        desk.preview(&key, std::slice::from_ref(&transfer)).await.unwrap().license.name.as_deref(),
        Some("Harbor Group")
    );
    let undo = desk.change(&key, transfer).await;

    let after = desk.view(&key).await;
    assert_eq!(
        (after.email.unwrap().as_str(), after.expires_at, after.seats_used),
        (NEW, before.expires_at, 1)
    );
    assert_eq!(listed(&desk, "").await, ["Harbor Group 1/1", "ops@harbor.example 0/0"]);
    assert_eq!(listed(&desk, "ops@").await, ["ops@harbor.example 0/0"]);
    let moved = "Transferred from ops@harbor.example to Harbor Group";
    assert_eq!(timeline(&desk, OLD).await, [moved]);
    assert_eq!(timeline(&desk, NEW).await, ["Issued a license on CRM", "Activated harbor.example", moved]);
    assert_eq!(desk.act(&key, &[transfer_to(NEW)], None).await.unwrap().done.summary, None);

    desk.undone(&undo).await;
    assert_eq!(listed(&desk, "").await, ["ops@harbor.example 1/1"]);
}

#[tokio::test]
async fn a_merge_is_previewed_undone_and_can_trade_its_addresses() {
    let desk = Desk::with_catalog(SUITE).await;
    let (first, second) = (desk.sell("crm", OLD).await, desk.sell("pos", NEW).await);
    for (address, name) in [(OLD, "Harbor"), (NEW, "Harbor Group")] {
        desk.edit_customer(address, &CustomerEdit { name: Some(name.into()), ..Default::default() })
            .await
            .unwrap();
    }
    desk.add_note(OLD, "Pays by bank transfer").await.unwrap();
    let taken = desk.edit_customer(OLD, &email(NEW)).await.unwrap_err();
    assert!(taken.code == Code::AlreadyExists && taken.message.contains("Merge the two"), "{taken}");

    let (before, preview) = (desk.snapshot().await, desk.merge_customers(OLD, NEW, true).await.unwrap());
    assert_eq!(
        (preview.moved, preview.customer.licenses, &preview.dropped[..]),
        (1, 2, &["The name Harbor is not kept.".to_owned()][..])
    );
    assert_eq!(desk.snapshot().await, before);
    let merged = desk.merge_customers(OLD, NEW, false).await.unwrap();
    assert_eq!(listed(&desk, "").await, ["Harbor Group 2/2"]);
    assert_eq!(desk.found("bank transfer").await, [second, first.clone()]);
    assert_eq!(desk.merge_customers(OLD, NEW, false).await.unwrap_err().code, Code::InvalidInput);

    let traded = desk.edit_customer(NEW, &email(OLD)).await.unwrap();
    for address in [OLD, NEW] {
        let view = desk.customer(address).await.unwrap();
        assert_eq!(
            (view.customer.email.unwrap().as_str(), view.former_emails[0].as_str(), view.licenses),
            (OLD, NEW, 2)
        );
    }
    desk.undone(&traded.undo.unwrap()).await;
    desk.undone(&merged.done.undo.unwrap()).await;
    assert_eq!(desk.snapshot().await, before);
    assert_eq!(
        (desk.customer(OLD).await.unwrap().notes.len(), desk.customer(NEW).await.unwrap().notes.len()),
        (1, 0)
    );
}

/// The mistyped one may be a stranger's, whose purchase must not land with this customer.
#[tokio::test]
async fn a_corrected_address_is_searched_and_names_nobody() {
    let desk = Desk::with_catalog(SUITE).await;
    let key = desk.sell("crm", "ops@harbour.example").await;
    desk.edit_customer("ops@harbour.example", &email(OLD)).await.unwrap();
    assert_eq!(desk.found("ops@harbour.example").await, std::slice::from_ref(&key));
    let strangers = desk.sell("crm", "ops@harbour.example").await;
    assert_ne!(desk.view(&strangers).await.customer_id, desk.view(&key).await.customer_id);
}

#[tokio::test]
async fn a_license_that_goes_back_to_a_merged_customer_goes_to_whom_they_became() {
    let desk = Desk::with_catalog(SUITE).await;
    let (key, _) = (desk.sell("crm", OLD).await, desk.sell("pos", NEW).await);
    let transfer = desk.change(&key, transfer_to("other@pine.example")).await;
    desk.merge_customers(OLD, NEW, false).await.unwrap();
    desk.undone(&transfer).await;
    assert_eq!(listed(&desk, "").await, [format!("{NEW} 2/2")]);
}

async fn a_merged_customers_old_address_finds_them_for_staff_and_the_shop(engine: Engine) {
    let (central, admin, key) = Central::with_license(engine).await;
    let (shop, support) = (central.token(Role::Shop).await, Desk::joining(&central, Role::Support).await);
    // Each desk meets the new customer by itself, and one sells to the old address while the other merges.
    let (other, _) = (support.sell("base", NEW).await, admin.sell("base", NEW).await);
    admin.sell("base", OLD).await;
    support.merge_customers(OLD, NEW, false).await.unwrap();
    admin.synced().await;
    admin.sell("base", OLD).await;
    for desk in [&support, &admin, &support] {
        assert_eq!(desk.synced().await.refused, 0);
    }
    admin.sell("base", "third@harbor.example").await;
    admin.merge_customers(NEW, "third@harbor.example", false).await.unwrap();
    admin.synced().await;

    let sold =
        central.order(&shop, json!({ "id": "7", "event": "purchase", "tier": "crm", "email": OLD })).await;
    assert_eq!(sold["email"], "third@harbor.example");
    support.synced().await;
    let viewer = Desk::joining(&central, Role::Viewer).await;
    for desk in [&support, &viewer] {
        assert_eq!(listed(desk, OLD).await, ["third@harbor.example 7/7"]);
        assert_eq!(desk.customer(OLD).await.unwrap().licenses, 7);
    }
    assert_eq!(support.view(&key).await.customer_id, support.view(&other).await.customer_id);
    let client = reqwest::Client::builder().no_proxy().tls_certs_only([]).build().unwrap();
    let by_email = client.get(format!("{}/api/v1/licenses?email={OLD}", central.url));
    let answer = by_email.bearer_auth(secrecy::ExposeSecret::expose_secret(&shop)).send().await.unwrap();
    assert_eq!(answer.json::<serde_json::Value>().await.unwrap()["total"], 7);
    assert_eq!(viewer.merge_customers(OLD, OLD, true).await.unwrap_err().code, Code::InvalidInput);
}

async fn two_transfers_of_one_license_conflict_and_name_who_came_first(engine: Engine) {
    let (central, admin, key) = Central::with_license(engine).await;
    let support = Desk::joining(&central, Role::Support).await;
    admin.change(&key, transfer_to(NEW)).await;
    support.change(&key, transfer_to("web@pine.example")).await;
    admin.synced().await;
    assert_eq!(support.synced().await.refused, 1);
    let item = support.reviews().await.remove(0);
    let (id, conflict) = (item.change.id.to_string(), item.error.conflict.unwrap());
    assert_eq!([conflict.was, conflict.mine, conflict.theirs], [OLD, "web@pine.example", NEW]);
    let card = support.preview_retry(&id).await.unwrap();
    assert!(card.theirs.unwrap().actor.starts_with("admin"));
    assert_eq!(card.summary.unwrap(), format!("Transferred from {NEW} to web@pine.example"));
    support.retry_as_shown(&id, Some(&card.effect)).await.unwrap();
    assert_eq!(support.synced().await.refused, 0);
    admin.synced().await;
    assert_eq!(admin.view(&key).await.email.unwrap().as_str(), "web@pine.example");
}

async fn notes_are_signed_by_the_token_and_masked_for_a_viewer(engine: Engine) {
    let central = Central::with(engine, |options| options.recent_entries = 1).await;
    let admin = Desk::founding(&central, SUITE).await;
    let key = admin.sell("crm", OLD).await;
    admin.synced().await;
    let (support, viewer) =
        (Desk::joining(&central, Role::Support).await, Desk::joining(&central, Role::Viewer).await);
    admin.add_note(OLD, "Renewal goes through purchasing").await.unwrap();
    support.set_time(at("2027-01-16T09:00:00Z"));
    support.add_note(OLD, &format!("Sent {key} again")).await.unwrap();
    assert_eq!(support.add_note(OLD, " ").await.unwrap_err().field.as_deref(), Some("text"));
    assert_eq!(viewer.add_note(OLD, "Hello").await.unwrap_err().code, Code::Forbidden);
    for desk in [&admin, &support, &admin, &viewer] {
        assert_eq!(desk.synced().await.refused, 0);
    }
    let notes = admin.customer(OLD).await.unwrap().notes;
    let authors = [support.info().await.unwrap().actor.name, admin.info().await.unwrap().actor.name];
    assert_eq!(Vec::from_iter(notes.iter().map(|one| one.note.by.clone())), authors);
    assert_eq!(notes[0].note.at, at("2027-01-16T09:00:00Z"));
    for viewer in [viewer, Desk::joining(&central, Role::Viewer).await] {
        assert_eq!(viewer.customer(OLD).await.unwrap().notes.len(), 2);
        assert_eq!(files_with([key.as_str()], viewer.path()), "");
        assert_eq!(timeline(&viewer, OLD).await, ["Issued a license on CRM", "Added a note", "Added a note"]);
    }
    let removed = admin.remove_note(OLD, &notes[1].id).await.unwrap();
    assert!(admin.found("purchasing").await.is_empty());
    admin.undone(&removed.undo.unwrap()).await;
    assert_eq!(admin.found("purchasing").await, [key]);
}

async fn erasing_a_merged_customer_takes_both_addresses(engine: Engine) {
    let (central, admin, _) = Central::with_license(engine).await;
    let keys = [
        admin.sell("crm", "odile@zanzibar.example").await,
        admin.sell("pos", "o@quillfeather.example").await,
    ];
    admin.add_note("odile@zanzibar.example", "Likes marzipan").await.unwrap();
    admin.edit_customer("odile@zanzibar.example", &email("odile@obsidian.example")).await.unwrap();
    admin.merge_customers("odile@obsidian.example", "o@quillfeather.example", false).await.unwrap();
    admin.synced().await;
    let support = Desk::joining(&central, Role::Support).await;
    support.add_note("odile@obsidian.example", "More marzipan").await.unwrap();
    assert_eq!(
        admin.erase_customer("odile@obsidian.example", false, &Progress::default()).await.unwrap().licenses,
        2
    );
    support.synced().await;

    let personal = ["zanzibar", "quillfeather", "marzipan", "obsidian"];
    for folder in [admin.path(), support.path(), &central.options.data] {
        assert_eq!(files_with(personal, folder), "");
    }
    let everything = central.contents().await;
    assert!(personal.iter().all(|word| !everything.contains(word)));
    assert_eq!(central.verdict(&keys[0], "crm").await, "valid");
    assert_eq!(admin.act(&keys[0], &[transfer_to(OLD)], None).await.unwrap_err().code, Code::NotAllowed);
}

async fn erasing_a_former_owner_leaves_the_new_one_whole(engine: Engine) {
    let (central, admin, _) = Central::with_license(engine).await;
    let key = admin.sell("pos", "odile@zanzibar.example").await;
    admin.change(&key, transfer_to(NEW)).await;
    admin.change(&key, activate("harbor-group.example")).await;
    let file = admin.file("copy.json");
    admin.export_customer("odile@zanzibar.example", &file).await.unwrap();
    assert_eq!(files_with(["harbor-group"], &file), "", "her copy holds the new owner's details");
    assert_ne!(files_with(["Issued a license on POS"], &file), "");
    admin.export_customer(NEW, &file).await.unwrap();
    assert_eq!(files_with(["zanzibar"], &file), "", "the new owner's copy holds hers");

    let before = admin.snapshot().await;
    let erasure = admin.erase_customer("odile@zanzibar.example", false, &Progress::default()).await.unwrap();
    assert!(erasure.licenses == 0 && erasure.out_of_reach.iter().any(|line| line.contains("transferred")));
    assert_eq!((files_with(["zanzibar"], admin.path()), admin.snapshot().await), (String::new(), before));
    assert!(!central.contents().await.contains("zanzibar"));
    assert_eq!(listed(&admin, "").await, [format!("{NEW} 1/1"), format!("{OLD} 1/1")]);
}
