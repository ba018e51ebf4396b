use std::sync::{Arc, OnceLock};

use keydesk_core::{Code, license::LicenseAction::*};
use keydesk_desk::*;

use crate::support::*;

fn all() -> Selection {
    Selection::Filter { filter: LicenseFilter::default(), except: Vec::new() }
}

#[tokio::test]
async fn a_bulk_renewal_matches_its_preview_and_has_one_undo() {
    let desk = Desk::made(async |home: Home| home.sample(1100, &Progress::default()).await).await;
    let (before, progress) = (desk.snapshot().await, Progress::default());
    let preview = desk.bulk(&all(), &Renew.into(), true, &progress).await.unwrap();
    assert_eq!(desk.snapshot().await, before);

    let report = desk
        .bulk(&all(), &BulkChange { reason: Some("Goodwill".into()), ..Renew.into() }, false, &progress)
        .await
        .unwrap();
    let skipped: usize = report.skipped.iter().map(|skipped| skipped.count).sum();
    assert_eq!((report.changed, report.changed + skipped), (preview.changed, 1100));
    let mut reasons: Vec<_> = report.skipped.iter().map(|skipped| skipped.code.to_string()).collect();
    reasons.sort();
    assert_eq!(reasons, ["not_allowed", "revoked"]);
    assert_eq!(desk.log(None, Some("goodwill")).await.len(), report.changed);

    assert_eq!(desk.undo(&report.done.undo.unwrap(), &progress).await.unwrap().changed, report.changed);
    assert_eq!(desk.snapshot().await, before);
}

#[tokio::test]
async fn stopping_half_way_changes_nothing() {
    let desk = Desk::made(async |home: Home| home.sample(1100, &Progress::default()).await).await;
    let (before, own) = (desk.snapshot().await, Arc::new(OnceLock::<Progress>::new()));
    let stopper = own.clone();
    let progress = own.get_or_init(|| Progress::new(move |_| stopper.get().unwrap().stop()));
    assert_eq!(desk.bulk(&all(), &Suspend.into(), false, progress).await.unwrap_err().code, Code::Stopped);
    assert_eq!(desk.snapshot().await, before);
}

#[tokio::test]
async fn a_selection_counts_its_losses_and_its_undo_skips_what_changed_since() {
    let desk = Desk::with_catalog(SUITE).await;
    let mut ids = Vec::new();
    for tier in ["pos", "pos", "crm", "erp"] {
        ids.push(desk.view(&desk.sell(tier, "ops@harbor.example").await).await.id);
    }
    for site in ["a.example", "b.example"] {
        desk.change(&ids[0].to_string(), activate(site)).await;
    }
    let (selection, progress) =
        (Selection::Filter { filter: LicenseFilter::default(), except: vec![ids[3]] }, Progress::default());
    assert_eq!(
        desk.bulk(&selection, &change_to("gold").into(), true, &progress).await.unwrap_err().code,
        Code::UnknownTier
    );
    let report = desk.bulk(&selection, &change_to("crm").into(), false, &progress).await.unwrap();
    assert_eq!((report.changed, report.unchanged, report.losing_access, report.losing_seats), (2, 1, 2, 1));

    desk.change(&ids[1].to_string(), change_to("shop")).await;
    let undone = desk.undo(&report.done.undo.unwrap(), &progress).await.unwrap();
    assert_eq!((undone.changed, undone.skipped[0].count), (1, 1));
    let tiers: Vec<_> = desk
        .views(LicenseFilter::default())
        .await
        .into_iter()
        .rev()
        .map(|view| view.tier.to_string())
        .collect();
    assert_eq!(tiers, ["pos", "shop", "crm", "erp"]);

    let twice = Selection::Licenses { ids: vec![ids[2], ids[2]] };
    assert_eq!(desk.bulk(&twice, &Renew.into(), false, &progress).await.unwrap().changed, 1);
}

#[tokio::test]
async fn several_actions_on_one_license_are_all_or_nothing() {
    let desk = Desk::with_catalog(SUITE).await;
    let key = desk.sell("crm", "ops@harbor.example").await;
    let before = desk.snapshot().await;
    let refused = desk.act(&key, &[activate("a.example"), activate("b.example")], None).await;
    assert_eq!(refused.unwrap_err().code, Code::DomainLimit);
    assert_eq!(desk.snapshot().await, before);

    let done = desk.act(&key, &[change_to("pos"), activate("a.example")], None).await.unwrap().done;
    desk.undo(&done.undo.unwrap(), &Progress::default()).await.unwrap();
    assert_eq!(desk.snapshot().await, before);
}
