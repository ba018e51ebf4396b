//! What happened to one made-up license. The same number always gives the same story.

use chrono::TimeDelta;
use keydesk_core::{
    Time,
    license::{IssueRequest, LicenseAction, Proration},
    order::OrderEvent,
};

const FIRST: [&str; 32] = [
    "Alder", "Amber", "Basalt", "Birch", "Bramble", "Cedar", "Cobalt", "Copper", "Dune", "Ember", "Fern",
    "Fjord", "Granite", "Harbor", "Hazel", "Heron", "Indigo", "Juniper", "Kestrel", "Lantern", "Maple",
    "Meadow", "Nimbus", "Orchard", "Pebble", "Quarry", "Rowan", "Saffron", "Tern", "Umber", "Willow",
    "Yarrow",
];
const SECOND: [&str; 25] = [
    "Bakery",
    "Bikes",
    "Books",
    "Brewing",
    "Ceramics",
    "Clinic",
    "Coffee",
    "Dental",
    "Farms",
    "Fitness",
    "Florists",
    "Freight",
    "Furniture",
    "Garage",
    "Hotels",
    "Labs",
    "Legal",
    "Marine",
    "Optics",
    "Outfitters",
    "Print",
    "Roofing",
    "Studio",
    "Supplies",
    "Textiles",
];
const MAILBOXES: [&str; 6] = ["it", "ops", "hello", "office", "web", "accounts"];
/// Repeats make a tier more common.
const TIERS: [&str; 16] = [
    "base",
    "base",
    "base",
    "crm",
    "crm",
    "crm",
    "crm",
    "erp",
    "erp",
    "erp",
    "pos",
    "pos",
    "shop",
    "shop",
    "enterprise",
    "trial",
];
const HISTORY_DAYS: i64 = 730;

