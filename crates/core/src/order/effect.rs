//! What one order did to its license, for the history, webhooks and mail.

use super::{Order, OrderEvent, record::id_in};
use crate::{
    catalog::Catalog,
    license::License,
    records::{Change, Record},
    text, time,
};

pub struct OrderEffect<'a> {
    pub order: &'a Order,
    /// Otherwise it only learnt more of an order that it had.
    pub(crate) is_new: bool,
    pub(crate) is_sale: bool,
    /// Before and after, where it changed.
    pub(crate) license: Option<(&'a License, &'a License)>,
}

impl<'a> OrderEffect<'a> {
    /// `changes` are those of a command that books an order.
    pub(crate) fn of(changes: &'a [Change]) -> Option<Self> {
        let Change { before, after: Some(Record::Order(order)) } = changes.last()? else { return None };
        let mut effect = Self { order, is_new: before.is_none(), is_sale: false, license: None };
        for change in changes {
            if let (Some(Record::License(before)), Some(Record::License(after))) =
                (&change.before, &change.after)
            {
                effect.license = Some((before, after));
            }
            effect.is_sale |= matches!(change, Change { before: None, after: Some(Record::License(_)) });
        }
        Some(effect)
    }

    fn is(&self, so: impl Fn(&License, &License) -> bool) -> bool {
        self.license.is_some_and(|(before, after)| so(before, after))
    }

    pub(crate) fn changed_tier(&self) -> bool {
        self.is(|before, after| before.tier != after.tier)
    }

    pub(crate) fn renewed(&self) -> bool {
        self.order.event == OrderEvent::Renewal && self.is(|before, after| before.period != after.period)
    }

    pub(crate) fn cancelled(&self) -> bool {
        self.is(|before, after| after.cancelled && !before.cancelled)
    }

    pub(crate) fn suspended(&self) -> bool {
        self.is(|before, after| after.suspensions().len() > before.suspensions().len())
    }

    /// The types that the same changes have when staff make them.
    pub(crate) fn event_types(&self) -> Vec<&'static str> {
        let types = [
            (self.is_sale, "license.issued"),
            (self.changed_tier(), "license.tier_changed"),
            (self.renewed(), "license.renewed"),
            (self.cancelled(), "license.cancelled"),
            (self.suspended(), "license.suspended"),
            (
                self.is(|before, after| after.suspensions().len() < before.suspensions().len()),
                "license.resumed",
            ),
        ];
        let mut types = Vec::from_iter(types.into_iter().filter(|(is_so, _)| *is_so).map(|(_, name)| name));
        if types.is_empty() {
            types.extend(self.license.map(|_| "license.updated").or(self.is_new.then_some("order.recorded")));
        }
        types
    }

    pub(crate) fn summary(&self, catalog: &Catalog) -> String {
        let order = self.order;
        let about = order.about.as_deref().map(id_in).unwrap_or_default();
        let mut parts = vec![match order.event {
            _ if !self.is_new => "Noted more of a payment".to_owned(),
            OrderEvent::Purchase => "Recorded the purchase".to_owned(),
            OrderEvent::Upgrade => "Recorded a change of plan".to_owned(),
            OrderEvent::Renewal => "Recorded a renewal".to_owned(),
            OrderEvent::PaymentFailed => "A payment failed".to_owned(),
            OrderEvent::Refund => format!("Refunded order {about}"),
            OrderEvent::RefundReversed => format!("The refund of order {about} was reversed"),
            OrderEvent::Dispute => format!("Order {about} is disputed"),
            OrderEvent::DisputeLost => format!("Lost the dispute over order {about}"),
            OrderEvent::DisputeWon => format!("Won the dispute over order {about}"),
            OrderEvent::Cancellation => "It will not renew".to_owned(),
            OrderEvent::CancellationReversed => "It will renew after all".to_owned(),
        }];
        if let Some((before, after)) = self.license {
            let [from, to] = [before, after].map(|license| catalog.tier_name(license.tier.as_str()));
            let expiry = time::expiry_words(after.expires_at());
            if self.renewed() {
                parts = vec![
                    after.expires_at().map_or("Renewed".to_owned(), |_| format!("Renewed through {expiry}")),
                ];
            } else if self.changed_tier() && order.event == OrderEvent::Upgrade {
                parts = vec![format!("Changed tier from {from} to {to}")];
            }
            parts.extend(
                (self.changed_tier() && order.event != OrderEvent::Upgrade).then(|| format!("now on {to}")),
            );
            let has_moved = before.expires_at() != after.expires_at() && !self.renewed() && !after.cancelled;
            parts.extend(has_moved.then(|| format!("expires {expiry}")));
            parts.extend((before.state() != after.state()).then(|| format!("now {}", after.state())));
        }
        let amount = order.money().filter(|_| self.is_new).map(|money| format!(" ({money})"));
        text::listed(parts) + &amount.unwrap_or_default()
    }
}
