//! What one license adds to the figures. None of it depends on the clock.

use chrono::{Datelike, Days, NaiveDate};
use serde::{Deserialize, Serialize};
use specta::Type;

use crate::{
    Result, TierKey,
    license::{EffectiveLicense, License, LicenseEdit, Status},
    order::{Order, OrderEvent, Settlement},
    records::Records,
};

/// The figures go back twelve months, counting this one.
const REMEMBERED: Days = Days::new(366);

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize, Type)]
#[serde(rename_all = "snake_case")]
pub enum FigureKind {
    New,
    Renewed,
    /// On its last day of access, which may be still to come.
    Lapsed,
    /// On its last paid day, where it may be renewed.
    Due,
    Paid,
    /// A payment whose amount is not known.
    Unpriced,
    Converted,
    /// On the last day of a trial that has not converted.
    TrialEnded,
}

#[derive(Debug, Clone, PartialEq)]
pub struct Event {
    pub kind: FigureKind,
    pub day: NaiveDate,
    /// For what is paid or due.
    pub tier: Option<TierKey>,
    pub currency: Option<String>,
    /// What was paid, in minor units, or the quantity that is due.
    pub amount: i64,
}

/// The licenses behind a figure: those with such an event.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, Type)]
pub struct EventQuery {
    pub kind: FigureKind,
    pub from: NaiveDate,
    pub to: NaiveDate,
    /// Any, where it is empty.
    pub tiers: Vec<TierKey>,
    pub currency: Option<String>,
}

/// `next` is `current` after `edit`. Without this, a vendor whose staff press Renew would see no renewals.
pub(crate) fn note_edit(
    records: &Records,
    edit: &LicenseEdit,
    current: &License,
    next: &mut License,
    today: NaiveDate,
) -> Result<()> {
    if matches!(edit, LicenseEdit::Renew { .. }) {
        next.renewed_on.retain(|day| *day + REMEMBERED > today && *day != today);
        next.renewed_on.push(today);
    } else if records.effective(current)?.tier.trial && !records.effective(next)?.tier.trial {
        next.converted_on.get_or_insert(today);
    }
    Ok(())
}

/// `orders` are the license's, in their order.
pub fn events(effective: &EffectiveLicense, orders: &[Order]) -> Vec<Event> {
    let EffectiveLicense { license, tier, .. } = effective;
    let payments = Vec::from_iter(orders.iter().filter(|order| order.event.is_payment()));
    let was_sold = !payments.is_empty() && orders.iter().all(|order| order.opening.is_none());
    let standing = Vec::from_iter(
        payments.iter().copied().filter(|one| !one.test && Settlement::of(one, orders).stands()),
    );
    // A test, or a sale that was given back whole.
    if was_sold && standing.is_empty() {
        return Vec::new();
    }
    let on = |kind, day| Event { kind, day, tier: None, currency: None, amount: 0 };
    let mut events = Vec::new();
    for payment in standing.iter().filter(|payment| !is_trial(payment)) {
        let (day, tier) = (payment.at.date_naive(), payment.tier.as_ref().map(|tier| tier.key.clone()));
        events.extend(match Settlement::of(payment, orders).kept(payment) {
            Some(kept) => (kept.minor != 0).then(|| Event {
                tier,
                currency: Some(kept.currency),
                amount: kept.minor,
                ..on(FigureKind::Paid, day)
            }),
            // A subscription's change of plan is paid for by its invoices.
            None => (payment.event != OrderEvent::Upgrade).then(|| on(FigureKind::Unpriced, day)),
        });
    }

    let opening = orders.iter().find_map(|order| order.opening.as_deref());
    let began_as_trial = license.converted_on.is_some()
        || opening.map_or_else(
            || payments.first().map_or(tier.trial, |first| is_trial(first)),
            |opening| opening.tier.trial,
        );
    let is_paid_for =
        |order: &&&Order| !is_trial(order) && (order.subscription.is_none() || order.amount > Some(0));
    let first_paid = standing.iter().find(is_paid_for).map(|order| order.at.date_naive());
    let start = if began_as_trial {
        first_paid.into_iter().chain(license.converted_on).min().filter(|_| !tier.trial)
    } else {
        Some(payments.first().filter(|_| was_sold).map_or(license.issued_at, |first| first.at).date_naive())
    };
    let last_day = effective.lapses_at().map(|end| end.date_naive());
    let Some(start) = start else {
        events.extend(last_day.map(|day| on(FigureKind::TrialEnded, day)));
        return events;
    };
    events.push(on(FigureKind::New, start));
    events.extend(began_as_trial.then(|| on(FigureKind::Converted, start)));

    // The payment that made it a paying license renews nothing, whatever the shop calls it.
    let first = standing
        .iter()
        .find(is_paid_for)
        .filter(|first| (was_sold || began_as_trial) && first.at.date_naive() <= start);
    let renewals =
        standing.iter().filter(|order| order.event == OrderEvent::Renewal && Some(*order) != first);
    let mut renewed =
        Vec::from_iter(renewals.map(|order| order.at.date_naive()).chain(license.renewed_on.iter().copied()));
    renewed.sort_unstable();
    renewed.dedup_by_key(|day| (day.year(), day.month()));
    events.extend(renewed.into_iter().map(|day| on(FigureKind::Renewed, day)));
    events.extend(last_day.map(|day| on(FigureKind::Lapsed, day)));
    let due =
        license.expires_at().filter(|_| license.state() == Status::Active && license.renews != Some(false));
    events.extend(due.map(|end| Event {
        tier: Some(tier.key.clone()),
        amount: license.quantity().into(),
        ..on(FigureKind::Due, end.date_naive())
    }));
    events
}

/// A subscription's trial is an invoice of nothing on the paid tier.
fn is_trial(payment: &Order) -> bool {
    payment.tier.as_ref().is_some_and(|tier| tier.trial)
        || (payment.event == OrderEvent::Purchase
            && payment.subscription.is_some()
            && payment.amount == Some(0))
}
