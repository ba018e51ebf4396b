use chrono::TimeDelta;
use keydesk_core::{
    Code, CommandId, LicenseId, Period, Result,
    access::Role,
    command::Command,
    delivery::Notice,
    license::{IssueRequest, LicenseAction, Proration, Status, SuspendedFor, TierChange},
    order::{HandOrder, Order, OrderEvent, OrderEvent::*, ShopOrder},
    time,
};
use proptest::{
    prelude::*,
    test_runner::{Config, RngSeed},
};

use crate::vendor::*;

fn event(id: &str, event: OrderEvent, day: &str) -> ShopOrder {
    let when = at(&format!("{day}T09:00:00Z"));
    let details =
        IssueRequest { tier: "crm".into(), email: "ops@harbor.example".into(), ..Default::default() };
    ShopOrder { order: Order::new(None, id.into(), event, Some(when), when), details }
}

fn with(mut asked: ShopOrder, change: impl FnOnce(&mut Order)) -> ShopOrder {
    change(&mut asked.order);
    asked
}

fn about(id: &str, kind: OrderEvent, day: &str, payment: &str) -> ShopOrder {
    with(event(id, kind, day), |order| order.about = Some(payment.into()))
}

fn upgrade(id: &str, day: &str, tier: &str, proration: Proration) -> ShopOrder {
    let mut asked = with(event(id, Upgrade, day), |order| order.proration = Some(proration));
    asked.details.tier = tier.into();
    asked
}

fn invoice(id: &str, kind: OrderEvent, day: &str, through: &str) -> ShopOrder {
    with(event(id, kind, day), |order| {
        order.paid_to = Some(Period::ending(Some(at(through)), order.at.date_naive()));
        order.subscription = Some("sub".into());
    })
}

fn by_hand(event: OrderEvent, amount: Option<i64>) -> HandOrder {
    HandOrder {
        event,
        id: None,
        order: None,
        amount,
        currency: None,
        tier: None,
        proration: None,
        expires: None,
        notify: false,
    }
}

impl Vendor {
    fn try_order(&mut self, asked: &ShopOrder) -> Result<(LicenseId, Option<CommandId>)> {
        let (license, command) = self.planner().shop_order(asked)?;
        let entry = command.map(|command| self.run(command)).transpose()?.flatten();
        Ok((license, entry.map(|entry| entry.envelope.id)))
    }

    fn order(&mut self, asked: ShopOrder) -> LicenseId {
        self.try_order(&asked).unwrap().0
    }

    fn on_day(&mut self, day: &str) -> &mut Self {
        self.now = at(&format!("{day}T12:00:00Z"));
        self
    }

    fn standing(&self, id: LicenseId) -> String {
        format!("{} {} {}", self.license(id).tier, self.status(id), self.expiry(id))
    }

    fn causes(&self, id: LicenseId) -> Vec<SuspendedFor> {
        self.license(id).suspensions().iter().map(|one| one.cause).collect()
    }

    fn credit(&self, id: LicenseId, tier: &str) -> (i64, i64) {
        let tier = self.records.catalog.tier(tier).unwrap();
        let change = TierChange::preview(&self.records, self.license(id), tier, &[], self.now).unwrap();
        change.options[0].quote.as_ref().map(|quote| (quote.credit, quote.due)).unwrap()
    }
}

#[test]
fn what_staff_did_is_kept_through_renewals_and_refunds() {
    let mut vendor = Vendor::with_catalog(SUITE);
    let id = vendor.order(event("p", Purchase, "2027-01-15"));
    for action in [LicenseAction::Extend { days: 14 }, change_to("erp"), add_on("hrm", None)] {
        vendor.act(id, action);
    }
    vendor.order(event("r", Renewal, "2027-02-01"));
    assert_eq!(vendor.standing(id), "erp active 2029-01-29");
    vendor.order(about("x", Refund, "2027-02-02", "r"));
    assert_eq!(vendor.standing(id), "erp active 2028-01-29");
    vendor.order(about("y", Refund, "2027-02-03", "p"));
    assert_eq!(vendor.status(id), Status::Cancelled);
    vendor.order(about("z", RefundReversed, "2027-02-04", "y"));
    assert_eq!(vendor.standing(id), "erp active 2028-01-29");
    assert!(vendor.products(id).contains(&"hrm".to_owned()));
}

#[test]
fn the_days_for_which_a_license_had_lapsed_are_no_gift() {
    for (paid_on, expected) in [("2028-01-10", "2029-01-29"), ("2028-09-01", "2029-09-01")] {
        let mut vendor = Vendor::with_catalog(SUITE);
        let id = vendor.order(event("p", Purchase, "2027-01-15"));
        vendor.on_day("2028-03-01").act(id, LicenseAction::Extend { days: 14 });
        assert_eq!(vendor.expiry(id), "2028-03-15");
        vendor.on_day("2028-09-01").order(event("r", Renewal, paid_on));
        assert_eq!(vendor.expiry(id), expected, "paid on {paid_on}");
    }
}