pub(super) struct Story {
    pub request: IssueRequest,
    pub issued_at: Time,
    /// Its number at the shop, and the currency in which its customer pays.
    pub account: (usize, &'static str),
    /// In order.
    pub steps: Vec<(Time, Step)>,
    pub last_seen_at: Time,
}

pub(super) enum Step {
    /// With its reason.
    Staff(LicenseAction, Option<&'static str>),
    /// With the tier that an upgrade is to.
    Shop(OrderEvent, Option<&'static str>),
    Note(&'static str),
}

/// SplitMix64: a spread of numbers from a counter.
struct Dice(u64);

impl Dice {
    fn below(&mut self, bound: usize) -> usize {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let mixed = (self.0 ^ (self.0 >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let mixed = (mixed ^ (mixed >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
        ((mixed ^ (mixed >> 31)) % bound as u64) as usize
    }

    fn percent(&mut self, chance: usize) -> bool {
        self.below(100) < chance
    }

    fn hours(&mut self, bound: usize) -> TimeDelta {
        TimeDelta::minutes(self.below(bound * 60) as i64)
    }
}

impl Story {
    pub fn beginning(today: Time) -> Time {
        today - TimeDelta::days(HISTORY_DAYS + 1)
    }

    /// The `n`th of `total`, which were issued one after the other up to `today`.
    pub fn new(n: usize, total: usize, today: Time) -> Self {
        let mut dice = Dice((n as u64).wrapping_mul(0x2545_f491_4f6c_dd1d));
        // One in ten is a second license of the customer before.
        let customer = if n % 10 == 9 { n - 1 } else { n };
        let (name, host) = company(customer);
        let tier = TIERS[dice.below(TIERS.len())];
        let age = TimeDelta::seconds(HISTORY_DAYS * 86_400 * (total - n) as i64 / (total as i64 + 1));
        let issued_at = today - age + dice.hours(8).min(TimeDelta::seconds(age.num_seconds() / 2));
        let request = IssueRequest {
            tier: tier.to_owned(),
            email: format!("{}@{host}", MAILBOXES[customer % MAILBOXES.len()]),
            name: Some(name),
            ..IssueRequest::default()
        };

        let account = (10_001 + n, if customer % 7 == 3 { "EUR" } else { "USD" });
        let mut story =
            Self { request, issued_at, account, steps: Vec::new(), last_seen_at: today - dice.hours(48) };
        let many_seats = ["erp", "pos", "shop", "enterprise"].contains(&tier);
        let sites = if dice.percent(8) { 0 } else { 1 + if many_seats { dice.below(3) } else { 0 } };
        let prefixes = if customer == n { ["", "shop.", "outlet."] } else { ["eu.", "uk.", "us."] };
        for prefix in prefixes.into_iter().take(sites).chain(dice.percent(10).then_some("staging.")) {
            story.then(
                dice.hours(48).min(TimeDelta::seconds((today - issued_at).num_seconds() / 5)),
                today,
                Step::Staff(
                    LicenseAction::Activate { domain: Some(format!("{prefix}{host}")), fingerprint: None },
                    None,
                ),
            );
        }
        if dice.percent(7) {
            story.last_seen_at = issued_at;
        }
        story.later_events(&mut dice, tier, today);
        story
    }

    fn later_events(&mut self, dice: &mut Dice, tier: &str, today: Time) {
        if dice.percent(12) {
            let add_on = LicenseAction::AddOn { code: "hrm".to_owned(), value: None, expires: None };
            self.then(dice.hours(100), today, Step::Staff(add_on, None));
        }
        if dice.percent(5) {
            self.then(
                dice.hours(100),
                today,
                Step::Note("Wants invoices to go to accounts, with the order number."),
            );
        }
        if tier != "trial" && dice.percent(3) {
            return self.then(dice.hours(300), today, Step::Shop(OrderEvent::Refund, None));
        }
        match tier {
            "trial" if dice.percent(45) => {
                self.then(dice.hours(100), today, Step::Shop(OrderEvent::Upgrade, Some("crm")))
            }
            "trial" => return,
            "crm" if dice.percent(10) => {
                self.then(dice.hours(2000), today, Step::Shop(OrderEvent::Upgrade, Some("pos")))
            }
            "erp" if dice.percent(16) => {
                let downgrade =
                    LicenseAction::ChangeTier { tier: "crm".to_owned(), proration: Proration::Keep };
                self.then(dice.hours(2000), today, Step::Staff(downgrade, Some("Asked to downgrade")));
            }
            _ => {}
        }
        // Those who were due in the last week are late, and on their grace days.
        let is_late = (366..373).contains(&(today - self.issued_at).num_days());
        if dice.percent(78) && !is_late {
            let due = self.issued_at + TimeDelta::days(350) + dice.hours(400);
            self.then(due - self.last_at(), today, Step::Shop(OrderEvent::Renewal, None));
        }
        let (stop, reason) = match dice.below(100) {
            0..3 => (LicenseAction::Suspend, "Invoice overdue"),
            3 => (LicenseAction::Cancel, "Closed the business"),
            4 => (LicenseAction::Revoke, "Key posted in public"),
            _ => return,
        };
        self.then(dice.hours(500), today, Step::Staff(stop, Some(reason)));
    }

    fn last_at(&self) -> Time {
        self.steps.last().map_or(self.issued_at, |(at, _)| *at)
    }

    /// Adds a step `after` the one before, unless that is still to come.
    fn then(&mut self, after: TimeDelta, today: Time, step: Step) {
        let at = self.last_at() + after;
        if at <= today {
            self.steps.push((at, step));
        }
    }
}

/// A name and a host under `.example`, which is reserved and so is nobody's.
fn company(n: usize) -> (String, String) {
    let combinations = FIRST.len() * SECOND.len();
    // 377 shares no factor with the number of combinations, so this visits each once, out of order.
    let pick = n * 377 % combinations;
    let (first, second) = (FIRST[pick % FIRST.len()], SECOND[pick / FIRST.len()]);
    let name = match n / combinations {
        0 => format!("{first} {second}"),
        round => format!("{first} {second} {}", round + 1),
    };
    let host = format!("{}.example", name.to_lowercase().replace(' ', "-"));
    (name, host)
}
