//! Recording an order, and bringing its license in line with all that it now has.

use super::{
    Opening, Order, OrderEvent, TierTerms,
    paid::{Paid, paid_for},
    settlement::Settlement,
    staff_edit::{next_turn, note_difference},
};
use crate::{
    Code, Error, Result,
    license::{self, License, SuspensionCause},
    records::{Change, Record, Records},
    text,
};

/// An order that is there already only adds what was not known of it.
pub(crate) fn book(records: &Records, order: &Order) -> Result<Vec<Change>> {
    let current = records.license(order.license)?;
    let mut orders = records.orders(current.id).to_vec();
    let mut next = current.clone();
    let before = paid_for(current, &orders)?;
    before.iter().try_for_each(|paid| note_difference(records, &mut next, paid))?;

    let known = orders.iter().position(|known| known.key() == order.key()).map(|place| orders.remove(place));
    let order = match &known {
        Some(known) if known.event != order.event => return Err(taken()),
        Some(known) => completed(known, order),
        None => admit(records, current, order).and_then(|()| placed(records, &next, order))?,
    };
    if known.as_ref() == Some(&order) {
        return Ok(Vec::new());
    }
    order.validate()?;
    orders.push(order.clone());
    orders.sort_by_cached_key(Order::place);

    let mut changes = Vec::new();
    if let Some(paid) = paid_for(&next, &orders)?.filter(|_| !current.revoked) {
        follow(records, &mut next, before.as_ref(), paid, &order);
        license::admit(records, &next, Some(current))?;
        changes = Change::between(current, next, Record::License);
    }
    changes.push(Change { before: known.map(Record::order), after: Some(Record::order(order)) });
    Ok(changes)
}

/// The license that `order` is the first one of.
pub(super) fn sold(records: &Records, mut license: License, order: &Order) -> Result<License> {
    if let Some(paid) = paid_for(&license, std::slice::from_ref(order))? {
        follow(records, &mut license, None, paid, order);
    }
    Ok(license)
}

/// With what only the license's other orders can tell: its turn, or that it is the first.
pub(super) fn placed(records: &Records, license: &License, order: &Order) -> Result<Order> {
    let orders = records.orders(license.id);
    let tier = TierTerms::of(records.effective(license)?.tier);
    let opening =
        Opening { since: license.issued_at, tier, period: license.period, cancelled: license.cancelled };
    // A first-release desk can put a sale's license back after a restore, but not its order.
    let is_its_sale =
        order.event == OrderEvent::Purchase && !order.is_by_hand() && order.subscription.is_none();
    Ok(Order {
        turn: if order.turn == 0 { 0 } else { next_turn(license, orders) },
        opening: (orders.is_empty() && !is_its_sale).then(|| Box::new(opening)),
        buyer: order.buyer.clone().filter(|_| !license.erased),
        ..order.clone()
    })
}

pub(super) fn completed(known: &Order, again: &Order) -> Order {
    let mut order = Order { quantity: known.quantity.or(again.quantity), ..known.clone() };
    order.aliases.extend(again.aliases.iter().filter(|alias| **alias != known.id).cloned());
    order.aliases.sort();
    order.aliases.dedup();
    order
}

fn follow(records: &Records, license: &mut License, before: Option<&Paid>, paid: Paid, order: &Order) {
    // A refund may lead back to a tier that has been deleted since.
    if let Some(tier) = records.catalog.tier(paid.tier.key.as_str()) {
        if tier.offline
            && !paid.cancelled
            && order.event.is_payment()
            && (tier.key != license.tier || before.is_none())
        {
            license.ask_for_offline_key(order.at);
        }
        license.tier = paid.tier.key;
    }
    (license.period, license.cancelled, license.renews) = (paid.period, paid.cancelled, paid.renews);
    license.quantity = Some(paid.quantity).filter(|quantity| *quantity > 1);
    // One that staff have lifted stays so.
    let was_lifted = |one: &_| {
        before.is_some_and(|before| before.suspensions.contains(one))
            && !license.order_suspensions.contains(one)
    };
    license.order_suspensions = Vec::from_iter(paid.suspensions.into_iter().filter(|one| !was_lifted(one)));
    license.suspension.take_if(|unpaid| {
        unpaid.cause == SuspensionCause::PaymentFailed && order.event.is_payment() && order.at >= unpaid.since
    });
}

/// Staff's ids need only differ on one license, since one invoice may pay for several.
pub(crate) fn admit_new(records: &Records, order: &Order) -> Result<()> {
    order.validate()?;
    let is_taken = !order.is_by_hand() && records.order_named(order.shop.as_deref(), &order.id).is_some();
    if is_taken { Err(taken()) } else { Ok(()) }
}

fn admit(records: &Records, license: &License, order: &Order) -> Result<()> {
    admit_new(records, order)?;
    let orders = records.orders(license.id);
    if license.revoked && order.event.is_payment() {
        return Err(license::revoked());
    }
    if order.event == OrderEvent::Renewal
        && order.subscription.is_none()
        && records.effective(license)?.tier.trial
    {
        return Err(license::trial_not_renewable());
    }
    if order.event == OrderEvent::Purchase
        && order.is_by_hand()
        && orders.iter().any(|one| one.event == order.event)
    {
        return Err(Error::not_allowed(
            "This license has its purchase already. Record a renewal or an upgrade.",
        )
        .at("event"));
    }
    if !order.event.is_follow_up() {
        return Ok(());
    }
    let payment = orders
        .iter()
        .find(|one| Some(one.key()) == order.about && one.event.is_payment())
        .ok_or_else(|| {
            Error::not_allowed("Only a purchase, an upgrade or a renewal can be refunded or disputed.")
                .at("refunds")
        })?;
    // With its own time, it may be the one that follows a reversal which has yet to arrive.
    let is_needless =
        order.event == OrderEvent::Refund && order.turn > 0 && Settlement::of(payment, orders).is_refunded;
    match orders.iter().rfind(|one| one.event == OrderEvent::Refund && one.about == order.about) {
        Some(refund) if is_needless => {
            let message = format!("That order was already refunded, by {}.", text::quoted(&refund.id));
            Err(Error::new(Code::Conflict, message).at("refunds"))
        }
        _ => Ok(()),
    }
}

/// An undo must leave no order that rests on the one that it removes.
pub(crate) fn admit_removal(records: &Records, removed: &Order) -> Result<()> {
    let key = removed.key();
    let mut others = records.orders(removed.license).iter().filter(|other| other.key() != key);
    if others.any(|other| removed.opening.is_some() || other.about.as_ref() == Some(&key)) {
        return Err(Error::new(
            Code::Conflict,
            "A later order rests on this one. Undo that first, or record a refund.",
        ));
    }
    Ok(())
}

pub(super) fn taken() -> Error {
    let message = "An order with this id was another event, or for another buyer or tier. Give each event its own id, and each shop its own `shop`.";
    Error::new(Code::Conflict, message).at("id")
}