#[test]
fn an_invoice_keeps_a_gift_and_absorbs_a_renewal_by_hand() {
    for (action, expected) in
        [(LicenseAction::Extend { days: 14 }, "2029-01-29"), (LicenseAction::Renew, "2029-01-15")]
    {
        let mut vendor = Vendor::with_catalog(SUITE);
        let id = vendor.order(invoice("p", Purchase, "2027-01-15", "2028-01-15"));
        vendor.act(id, action);
        vendor.act(id, change_to("erp"));
        vendor.order(invoice("r", Renewal, "2028-01-15", "2029-01-15"));
        assert_eq!(vendor.standing(id), format!("erp active {expected}"));
    }
}

#[test]
fn a_subscription_has_grace_and_no_reminders_while_it_renews() {
    let mut vendor = Vendor::with_catalog(SUITE);
    let id = vendor.order(invoice("p", Purchase, "2027-01-15", "2028-01-15"));
    vendor.order(with(event("f", PaymentFailed, "2028-01-15"), |order| {
        order.subscription = Some("sub".into())
    }));
    for (day, status, notice) in [
        ("2028-01-10", Status::Active, None),
        ("2028-01-18", Status::Grace, None),
        ("2028-01-19", Status::Expired, Some(Notice::Expired)),
    ] {
        vendor.on_day(day);
        assert_eq!((vendor.status(id), Notice::due(&vendor.effective(id), vendor.now)), (status, notice));
    }
    vendor.on_day("2028-01-10").order(event("c", Cancellation, "2028-01-09"));
    assert_eq!(Notice::due(&vendor.effective(id), vendor.now), Some(Notice::Reminder { days: 7 }));
    assert_eq!(vendor.on_day("2028-01-16").status(id), Status::Expired);
}

#[test]
fn a_renewal_buys_the_term_that_it_was_sold_with() {
    let mut vendor = Vendor::with_catalog(SUITE);
    let monthly = vendor.tier_edit("pos", |tier| tier.term = "1 month".parse().unwrap());
    vendor.edit_catalog(monthly).unwrap();
    let id = vendor.order(event("p", Purchase, "2027-01-15"));
    vendor.order(event("r", Renewal, "2027-01-20"));
    vendor.order(upgrade("u", "2027-01-16", "pos", Proration::Keep));
    assert_eq!(
        vendor.standing(id),
        "pos active 2028-02-15",
        "the upgrade came first, though it arrived later"
    );
    let longer = vendor.tier_edit("crm", |tier| tier.term = "2 years".parse().unwrap());
    vendor.edit_catalog(longer).unwrap();
    vendor.order(about("x", Refund, "2027-01-21", "u"));
    assert_eq!(vendor.standing(id), "crm active 2028-02-15");
    vendor.order(event("r2", Renewal, "2027-01-22"));
    assert_eq!(vendor.expiry(id), "2030-02-15");
}

#[test]
fn a_license_from_before_its_orders_outlives_their_refund() {
    let mut vendor = Vendor::with_catalog(SUITE);
    let id = vendor.issue_until("crm", "2027-06-30");
    vendor.order(event("r", Renewal, "2027-01-15"));
    assert_eq!(vendor.expiry(id), "2028-06-30");
    vendor.order(about("x", Refund, "2027-01-16", "r"));
    assert_eq!(vendor.standing(id), "crm active 2027-06-30");

    vendor.act(
        id,
        LicenseAction::RecordOrder(HandOrder { id: Some("INV-7".into()), ..by_hand(Purchase, Some(5000)) }),
    );
    assert_eq!(vendor.standing(id), "crm active 2027-06-30", "its purchase adds no time");
    assert_eq!(vendor.refusal(id, LicenseAction::RecordOrder(by_hand(Purchase, None))), Code::NotAllowed);
    assert_eq!(vendor.refusal(id, LicenseAction::RecordOrder(by_hand(Refund, None))), Code::NotFound);
    vendor.act(
        id,
        LicenseAction::RecordOrder(HandOrder { order: Some("INV-7".into()), ..by_hand(Refund, None) }),
    );
    assert_eq!(vendor.status(id), Status::Cancelled);
    vendor.act(id, LicenseAction::Renew);
    assert_eq!(vendor.standing(id), "crm active 2028-01-15");
}

