use keydesk_core::{
    Code, Seats,
    catalog::{CatalogEdit, Tier},
    customer::CustomerEdit,
    license::{IssueRequest, LicenseAction, LicenseView, Status},
};
use keydesk_desk::*;

use crate::support::*;

async fn sample(licenses: usize) -> Desk {
    Desk::made(async |home: Home| home.sample(licenses, &Progress::default()).await).await
}

async fn found(desk: &Desk, search: &str) -> Vec<String> {
    let filter = LicenseFilter { search: Some(search.into()), ..Default::default() };
    let rows = desk.list(&everything(filter.clone())).await.unwrap().rows;
    assert_eq!(desk.count(&filter).await.unwrap(), rows.len() as i64);
    rows.into_iter().map(|row| row.customer).collect()
}

#[tokio::test]
async fn one_box_finds_by_anything_that_a_customer_might_send() {
    let desk = Desk::with_catalog(SUITE).await;
    let request = IssueRequest {
        tier: "pos".into(),
        email: "IT@muehle.example".into(),
        name: Some("Mühle & Söhne".into()),
        ..Default::default()
    };
    let LicenseView { key, id, .. } = desk.issue(&request).await.unwrap().license;
    desk.change(&key, activate("bücher.example")).await;
    desk.issue(&IssueRequest {
        email: "web@pine.example".into(),
        name: Some("Pine 100%".into()),
        key: Some("PINE-KEY".into()),
        ..request
    })
    .await
    .unwrap();

    let searches = [
        &key,
        &key[9..20],
        &format!(" “{}” ", key.to_uppercase()),
        &id.to_string(),
        "it@MUEHLE",
        "<it@muehle.example>",
        "mühle",
        "muhle",
        "söhne mühle",
        "mu",
        "bücher",
        "xn--bcher",
        "https://www.Bücher.example:8443/administrator/index.php?x=1",
        &format!("https://u.example/f.xml?dlid={key}&domain=x"),
    ];
    for search in searches {
        assert_eq!(found(&desk, search).await, ["Mühle & Söhne"], "{search}");
    }
    assert_eq!(found(&desk, "0%").await, Vec::<String>::new(), "short terms match a word's start");
    assert_eq!(found(&desk, "00%").await, ["Pine 100%"]);
    for nothing in ["mühle pine", "%%%", "___", "a\"b OR c*", "'; DROP TABLE listing; --", "x\0yz"] {
        assert_eq!(found(&desk, nothing).await, Vec::<String>::new(), "{nothing}");
    }
}

#[tokio::test]
async fn search_follows_every_change() {
    let desk = Desk::with_catalog(SUITE).await;
    let old = desk.sell("crm", "ops@harbor.example").await;
    let id = desk.view(&old).await.id.to_string();
    desk.edit_customer(
        "OPS@harbor.example",
        &CustomerEdit { name: Some("Quay".into()), email: Some("a@quay.example".into()), org: None },
    )
    .await
    .unwrap();
    desk.change(&id, LicenseAction::Rekey).await;
    desk.undo(&desk.change(&id, activate("gone.example")).await, &Progress::default()).await.unwrap();
    assert_eq!(found(&desk, &desk.view(&id).await.key).await, ["Quay"]);
    assert_eq!(found(&desk, &old).await, ["Quay"], "a replaced key still names its license");
    assert_eq!(found(&desk, "harbor").await, ["Quay"], "and so does a former address");
    assert!(found(&desk, "gone.example").await.is_empty());
}

#[tokio::test]
async fn every_filter_agrees_with_the_rules() {
    let desk = sample(400).await;
    let tier = desk.catalog().await.unwrap().catalog.tier("erp").cloned().map(Box::new);
    let longer =
        tier.clone().map(|tier| Box::new(Tier { grace_days: 90, max_activations: Seats(2), ..*tier }));
    desk.edit_catalog(&CatalogEdit::Tier { was: tier, now: longer }).await.unwrap();
    let (all, now, none) = (desk.views(LicenseFilter::default()).await, start(), LicenseFilter::default);
    let active = |view: &LicenseView| view.status == Status::Active;
    let last_heard = |view: &LicenseView| {
        view.activations.iter().map(|one| one.activated_at).chain(view.last_seen_at).max()
    };

    type Matches = Box<dyn Fn(&LicenseView) -> bool>;
    let mut cases: Vec<(LicenseFilter, Matches)> = vec![
        (LicenseFilter { tier: Some("POS".into()), ..none() }, Box::new(|view| view.tier.as_str() == "pos")),
        (
            LicenseFilter { product: Some("hrm".into()), ..none() },
            Box::new(|view| view.products.iter().any(|code| code.as_str() == "hrm")),
        ),
        (
            LicenseFilter { expiring_days: Some(30), ..none() },
            Box::new(move |view| active(view) && view.expires_at.unwrap() <= at("2027-02-14")),
        ),
        (LicenseFilter { never_activated: true, ..none() }, Box::new(|view| view.activations.is_empty())),
        (
            LicenseFilter { over_seats: true, ..none() },
            Box::new(|view| view.seats_used > view.max_activations.capacity()),
        ),
        (
            LicenseFilter { dormant: true, ..none() },
            Box::new(move |view| {
                active(view) && last_heard(view).is_some_and(|at| (now - at).num_days() >= 90)
            }),
        ),
    ];
    for status in Status::ALL {
        cases.push((
            LicenseFilter { status: Some(status), ..none() },
            Box::new(move |view| view.status == status),
        ));
    }
    for (filter, rule) in cases {
        let expected: Vec<_> = all.iter().filter(|view| rule(view)).map(|view| view.id).collect();
        assert!(!expected.is_empty(), "{filter:?}");
        assert_eq!(
            desk.views(filter.clone()).await.iter().map(|view| view.id).collect::<Vec<_>>(),
            expected,
            "{filter:?}"
        );
        assert_eq!(desk.count(&filter).await.unwrap(), expected.len() as i64, "{filter:?}");
        let search = Some(all.iter().find(|view| rule(view)).unwrap().key.clone());
        assert_eq!(desk.views(LicenseFilter { search, ..filter }).await[0].id, expected[0]);
    }
    let unknown = desk.count(&LicenseFilter { tier: Some("gold".into()), ..none() }).await;
    assert_eq!(unknown.unwrap_err().code, Code::UnknownTier);
}

