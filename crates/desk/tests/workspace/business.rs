//! The owner's figures, against sums that are worked out by hand. Today is 15 January 2027, so the twelve months are
//! February 2026 to January 2027.

use keydesk_core::{access::Role, business::EventQuery, license::LicenseAction::*};
use keydesk_desk::*;
use serde_json::json;

use crate::support::*;

const CATALOG: &str = "[[tiers]]\nkey = 'trial'\nname = 'Trial'\nterm = '14 days'\ntrial = true\n\
                       [[tiers]]\nkey = 'solo'\nname = 'Solo'\nprice = 10000\ncurrency = 'USD'\n\
                       [[tiers]]\nkey = 'team'\nname = 'Team'\nprice = 30000\ncurrency = 'EUR'\ngrace_days = 10\n\
                       [[tiers]]\nkey = 'site'\nname = 'Site'";

/// Buyer, day, event, tier, amount and currency. A refund is of the buyer's first order.
const ORDERS: [(&str, &str, &str, &str, i64, &str); 16] = [
    // Renews in March.
    ("a", "2025-03-10", "purchase", "solo", 10000, "USD"),
    ("a", "2026-03-05", "renewal", "solo", 9000, "USD"),
    // Lapses in June, and is due nothing.
    ("b", "2025-06-01", "purchase", "solo", 10000, "USD"),
    // Expires on 25 July, and runs out of grace days in August.
    ("c", "2025-07-25", "purchase", "team", 30000, "EUR"),
    // New in February, with a part refund; due on 1 February.
    ("d", "2026-02-01", "purchase", "team", 30000, "EUR"),
    ("d", "2026-05-01", "refund", "team", 5000, "EUR"),
    // Given back whole, so it is in no figure.
    ("e", "2026-04-02", "purchase", "solo", 10000, "USD"),
    ("e", "2026-04-20", "refund", "solo", 10000, "USD"),
    // A trial that converts in October, and one that runs out in November.
    ("f", "2026-10-01", "purchase", "trial", 0, "USD"),
    ("f", "2026-10-09", "upgrade", "solo", 10000, "USD"),
    ("g", "2026-11-01", "purchase", "trial", 0, "USD"),
    // A trial that still runs.
    ("h", "2027-01-10", "purchase", "trial", 0, "USD"),
    // Solo, paid for in euros, and then set not to renew.
    ("i", "2026-03-20", "purchase", "solo", 9500, "EUR"),
    ("i", "2026-12-01", "cancellation", "solo", 0, "EUR"),
    // Lapses in September, and comes back in December.
    ("j", "2025-09-01", "purchase", "solo", 10000, "USD"),
    ("j", "2026-12-12", "renewal", "solo", 10000, "USD"),
];

async fn behind(desk: &Desk, figure: &EventQuery) -> String {
    let views = desk.views(LicenseFilter { figure: Some(figure.clone()), ..Default::default() }).await;
    views.iter().rev().map(|view| &view.email.as_ref().unwrap().as_str()[..1]).collect()
}

#[tokio::test]
async fn the_figures_are_those_worked_out_by_hand() {
    let central = Central::start().await;
    let (desk, shop) = (Desk::founding(&central, CATALOG).await, central.token(Role::Shop).await);
    for (buyer, day, event, tier, amount, currency) in ORDERS {
        let mut order = json!({
            "id": format!("{buyer}-{event}"), "event": event, "at": format!("{day}T10:00:00Z"), "tier": tier,
            "email": format!("{buyer}@made-up.example"), "amount": amount, "currency": currency,
        });
        if event == "refund" {
            order["order"] = format!("{buyer}-purchase").into();
        }
        central.order(&shop, order).await;
    }
    // Three seats' worth, due on 5 April, and paid for with an amount that the shop does not tell.
    let k = json!({ "id": "k", "event": "purchase", "at": "2026-04-05T10:00:00Z", "tier": "solo", "email": "k@made-up.example", "quantity": 3 });
    central.order(&shop, k).await;
    desk.synced().await;
    // By hand, today: one is issued and renewed, and a trial converts. An extension is no renewal.
    let (l, m) =
        (desk.sell("site", "l@made-up.example").await, desk.sell("trial", "m@made-up.example").await);
    desk.change(&l, Renew).await;
    desk.change(&m, change_to("site")).await;
    desk.change(&m, Extend { days: 3 }).await;
    desk.synced().await;

    for desk in [&desk, &Desk::joining(&central, Role::Viewer).await] {
        let all = desk.business().await.unwrap();
        let months = Vec::from_iter(all.months.iter().map(|one| {
            format!("{} {}{}{}", one.start.format("%b"), one.new.value, one.renewed.value, one.lapsed.value)
        }));
        assert_eq!(
            months.join(", "),
            "Feb 100, Mar 110, Apr 100, May 000, Jun 001, Jul 000, Aug 001, Sep 000, Oct 100, Nov 000, Dec 010, Jan 210"
        );
        for (figure, count, who) in [
            (&all.new, 6, "dfiklm"),
            (&all.renewed, 3, "ajl"),
            (&all.lapsed, 2, "bc"),
            (&all.unpriced, 1, "k"),
            (&all.trial_conversion.won, 2, "fm"),
            (&all.trial_conversion.lost, 1, "g"),
        ] {
            assert_eq!((figure.value, behind(desk, &figure.behind).await.as_str()), (count, who));
        }
        assert_eq!((all.renewal_rate.percent, all.trial_conversion.percent), (Some(60), Some(67)));

        let [usd, eur] = &all.revenue[..] else { panic!("{:?}", all.revenue) };
        assert_eq!(
            (usd.currency.as_str(), usd.total.value, eur.total.value),
            ("USD", 9000 + 10000 + 10000, 25000 + 9500)
        );
        assert_eq!(
            Vec::from_iter(usd.months.iter().map(|one| one.value)),
            [0, 9000, 0, 0, 0, 0, 0, 0, 10000, 0, 10000, 0]
        );
        let tiers = Vec::from_iter(
            eur.tiers.iter().map(|tier| (tier.name.as_str(), tier.months[0].value, tier.months[1].value)),
        );
        assert_eq!(tiers, [("Team", 25000, 0), ("Solo", 0, 9500)]);
        assert_eq!(
            (behind(desk, &usd.total.behind).await, behind(desk, &eur.tiers[1].total.behind).await),
            ("afj".into(), "i".into())
        );

        let due = |index: usize| {
            Vec::from_iter(
                all.due[index]
                    .values
                    .iter()
                    .map(|one| (one.currency.as_deref().unwrap(), one.licenses, one.value.value)),
            )
        };
        assert_eq!(
            (due(0), due(1)),
            (vec![("EUR", 1, 30000)], vec![("USD", 2, 10000 + 3 * 10000), ("EUR", 1, 30000)])
        );
        assert_eq!(behind(desk, &all.due[1].licenses.behind).await, "adk");
    }
}

#[tokio::test]
async fn the_sample_has_something_to_say_in_every_month() {
    let desk = Desk::made(async |home: Home| home.sample(600, &Progress::default()).await).await;
    let all = desk.business().await.unwrap();
    assert!(
        all.months.iter().all(|month| month.new.value > 0 && month.renewed.value > 0),
        "{:?}",
        all.months
    );
    assert_eq!(Vec::from_iter(all.revenue.iter().map(|one| one.currency.as_str())), ["USD", "EUR"]);
    assert!(
        all.lapsed.value > 0 && all.trial_conversion.won.value > 0 && all.trial_conversion.lost.value > 0
    );
}
