//! Adding events up. Currencies are never added together.

use std::collections::BTreeSet;

use chrono::{Datelike, Days, Months, NaiveDate};
use serde::Serialize;
use specta::Type;

use super::events::{Event, EventQuery, FigureKind};
use crate::{TierKey, catalog::Catalog};

const MONTHS: u32 = 12;
const HORIZONS: [u64; 2] = [30, 90];

/// How many events there are of one kind, day, tier and currency, with the sum of their amounts.
pub type EventCount = (Event, i64);

/// The last twelve calendar months in UTC, this one so far among them.
#[derive(Debug, Clone, Serialize, Type)]
pub struct Business {
    /// Oldest first.
    pub months: Vec<BusinessMonth>,
    pub new: Figure,
    pub renewed: Figure,
    pub lapsed: Figure,
    pub renewal_rate: Rate,
    pub trial_conversion: Rate,
    /// One for each currency, that with the most payments first.
    pub revenue: Vec<Revenue>,
    /// Payments that are in no revenue, since their amount is not known.
    pub unpriced: Figure,
    /// For the next 30 and 90 days.
    pub due: Vec<RenewalsDue>,
    pub methods: Methods,
}

/// A count, or an amount in minor units.
#[derive(Debug, Clone, Serialize, Type)]
pub struct Figure {
    pub value: i64,
    pub behind: EventQuery,
}

#[derive(Debug, Clone, Serialize, Type)]
pub struct BusinessMonth {
    pub start: NaiveDate,
    pub new: Figure,
    pub renewed: Figure,
    pub lapsed: Figure,
}

#[derive(Debug, Clone, Serialize, Type)]
pub struct Rate {
    pub won: Figure,
    pub lost: Figure,
    /// Rounded; null where there is neither.
    pub percent: Option<i64>,
}

#[derive(Debug, Clone, Serialize, Type)]
pub struct Revenue {
    pub currency: String,
    pub total: Figure,
    /// One for each of `Business::months`, here and in `tiers`.
    pub months: Vec<Figure>,
    /// The largest first.
    pub tiers: Vec<TierRevenue>,
}

#[derive(Debug, Clone, Serialize, Type)]
pub struct TierRevenue {
    pub name: String,
    pub total: Figure,
    pub months: Vec<Figure>,
}

#[derive(Debug, Clone, Serialize, Type)]
pub struct RenewalsDue {
    pub days: u64,
    pub licenses: Figure,
    pub values: Vec<DueValue>,
}

#[derive(Debug, Clone, Serialize, Type)]
pub struct DueValue {
    /// Null for the tiers that have no price, whose `value` is 0.
    pub currency: Option<String>,
    pub licenses: i64,
    pub value: Figure,
}

/// How each figure is counted.
#[derive(Debug, Clone, Serialize, Type)]
pub struct Methods {
    pub all: &'static str,
    pub new: &'static str,
    pub renewed: &'static str,
    pub lapsed: &'static str,
    pub renewal_rate: &'static str,
    pub trial_conversion: &'static str,
    pub revenue: &'static str,
    pub due: &'static str,
}

const METHODS: Methods = Methods {
    all: "The last twelve calendar months in UTC, this one so far among them. Test orders are left out, and so are sales that were refunded in full.",
    new: "Licenses that were sold or issued on a paid tier in that month, and trials that converted in it. An imported license counts on its issue date.",
    renewed: "Licenses that an order or staff renewed in that month. An extension is no renewal.",
    lapsed: "Paid licenses whose time and grace days ran out in that month, and which have not been renewed since.",
    renewal_rate: "Renewed, out of renewed and lapsed together, over the twelve months.",
    trial_conversion: "Trials that moved to a paid tier, out of those and the trials that ran out, over the twelve months. A subscription whose first invoice is for nothing counts as a trial.",
    revenue: "Payments in the month when they were made, less what has since been refunded or charged back. Amounts are as the shop sent them, with any tax.",
    due: "Active paid licenses that expire in that time, at their tier's present price. Those that are set not to renew are left out.",
};

struct Counts<'a>(&'a [EventCount]);

impl Business {
    /// The first and last day whose events are needed.
    pub fn days(today: NaiveDate) -> (NaiveDate, NaiveDate) {
        (today - Days::new(today.day0().into()) - Months::new(MONTHS - 1), today + Days::new(HORIZONS[1]))
    }

