//! The one function from a license's orders to what it has paid for.

use chrono::{NaiveDate, TimeDelta};

use super::{
    Adjustment, Order, OrderEvent, OrderSuspension, TierTerms, adjustment::AdjustmentKind,
    settlement::Settlement,
};
use crate::{
    Money, Period, Result, TierKey, Time,
    license::{License, Proration, Worth, share},
    records::Records,
    time,
};

pub(super) struct Paid {
    pub tier: TierTerms,
    pub period: Period,
    pub quantity: u32,
    pub cancelled: bool,
    pub renews: Option<bool>,
    pub suspensions: Vec<OrderSuspension>,
    /// The days that each payment covers, and what they cost where that is known.
    spans: Vec<(NaiveDate, NaiveDate, Option<Money>)>,
}

/// `orders` are in the order of their `place`, so the result does not depend on when each arrived. `None` without any.
pub(super) fn paid_for(license: &License, orders: &[Order]) -> Result<Option<Paid>> {
    replay(license, orders, &Order::money)
}

impl Records {
    /// What was really paid for the days that `license` has left, less part refunds.
    pub(crate) fn worth(&self, license: &License, today: NaiveDate) -> Worth {
        let orders = self.orders(license.id);
        let kept = |order: &Order| Settlement::of(order, orders).kept(order);
        let paid = replay(license, orders, &kept).ok().flatten();
        let paid = paid.filter(|paid| (&paid.tier.key, paid.period) == (&license.tier, license.period));
        Worth { unused: paid.and_then(|paid| paid.unused(today)), quantity: license.quantity() }
    }
}

enum Step<'a> {
    Order(&'a Order),
    ByHand(&'a Adjustment),
}

struct Replay<'a> {
    paid: Paid,
    orders: &'a [Order],
    price: &'a dyn Fn(&Order) -> Option<Money>,
    /// The tier whose term a renewal bought. An upgrade counts here until the day of its refund.
    sold: TierTerms,
    /// The tier that the shop last named. Its next invoice for that tier does not take back what staff changed.
    billed: (TierKey, Time),
    gift: TimeDelta,
    /// Something that gave time still stands.
    is_paid: bool,
    /// Staff lifted the cancellation that a refund caused.
    is_reinstated: bool,
    last_payment: Time,
    failure: Option<&'a Order>,
}

fn replay(
    license: &License,
    orders: &[Order],
    price: &dyn Fn(&Order) -> Option<Money>,
) -> Result<Option<Paid>> {
    let Some(mut replay) = Replay::start(orders, price) else { return Ok(None) };
    let mut steps =
        Vec::from_iter(orders.iter().map(Step::Order).chain(license.adjustments.values().map(Step::ByHand)));
    // The purchase comes first, even where the shop's clock says otherwise.
    steps.sort_by_key(|step| match step {
        Step::Order(order) => (order.event != OrderEvent::Purchase, order.at, order.turn),
        Step::ByHand(adjustment) => (true, adjustment.at, adjustment.turn),
    });
    for step in steps {
        match step {
            Step::Order(order) => replay.order(order)?,
            Step::ByHand(adjustment) => replay.by_hand(adjustment)?,
        }
    }
    Ok(Some(replay.finish()))
}

impl<'a> Replay<'a> {
    fn start(orders: &'a [Order], price: &'a dyn Fn(&Order) -> Option<Money>) -> Option<Self> {
        let purchase = orders.iter().find(|order| order.event == OrderEvent::Purchase);
        let opening = orders.iter().find_map(|order| order.opening.as_deref());
        let first = purchase.into_iter().chain(orders).find(|order| order.tier.is_some());
        let since = opening
            .map(|opening| opening.since)
            .or(Some(purchase.or(first).or(orders.first())?.at))?
            .date_naive();
        let tier = opening.map(|opening| &opening.tier).or(first.and_then(|first| first.tier.as_ref()))?;
        let mut paid = Paid {
            tier: tier.clone(),
            period: Period::ending(Some(time::end_of(since)), since),
            quantity: 1,
            cancelled: opening.is_some_and(|opening| opening.cancelled),
            renews: orders.iter().any(|order| order.subscription.is_some()).then_some(true),
            suspensions: Vec::new(),
            spans: Vec::new(),
        };
        // A purchase that staff record later is what paid for the time that the license had.
        let paid_by = purchase.filter(|purchase| purchase.is_by_hand());
        let opening =
            opening.filter(|_| paid_by.is_none_or(|purchase| Settlement::of(purchase, orders).stands()));
        if let Some(opening) = opening {
            paid.period = opening.period;
            paid.cover(since, paid_by.and_then(price));
        }
        Some(Self {
            paid,
            orders,
            price,
            sold: tier.clone(),
            billed: (tier.key.clone(), Time::MIN_UTC),
            gift: TimeDelta::zero(),
            is_paid: opening.is_some(),
            is_reinstated: false,
            last_payment: Time::MIN_UTC,
            failure: None,
        })
    }

