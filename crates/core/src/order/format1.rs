//! Format 1's order book, which only the server had, as records.

use serde::Deserialize;

use super::{Opening, Order, OrderEvent, TierTerms};
use crate::{
    LicenseId, Period, Term, TierKey,
    command::Swap,
    history::Entry,
    license::License,
    records::{Record, Records},
};

#[derive(Debug, Deserialize)]
pub struct Format1Order {
    pub license: LicenseId,
    event: OrderEvent,
    /// What a renewal added.
    term: Option<Term>,
    tier: Option<Swap<TierKey>>,
    period: Option<Swap<Period>>,
    refunded_by: Option<String>,
}

impl Format1Order {
    /// `book` holds all orders of `license` by their ids, and `entries` its history, which tells when each came. The
    /// license itself stays as it is, also where format 1 gave it too much.
    pub fn records(
        records: &Records,
        license: &License,
        book: &[(String, Self)],
        entries: &[Entry],
    ) -> Vec<Order> {
        let terms = |key: &TierKey| records.catalog.tier(key.as_str()).map(TierTerms::of);
        let mut orders = Vec::from_iter(book.iter().map(|(id, booked)| {
            let reason = Some(format!("Order {id}"));
            let place = entries.iter().position(|entry| entry.envelope.reason == reason);
            let entry = place.map(|place| &entries[place]);
            let then = entry.into_iter().flat_map(|entry| &entry.changes).find_map(|change| {
                if let Record::License(then) = change.before.as_ref().or(change.after.as_ref())? {
                    Some(then)
                } else {
                    None
                }
            });
            let mut order = Order::new(
                None,
                id.clone(),
                booked.event,
                None,
                entry.map_or(license.issued_at, |entry| entry.decided_at),
            );
            (order.license, order.any_shop) = (license.id, true);
            order.turn = place.and_then(|place| u32::try_from(place + 2).ok()).unwrap_or(1);
            order.about = book
                .iter()
                .find(|(_, other)| other.refunded_by.as_ref() == Some(id))
                .map(|(id, _)| id.clone());
            let held = then.unwrap_or(license);
            let tier = terms(&held.tier).or(terms(&license.tier));
            if booked.event == OrderEvent::Purchase {
                (order.tier, order.paid_to) = (tier, Some(held.period));
            } else if booked.event == OrderEvent::Renewal {
                let term = booked.term.filter(|_| held.expires_at().is_some());
                order.tier = tier.map(|tier| TierTerms { term: term.unwrap_or(tier.term), ..tier });
            } else if let Some(swap) = booked.tier.as_ref().filter(|_| then.is_some()) {
                (order.tier, order.paid_to) =
                    (terms(&swap.to), booked.period.as_ref().map(|period| period.to));
            }
            (order, then)
        }));
        orders.sort_by_cached_key(|(order, _)| order.place());
        let first = orders.iter().find_map(|(_, then)| *then).unwrap_or(license);
        let opening = terms(&first.tier).or(terms(&license.tier)).map(|tier| {
            Box::new(Opening {
                since: license.issued_at,
                tier,
                period: first.period,
                cancelled: first.cancelled,
            })
        });
        let mut orders = Vec::from_iter(orders.into_iter().map(|(order, _)| order));
        if orders.iter().all(|order| order.event != OrderEvent::Purchase)
            && let Some(first) = orders.first_mut()
        {
            first.opening = opening;
        }
        orders
    }
}
