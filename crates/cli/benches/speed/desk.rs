//! How long the window waits for the backend.

use keydesk_core::license::Status;
use keydesk_desk::{HistoryQuery, LicenseFilter, LicenseRow, ListQuery, Sort, SortOrder, Workspace};

use crate::measure::{Samples, demo, scratch, verdict};

const PAGE: usize = 50;
const FRAME_MS: f64 = 16.0;
const SORTS: [Sort; 4] = [Sort::Newest, Sort::Customer, Sort::Tier, Sort::Expiry];

pub async fn within_a_frame() {
    let folder = scratch();
    let desk = demo(folder.path().join("desk"), 100_000).await;
    let rows = sharing(&desk, 100_000).await;
    println!("\nAt 100,000 licenses, in milliseconds. Target: a 95th percentile within {FRAME_MS}.");
    println!("{:<44}{:>8}{:>8}{:>8}{:>9}", "", "median", "95th", "worst", "samples");
    for (name, samples) in [
        ("search, at each keystroke", searches(&desk, &rows, &[Sort::Newest]).await),
        ("search, sorted by a column", searches(&desk, &rows[..20], &SORTS[1..]).await),
        ("a list page, over every filter and order", pages(&desk).await),
        ("opening a license, with its timeline", openings(&desk, &rows).await),
    ] {
        let [median, p95, worst] = [50, 95, 100].map(|percent| samples.percentile(percent));
        println!(
            "{name:<44}{median:>8.2}{p95:>8.2}{worst:>8.2}{:>9}  {}",
            samples.count(),
            verdict(p95 <= FRAME_MS)
        );
    }
}

/// A hundred licenses from all through the list.
pub async fn sharing(desk: &Workspace, licenses: usize) -> Vec<LicenseRow> {
    let mut rows = Vec::new();
    for n in (1..licenses).step_by(licenses / 100) {
        let after = Some(format!("{0}:{0}", n + 1));
        rows.extend(
            desk.list(&ListQuery {
                filter: LicenseFilter::default(),
                order: SortOrder::default(),
                after,
                limit: 1,
            })
            .await
            .unwrap()
            .rows,
        );
    }
    rows
}

/// Each license is looked for by typing its customer's name, email and key, and by pasting its key and address.
pub async fn searches(desk: &Workspace, rows: &[LicenseRow], sorts: &[Sort]) -> Samples {
    let mut samples = Samples::default();
    for row in rows {
        let (key, email) =
            (desk.license(&row.id.to_string()).await.unwrap().license.key, row.email.clone().unwrap());
        let typed = [&row.customer, &email, &key[..8]]
            .map(|text| (1..=text.len()).map(|end| text[..end].to_owned()).collect::<Vec<_>>());
        let pasted = [
            key.clone(),
            format!("https://www.{}/administrator/", email.split('@').nth(1).unwrap()),
            "no such customer".into(),
        ];
        for (search, by) in
            typed.concat().iter().chain(&pasted).flat_map(|search| sorts.iter().map(move |by| (search, *by)))
        {
            let filter = LicenseFilter { search: Some(search.clone()), ..LicenseFilter::default() };
            let page = samples
                .time(desk.list(&ListQuery {
                    filter,
                    order: SortOrder { by, reversed: false },
                    after: None,
                    limit: PAGE,
                }))
                .await;
            assert_eq!(page.rows.is_empty(), *search == pasted[2], "{search}");
        }
    }
    samples
}

/// The first ten pages of each filter in each order, from both ends.
pub async fn pages(desk: &Workspace) -> Samples {
    let none = LicenseFilter::default;
    let mut filters = vec![
        none(),
        LicenseFilter { tier: Some("enterprise".into()), ..none() },
        LicenseFilter { product: Some("hrm".into()), ..none() },
        LicenseFilter { expiring_days: Some(30), ..none() },
        LicenseFilter { never_activated: true, ..none() },
        LicenseFilter { dormant: true, ..none() },
        LicenseFilter { over_seats: true, ..none() },
        LicenseFilter { tier: Some("pos".into()), status: Some(Status::Suspended), ..none() },
    ];
    filters.extend(Status::ALL.map(|status| LicenseFilter { status: Some(status), ..none() }));
    let mut samples = Samples::default();
    for (filter, by) in filters.iter().flat_map(|filter| SORTS.map(|by| (filter, by))) {
        for reversed in [false, true] {
            let mut query = ListQuery {
                filter: filter.clone(),
                order: SortOrder { by, reversed },
                after: None,
                limit: PAGE,
            };
            for _ in 0..10 {
                query.after = samples.time(desk.list(&query)).await.next;
            }
        }
    }
    samples
}

async fn openings(desk: &Workspace, rows: &[LicenseRow]) -> Samples {
    let mut samples = Samples::default();
    for id in rows.iter().map(|row| row.id.to_string()) {
        let timeline = HistoryQuery { license: Some(id.clone()), limit: PAGE, ..HistoryQuery::default() };
        samples.time(async { desk.license(&id).await.and(desk.history(&timeline).await) }).await;
    }
    samples
}