    fn order(&mut self, order: &'a Order) -> Result<()> {
        match order.event {
            OrderEvent::Purchase | OrderEvent::Renewal | OrderEvent::Upgrade => return self.payment(order),
            // A subscription's shop tries again by itself, and the expiry stops the license if that fails.
            OrderEvent::PaymentFailed if order.subscription.is_none() && order.at >= self.last_payment => {
                self.failure = Some(order)
            }
            OrderEvent::Refund | OrderEvent::DisputeLost => {
                (self.sold, self.is_reinstated) = (self.paid.tier.clone(), false)
            }
            OrderEvent::Cancellation => self.paid.renews = Some(false),
            OrderEvent::CancellationReversed => self.paid.renews = order.subscription.as_ref().map(|_| true),
            OrderEvent::PaymentFailed
            | OrderEvent::RefundReversed
            | OrderEvent::Dispute
            | OrderEvent::DisputeWon => {}
        }
        Ok(())
    }

    fn payment(&mut self, order: &Order) -> Result<()> {
        (self.failure, self.last_payment) = (None, order.at.max(self.last_payment));
        let as_of = order.paid_from.unwrap_or(order.at);
        let is_latest = as_of >= self.billed.1;
        let named = order.tier.as_ref().filter(|tier| match order.subscription {
            Some(_) => is_latest && tier.key != self.billed.0,
            None => order.event == OrderEvent::Upgrade,
        });
        // The catalog may have given the tier another term since it was last sold.
        if let Some(tier) =
            named.or(order.tier.as_ref().filter(|tier| tier.key == self.sold.key || order.any_shop))
        {
            self.sold = tier.clone();
        }
        if !Settlement::of(order, self.orders).stands() {
            return Ok(());
        }
        if is_latest || order.subscription.is_none() {
            self.paid.quantity = order.quantity.unwrap_or(self.paid.quantity);
            self.billed.1 = as_of;
        }
        if order.event == OrderEvent::Upgrade {
            self.upgrade(order, named)?;
        } else if !(order.event == OrderEvent::Purchase && order.is_by_hand()) {
            self.add_time(order)?;
        }
        if let Some(tier) = named {
            (self.paid.tier, self.billed.0) = (tier.clone(), tier.key.clone());
        }
        Ok(())
    }

    fn add_time(&mut self, order: &Order) -> Result<()> {
        let (day, before) = (order.at.date_naive(), self.paid.period);
        let end = |period: Period| period.expires_at().unwrap_or(Time::MAX_UTC);
        if end(before) < order.at {
            self.gift = TimeDelta::zero();
        }
        self.paid.period = match order.paid_to {
            Some(paid_to) if !self.is_paid && order.event == OrderEvent::Purchase => paid_to,
            // A renewal never costs the customer time.
            Some(paid_to) => std::cmp::max_by_key(self.with_gift(paid_to)?, before, |period| end(*period)),
            None => before.renewed(self.sold.term, self.sold.updates_term, day)?,
        };
        let from = order.paid_from.or(before.expires_at().filter(|end| *end > order.at)).unwrap_or(order.at);
        let to = order.paid_to.unwrap_or(self.paid.period).expires_at();
        self.paid.spans.extend(to.map(|to| (from.date_naive(), to.date_naive(), (self.price)(order))));
        self.is_paid = true;
        self.paid.cancelled = false;
        if order.event == OrderEvent::Purchase || self.orders.iter().all(|one| one.subscription.is_none()) {
            self.paid.renews =
                order.subscription.as_ref().map(|_| true).or(self.paid.renews.filter(|renews| *renews));
        }
        Ok(())
    }