#[tokio::test]
async fn pages_cover_each_order_once_and_in_order() {
    // More than the number of matches up to which a search is sorted instead of walked.
    let desk = sample(3200).await;
    for (search, by, reversed) in [None, Some("example"), Some("bakery")].into_iter().flat_map(|search| {
        [Sort::Newest, Sort::Customer, Sort::Tier, Sort::Expiry]
            .map(|by| (search, by, search == Some("bakery")))
    }) {
        let filter = LicenseFilter {
            search: search.map(Into::into),
            tier: (by != Sort::Tier).then(|| "crm".into()),
            product: Some("erp".into()).filter(|_| by == Sort::Tier),
            ..Default::default()
        };
        let (mut query, mut rows) = (
            ListQuery {
                filter,
                order: SortOrder { by, reversed },
                after: None,
                limit: if reversed { 7 } else { 400 },
            },
            Vec::new(),
        );
        loop {
            let page = desk.list(&query).await.unwrap();
            rows.extend(page.rows);
            query.after = page.next;
            if query.after.is_none() {
                break;
            }
        }
        let distinct: std::collections::HashSet<_> = rows.iter().map(|row| row.id).collect();
        assert_eq!(
            [rows.len(), distinct.len()],
            [desk.count(&query.filter).await.unwrap() as usize; 2],
            "{query:?}"
        );
        if reversed != (by == Sort::Newest) {
            rows.reverse();
        }
        let sorted = match by {
            Sort::Newest => rows.is_sorted_by_key(|row| row.id),
            Sort::Customer => rows.is_sorted_by_key(|row| row.customer.to_lowercase()),
            Sort::Tier => rows.is_sorted_by_key(|row| row.tier.clone()),
            Sort::Expiry => rows.is_sorted_by_key(|row| row.expires_at),
        };
        assert!(sorted && rows.len() > 7, "{query:?}");
    }
}

#[tokio::test]
async fn every_figure_of_the_overview_is_the_length_of_its_list() {
    let desk = sample(300).await;
    let overview = desk.overview().await.unwrap();
    let mut figures = vec![(overview.total, LicenseFilter::default())];
    figures.extend(overview.attention.iter().map(|item| (item.count, item.filter.clone())));
    figures.extend(overview.expiries.iter().map(|week| (week.count, week.filter.clone())));
    for tier in &overview.by_tier {
        let filter = |status| LicenseFilter {
            tier: Some(tier.tier.to_string()),
            status: Some(status),
            ..Default::default()
        };
        figures.extend(tier.by_status.iter().map(|one| (one.count, filter(one.status))));
    }
    assert_eq!((overview.total, overview.attention.len()), (300, 6));
    for (figure, filter) in figures {
        assert_eq!(desk.count(&filter).await.unwrap(), figure, "{filter:?}");
    }
}

#[tokio::test]
async fn a_mistyped_key_suggests_the_near_match() {
    let desk = sample(50).await;
    let key = "5f1c0e7a9b3d4c2e8a6f0b1d2c3e4f50";
    let request = IssueRequest {
        tier: "crm".into(),
        email: "ops@harbor.example".into(),
        key: Some(key.into()),
        ..Default::default()
    };
    let id = desk.issue(&request).await.unwrap().license.id;
    let suggested = async |typed: &str| {
        let diagnosis =
            desk.diagnose(&CheckRequest { key: typed.into(), ..Default::default() }).await.unwrap();
        assert_eq!(diagnosis.checked.verdict.reason, Some(Code::InvalidDlid));
        diagnosis.near_matches.into_iter().map(|near| (near.license.id, near.difference)).collect::<Vec<_>>()
    };
    for (typed, difference) in [
        ("5flcOe7a9b3d4c2e8a6f0b1d2c3e4f5O", "It differs in 3 characters"),
        ("5f1c0e7a9b3d4c2e8a6f0b1d2c3ef450", "It differs in 1 character"),
        ("5f1c0e7a9b3d4c2e8a6f", "It is cut short by 12 characters"),
        ("5f1c0e7a9b3d4c2e\n8a6f0b1d2c3e4f50", "It has a space or line break in it"),
        ("dlid=5f1c0e7a9b3d4c2e8a6f0b1d2c3e4f50", "It has 5 characters too many"),
    ] {
        assert_eq!(suggested(typed).await, [(id, difference.to_owned())], "{typed}");
    }
    assert_eq!(suggested("00000000000000000000000000000000").await, []);
}

#[tokio::test]
async fn sample_data_goes_into_an_empty_workspace_only() {
    let desk = Desk::with_catalog(SUITE).await;
    assert_eq!(desk.home.sample(5, &Progress::default()).await.err().unwrap().code, Code::NotAllowed);
    assert_eq!(desk.leave_sample().await.unwrap_err().code, Code::NotAllowed);
    let sample = sample(5).await;
    sample.leave_sample().await.unwrap();
    assert!(sample.home.find().await.unwrap().is_none());
}