    pub fn of(counts: &[EventCount], catalog: &Catalog, today: NaiveDate) -> Self {
        let (counts, first) = (Counts(counts), Self::days(today).0);
        let starts = Vec::from_iter((0..MONTHS).map(|month| first + Months::new(month)));
        let during = |kind, from: NaiveDate, to: NaiveDate| {
            // What ends today has not ended yet.
            let has_ended = matches!(kind, FigureKind::Lapsed | FigureKind::TrialEnded);
            let to = to.min(today - Days::new(has_ended.into()));
            EventQuery { kind, from, to, tiers: Vec::new(), currency: None }
        };
        let month = |kind, start: NaiveDate| during(kind, start, start + Months::new(1) - Days::new(1));
        let year = |kind| counts.number(during(kind, first, today));
        let paid_months = Vec::from_iter(starts.iter().map(|start| month(FigureKind::Paid, *start)));
        Self {
            months: Vec::from_iter(starts.iter().map(|&start| {
                let [new, renewed, lapsed] = [FigureKind::New, FigureKind::Renewed, FigureKind::Lapsed]
                    .map(|kind| counts.number(month(kind, start)));
                BusinessMonth { start, new, renewed, lapsed }
            })),
            new: year(FigureKind::New),
            renewed: year(FigureKind::Renewed),
            lapsed: year(FigureKind::Lapsed),
            renewal_rate: Rate::of(year(FigureKind::Renewed), year(FigureKind::Lapsed)),
            trial_conversion: Rate::of(year(FigureKind::Converted), year(FigureKind::TrialEnded)),
            revenue: counts.revenue(catalog, &during(FigureKind::Paid, first, today), &paid_months),
            unpriced: year(FigureKind::Unpriced),
            due: HORIZONS.map(|days| counts.due(catalog, today, days)).into(),
            methods: METHODS,
        }
    }
}

impl Rate {
    fn of(won: Figure, lost: Figure) -> Self {
        let all = won.value + lost.value;
        Self { percent: (all > 0).then(|| (200 * won.value + all) / (2 * all)), won, lost }
    }
}

impl Counts<'_> {
    fn matching(&self, query: &EventQuery) -> impl Iterator<Item = &EventCount> {
        self.0.iter().filter(|(event, _)| {
            query.kind == event.kind
                && (query.from..=query.to).contains(&event.day)
                && (query.tiers.is_empty()
                    || event.tier.as_ref().is_some_and(|tier| query.tiers.contains(tier)))
                && (query.currency.is_none() || query.currency == event.currency)
        })
    }

    fn number(&self, behind: EventQuery) -> Figure {
        Figure { value: self.matching(&behind).map(|(_, count)| count).sum(), behind }
    }

    fn sum(&self, behind: EventQuery) -> Figure {
        Figure {
            value: self.matching(&behind).map(|(event, _)| event.amount).fold(0, i64::saturating_add),
            behind,
        }
    }

    fn revenue(&self, catalog: &Catalog, year: &EventQuery, months: &[EventQuery]) -> Vec<Revenue> {
        let of = |currency: &String, tier: Option<&TierKey>| {
            let part = |all: &EventQuery| {
                self.sum(EventQuery {
                    currency: Some(currency.clone()),
                    tiers: Vec::from_iter(tier.cloned()),
                    ..all.clone()
                })
            };
            (part(year), Vec::from_iter(months.iter().map(part)))
        };
        let currencies =
            BTreeSet::from_iter(self.matching(year).filter_map(|(event, _)| event.currency.as_ref()));
        let mut revenue = Vec::from_iter(currencies.into_iter().map(|currency| {
            let (total, months) = of(currency, None);
            let sold =
                BTreeSet::from_iter(self.matching(&total.behind).filter_map(|(event, _)| event.tier.clone()));
            let mut tiers = Vec::from_iter(sold.iter().map(|tier| {
                let (total, months) = of(currency, Some(tier));
                TierRevenue { name: catalog.tier_name(tier.as_str()).to_owned(), total, months }
            }));
            tiers.sort_by_key(|tier| -tier.total.value);
            Revenue { currency: currency.clone(), total, months, tiers }
        }));
        revenue.sort_by_cached_key(|one| -self.number(one.total.behind.clone()).value);
        revenue
    }

    fn due(&self, catalog: &Catalog, today: NaiveDate, days: u64) -> RenewalsDue {
        let of = |tiers| EventQuery {
            kind: FigureKind::Due,
            from: today,
            to: today + Days::new(days),
            tiers,
            currency: None,
        };
        let currencies =
            BTreeSet::from_iter(catalog.tiers.iter().map(|tier| tier.money().map(|price| price.currency)));
        let values = currencies.into_iter().filter_map(|currency| {
            let tiers =
                catalog.tiers.iter().filter(|tier| tier.money().map(|price| price.currency) == currency);
            let worth = tiers.clone().map(|tier| {
                self.sum(of(vec![tier.key.clone()]))
                    .value
                    .saturating_mul(tier.money().map_or(0, |price| price.minor))
            });
            let Figure { value: licenses, behind } =
                self.number(of(tiers.map(|tier| tier.key.clone()).collect()));
            let value = Figure { value: worth.fold(0, i64::saturating_add), behind };
            (licenses > 0).then(|| DueValue { currency: currency.clone(), licenses, value })
        });
        let mut values = Vec::from_iter(values);
        values.sort_by_key(|value| (value.currency.is_none(), -value.licenses));
        RenewalsDue { days, licenses: self.number(of(Vec::new())), values }
    }
}