    fn upgrade(&mut self, order: &Order, named: Option<&TierTerms>) -> Result<()> {
        let (day, before, mut price) = (order.at.date_naive(), self.paid.period, (self.price)(order));
        let unused = self.paid.unused(day);
        if let Some(paid_to) = order.paid_to {
            (self.paid.period, self.is_paid) = (self.with_gift(paid_to)?, true);
        } else if let Some((mode, new)) =
            order.proration.zip(named.filter(|new| new.key != self.paid.tier.key))
        {
            let (old, new) = (self.paid.tier.as_tier(), new.as_tier());
            let worth = Worth { unused: unused.clone(), quantity: self.paid.quantity };
            self.paid.period = mode.apply(&old, &new, before, &worth, day)?.0;
            self.is_paid |= mode.between(&old, &new) == Proration::Restart;
        }
        // A new period was paid for with the order and with what was left of the old one.
        if self.paid.period != before {
            price = price.zip(unused).and_then(|(price, unused)| price.plus(&unused));
            self.paid.spans.clear();
        }
        self.paid.cover(day, price);
        Ok(())
    }

    fn by_hand(&mut self, adjustment: &Adjustment) -> Result<()> {
        self.paid.period = adjustment.applied_to(self.paid.period)?;
        if let Some(tier) = &adjustment.tier {
            (self.paid.tier, self.sold) = (tier.clone(), tier.clone());
        }
        if let Some(cancelled) = adjustment.cancelled {
            (self.paid.cancelled, self.is_reinstated) = (cancelled, !cancelled);
        }
        if adjustment.kind == AdjustmentKind::Gift {
            self.gift = (self.gift + adjustment.added().unwrap_or_default()).max(TimeDelta::zero());
        } else if adjustment.tier.is_some() || adjustment.period.is_some() {
            self.paid.cover(adjustment.at.date_naive(), None);
        }
        self.is_paid |= adjustment.kind == AdjustmentKind::Renewal;
        Ok(())
    }

    fn with_gift(&self, paid_to: Period) -> Result<Period> {
        let Some(end) = paid_to.expires_at().filter(|_| !self.gift.is_zero()) else { return Ok(paid_to) };
        Ok(Period::ending(Some(time::in_range(end + self.gift)?), end.date_naive()))
    }

    fn finish(self) -> Paid {
        let failed = self.failure.map(|order| OrderSuspension {
            since: order.at,
            event: order.event,
            order: order.id.clone(),
        });
        let disputed = self.orders.iter().filter(|order| order.event.is_payment()).filter_map(|payment| {
            let since = Settlement::of(payment, self.orders).disputed_since?;
            Some(OrderSuspension { since, event: OrderEvent::Dispute, order: payment.id.clone() })
        });
        Paid {
            cancelled: self.paid.cancelled || !(self.is_paid || self.is_reinstated),
            suspensions: failed.into_iter().chain(disputed).collect(),
            ..self.paid
        }
    }
}

impl Paid {
    /// From `day` to the expiry.
    fn cover(&mut self, day: NaiveDate, price: Option<Money>) {
        self.spans.extend(self.period.expires_at().map(|end| (day, end.date_naive(), price)));
    }

    /// What was paid for the days after `today`. `None` where part of that is not known, or not in one currency.
    fn unused(&self, today: NaiveDate) -> Option<Money> {
        let mut parts =
            self.spans.iter().filter(|(from, to, _)| *to > today.max(*from)).map(|(from, to, price)| {
                let (left, days) = ((*to - today.max(*from)).num_days(), (*to - *from).num_days());
                price.clone().map(|price| Money { minor: share(price.minor, left, days), ..price })
            });
        let first = parts.next()??;
        parts.try_fold(first, |sum, part| sum.plus(&part?))
    }
}
