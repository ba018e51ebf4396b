//! Noting an edit by staff as an `Adjustment`.

use super::{Adjustment, Order, OrderEvent, TierTerms, adjustment::AdjustmentKind, paid::Paid};
use crate::{
    Period, Result, Time,
    command::Swap,
    license::{License, LicenseEdit},
    records::Records,
};

/// The next number for what arrives without a time of its own.
pub(super) fn next_turn(license: &License, orders: &[Order]) -> u32 {
    let turns = orders.iter().map(|order| order.turn).chain(license.adjustments.values().map(|one| one.turn));
    turns.max().unwrap_or(0).saturating_add(1)
}

/// `next` is `current` after `edit`.
pub(crate) fn note_edit(
    records: &Records,
    edit: &LicenseEdit,
    current: &License,
    next: &mut License,
    now: Time,
) -> Result<()> {
    let kind = if matches!(edit, LicenseEdit::Extend { .. } | LicenseEdit::Amend { .. }) {
        AdjustmentKind::Gift
    } else if matches!(edit, LicenseEdit::Renew { .. }) {
        AdjustmentKind::Renewal
    } else {
        AdjustmentKind::Other
    };
    note(records, next, (current.tier.as_str(), current.period, current.cancelled), kind, now)
}

/// Where a license differs from what its orders come to, an import or format 1 made it so. That is kept too.
pub(super) fn note_difference(records: &Records, license: &mut License, paid: &Paid) -> Result<()> {
    let times = records
        .orders(license.id)
        .iter()
        .map(|order| order.at)
        .chain(license.adjustments.values().map(|one| one.at));
    let last = times.max().unwrap_or(license.issued_at);
    // Format 1 cancelled the license of a refunded purchase, and left the time on it. Staff did not give that time.
    let is_left_over = paid.cancelled
        && license.cancelled
        && license.adjustments.is_empty()
        && license.period != paid.period;
    let purchase =
        records.orders(license.id).iter().find(|order| order.any_shop && order.event == OrderEvent::Purchase);
    let period = purchase.filter(|_| is_left_over).and_then(|order| order.paid_to).unwrap_or(paid.period);
    note(records, license, (paid.tier.key.as_str(), period, paid.cancelled), AdjustmentKind::Other, last)
}

fn note(
    records: &Records,
    license: &mut License,
    (tier, period, cancelled): (&str, Period, bool),
    kind: AdjustmentKind,
    at: Time,
) -> Result<()> {
    let orders = records.orders(license.id);
    if orders.is_empty()
        || (tier, period, cancelled) == (license.tier.as_str(), license.period, license.cancelled)
    {
        return Ok(());
    }
    let adjustment = Adjustment {
        at,
        turn: next_turn(license, orders),
        kind,
        tier: Some(TierTerms::of(records.effective(license)?.tier)).filter(|now| now.key.as_str() != tier),
        period: (period != license.period).then(|| Swap::new(period, license.period)),
        cancelled: (cancelled != license.cancelled).then_some(license.cancelled),
    };
    license.adjustments.insert(adjustment.turn.to_string(), adjustment);
    Ok(())
}