#[test]
fn part_refunds_change_nothing_until_they_reach_the_whole() {
    let mut vendor = Vendor::with_catalog(SUITE);
    let id = vendor.order(with(event("p", Purchase, "2027-01-15"), |order| order.amount = Some(9900)));
    for (refund, amount, status) in
        [("a", 5000, Status::Active), ("b", 4899, Status::Active), ("c", 1, Status::Cancelled)]
    {
        vendor.order(with(about(refund, Refund, "2027-01-16", "p"), |order| order.amount = Some(amount)));
        assert_eq!(vendor.status(id), status);
    }
    vendor.order(about("d", RefundReversed, "2027-01-17", "c"));
    assert_eq!(vendor.standing(id), "crm active 2028-01-15");
}

#[test]
fn lifting_one_suspension_leaves_the_others() {
    let mut vendor = Vendor::with_catalog(SUITE);
    let id = vendor.order(event("p", Purchase, "2027-01-01"));
    vendor.order(about("d", Dispute, "2027-01-02", "p"));
    vendor.order(event("f", PaymentFailed, "2027-01-03"));
    vendor.act(id, LicenseAction::Suspend);
    assert_eq!(vendor.causes(id), [SuspendedFor::Staff, SuspendedFor::PaymentFailed, SuspendedFor::Dispute]);
    vendor.act(id, LicenseAction::Lift { order: "p".into() });
    vendor.order(event("c", Cancellation, "2027-01-04"));
    assert_eq!(
        vendor.causes(id),
        [SuspendedFor::Staff, SuspendedFor::PaymentFailed],
        "a lifted one stays lifted"
    );
    vendor.act(id, LicenseAction::Resume);
    assert_eq!(vendor.causes(id), [SuspendedFor::PaymentFailed]);
    vendor.order(event("r", Renewal, "2027-01-05"));
    assert_eq!(vendor.status(id), Status::Active);
}

#[test]
fn a_quote_credits_what_was_really_paid() {
    let paid = |id, kind, amount| with(event(id, kind, "2027-01-15"), |order| order.amount = Some(amount));
    let mut vendor = Vendor::with_catalog(SUITE);
    let id = vendor.order(paid("p", Purchase, 7300));
    vendor.act(id, LicenseAction::Extend { days: 10 });
    // 100 of the 365 paid days are left, and ten free ones.
    vendor.on_day("2027-10-07");
    assert_eq!(vendor.credit(id, "erp"), (2000, 5997 - 2000));
    vendor.order(with(about("x", Refund, "2027-02-01", "p"), |order| order.amount = Some(3650)));
    assert_eq!(vendor.credit(id, "erp").0, 1000);

    for (order, credit) in [
        (event("p", Purchase, "2027-01-15"), 2712),
        (with(paid("p", Purchase, 1), |order| order.currency = Some("EUR".into())), 2712),
        (with(event("p", Purchase, "2027-01-15"), |order| order.quantity = Some(2)), 5425),
    ] {
        let mut vendor = Vendor::with_catalog(SUITE);
        let id = vendor.order(order);
        assert_eq!(vendor.on_day("2027-10-07").credit(id, "erp").0, credit, "the tier's price stands in");
    }
}

#[test]
fn an_order_and_its_undo_take_the_role_of_what_they_amount_to() {
    let mut vendor = Vendor::with_catalog(SUITE);
    let (id, sale) = vendor.try_order(&event("p", Purchase, "2027-01-15")).unwrap();
    let renewal = vendor.try_order(&event("r", Renewal, "2027-01-15")).unwrap().1.unwrap();

    vendor.role = Role::Support;
    for change in [sale.unwrap(), renewal] {
        assert_eq!(vendor.undo(change).unwrap_err().code, Code::Forbidden);
    }
    assert_eq!(vendor.try_order(&event("r2", Renewal, "2027-01-15")).unwrap_err().code, Code::Forbidden);
    let refund = LicenseAction::RecordOrder(HandOrder { order: Some("r".into()), ..by_hand(Refund, None) });
    assert_eq!(vendor.refusal(id, refund.clone()), Code::Forbidden);
    let own = vendor.act(id, LicenseAction::RecordOrder(by_hand(Renewal, Some(9900))));
    assert_eq!(vendor.expiry(id), "2030-01-15");
    vendor.undo(own).unwrap();

    vendor.role = Role::Admin;
    let refunded = vendor.act(id, refund);
    assert_eq!(vendor.undo(renewal).unwrap_err().code, Code::Conflict);
    vendor.undo(refunded).unwrap();
    let undone = vendor.undo(renewal).unwrap();
    assert_eq!((vendor.expiry(id), vendor.records.orders(id).len()), ("2028-01-15".into(), 1));
    vendor.role = Role::Support;
    assert_eq!(vendor.run(Command::Undo { change: undone }).unwrap_err().code, Code::Forbidden);
    vendor.role = Role::Admin;
    vendor.undo(sale.unwrap()).unwrap();
    assert!(vendor.records.license(id).is_err() && vendor.records.orders(id).is_empty());
}

