//! The running totals behind the overview and the owner's figures, against the licenses that each figure lists.

use keydesk_core::license::LicenseAction::*;
use keydesk_desk::*;

use crate::support::*;

async fn listed(desk: &Desk, filter: LicenseFilter) -> i64 {
    desk.list(&everything(filter)).await.unwrap().rows.len() as i64
}

/// Gives all the figures.
async fn assert_counts_what_it_lists(desk: &Desk, when: &str) -> serde_json::Value {
    let (overview, business) = (desk.overview().await.unwrap(), desk.business().await.unwrap());
    let mut counts = vec![(overview.total, LicenseFilter::default())];
    counts.extend(
        overview
            .by_status
            .iter()
            .map(|one| (one.count, LicenseFilter { status: Some(one.status), ..Default::default() })),
    );
    counts.extend(
        overview
            .by_tier
            .iter()
            .map(|one| (one.count, LicenseFilter { tier: Some(one.tier.to_string()), ..Default::default() })),
    );
    counts.extend(overview.attention.iter().map(|one| (one.count, one.filter.clone())));
    counts.extend(overview.expiries.iter().map(|one| (one.count, one.filter.clone())));
    for figure in [&business.new, &business.lapsed, &business.due[1].licenses] {
        counts.push((
            figure.value,
            LicenseFilter { figure: Some(figure.behind.clone()), ..Default::default() },
        ));
    }
    for (count, filter) in counts {
        assert_eq!(count, listed(desk, filter.clone()).await, "{when}: {filter:?}");
    }
    serde_json::json!([overview, business])
}

#[tokio::test]
async fn the_totals_follow_edits_undos_and_a_restore() {
    let desk = Desk::made(async |home: Home| home.sample(200, &Progress::default()).await).await;
    let (progress, backup) = (Progress::default(), desk.file("backup"));
    let first = assert_counts_what_it_lists(&desk, "with no totals").await;
    desk.tidy_indexes().await.unwrap();
    assert_eq!(sqlite3(&desk.database(), "SELECT sum(licenses) FROM status_totals"), "200");
    assert_eq!(assert_counts_what_it_lists(&desk, "with them").await, first);
    desk.backup(&backup, None).await.unwrap();

    let all = Selection::Filter { filter: LicenseFilter::default(), except: Vec::new() };
    for action in [Renew, Suspend, change_to("pos")] {
        let report = desk.bulk(&all, &action.into(), false, &progress).await.unwrap();
        assert_ne!(assert_counts_what_it_lists(&desk, "after a bulk change").await, first);
        desk.undone(&report.done.undo.unwrap()).await;
        assert_eq!(assert_counts_what_it_lists(&desk, "after its undo").await, first);
    }

    // Licenses that are undone leave their rows' places to the next, whether or not they were in the totals.
    let totalled = desk.sell("crm", "first@harbor.example").await;
    desk.tidy_indexes().await.unwrap();
    for key in [totalled, desk.sell("crm", "later@harbor.example").await] {
        desk.undone(&desk.log(Some(&key), None).await[0].id.to_string()).await;
    }
    desk.sell("pos", "second@harbor.example").await;
    assert_eq!(assert_counts_what_it_lists(&desk, "after another sale").await[0]["total"], 201);

    desk.home.restore(&backup, None).await.unwrap();
    assert_eq!(assert_counts_what_it_lists(&desk, "after a restore").await, first);
}