/// A purchase, and then events on few days, so that many share their second.
fn story() -> impl Strategy<Value = Vec<ShopOrder>> {
    let kinds = vec![
        Renewal,
        Renewal,
        Upgrade,
        Upgrade,
        PaymentFailed,
        Refund,
        Refund,
        RefundReversed,
        Dispute,
        DisputeWon,
        DisputeLost,
        Cancellation,
    ];
    let step = (
        prop::sample::select(kinds),
        0..6_i64,
        any::<prop::sample::Index>(),
        prop::option::of(1..3_i64),
        0..3_usize,
    );
    prop::collection::vec(step, 0..10).prop_map(|steps| {
        let mut story = vec![with(event("p", Purchase, "2026-01-10"), |order| order.amount = Some(9900))];
        for (n, (kind, quarter, earlier, half, choice)) in steps.into_iter().enumerate() {
            let (id, day) = (
                format!("o{n}"),
                (at("2026-01-10") + TimeDelta::days(quarter * 95)).date_naive().to_string(),
            );
            let payments = Vec::from_iter(
                story.iter().filter(|one| one.order.event.is_payment()).map(|one| one.order.id.clone()),
            );
            let mut next = match kind {
                Upgrade => {
                    upgrade(&id, &day, ["crm", "pos", "erp"][earlier.index(3)], Proration::ALL[choice])
                }
                _ if kind.is_follow_up() => about(&id, kind, &day, earlier.get::<String>(&payments)),
                Renewal if choice == 0 => {
                    with(invoice(&id, kind, &day, "2027-09-30"), |order| order.subscription = None)
                }
                _ => event(&id, kind, &day),
            };
            next.order.amount = half.map(|halves| halves * 4950);
            next.order.quantity = half.filter(|_| kind.is_payment()).map(|count| count as u32);
            story.push(next);
        }
        story
    })
}

/// A shop sends again what was refused for coming too early.
fn deliver(vendor: &mut Vendor, mut events: Vec<ShopOrder>) {
    for _ in 0..3 {
        events.retain(|one| {
            vendor.try_order(one).inspect_err(|error| assert_eq!(error.code, Code::NotFound)).is_err()
        });
    }
}

proptest! {
    #![proptest_config(Config { cases: 400, rng_seed: RngSeed::Fixed(14), failure_persistence: None, ..Config::default() })]

    #[test]
    fn any_order_and_repetition_of_dated_events_gives_one_license_and_keeps_staffs_edits(
        (story, arrivals) in story().prop_flat_map(|story| (Just(story.clone()), Just([story.clone(), story].concat()).prop_shuffle())),
        edited_after in 0..20_usize,
    ) {
        let edit = |vendor: &mut Vendor| {
            let id = vendor.order(story[0].clone());
            for action in [LicenseAction::Extend { days: 14 }, add_on("hrm", None), LicenseAction::Suspend, change_to("mrp")] {
                vendor.act(id, action);
            }
            id
        };
        let start = || {
            let mut vendor = Vendor::with_catalog(SUITE);
            vendor.on_day("2027-06-01");
            vendor
        };
        let mut in_order = start();
        deliver(&mut in_order, story.clone());
        let unedited = in_order.records.licenses().next().unwrap().clone();
        let expected = edit(&mut in_order);

        let (mut shuffled, cut) = (start(), edited_after.min(arrivals.len()));
        deliver(&mut shuffled, arrivals[..cut].to_vec());
        let id = edit(&mut shuffled);
        deliver(&mut shuffled, [&arrivals[cut..], &arrivals[..cut]].concat());

        let outcome = |vendor: &Vendor, id| {
            let one = vendor.license(id);
            (one.tier.clone(), one.expires_at(), one.cancelled, one.suspensions(), one.quantity, one.renews, one.add_ons.clone(), vendor.records.orders(id).len())
        };
        prop_assert_eq!(outcome(&shuffled, id), outcome(&in_order, expected));
        let license = shuffled.license(id);
        let from = unedited.expires_at().max(Some(time::end_of(shuffled.now.date_naive())));
        prop_assert_eq!(license.expires_at(), from.map(|from| from + TimeDelta::days(14)));
        prop_assert_eq!((license.tier.as_str(), shuffled.causes(id)[0], shuffled.records.orders(id).len()), ("mrp", SuspendedFor::Staff, story.len()));
    }
}
