//! What refunds and disputes have left of one payment.

use super::{Order, OrderEvent};
use crate::{Money, Time};

#[derive(Default)]
pub(crate) struct Settlement {
    /// In minor units; where the payment's amount is not known, 1 stands for all of it.
    pub refunded: i64,
    pub is_refunded: bool,
    pub is_lost: bool,
    pub disputed_since: Option<Time>,
}

impl Settlement {
    /// `orders` are in their order.
    pub fn of(payment: &Order, orders: &[Order]) -> Self {
        let (key, mut settlement) = (payment.key(), Self::default());
        let known = payment.amount.filter(|amount| *amount > 0);
        let whole = known.unwrap_or(1);
        for later in orders.iter().filter(|later| later.about.as_ref() == Some(&key)) {
            let is_comparable =
                known.is_some() && (later.currency.is_none() || later.currency == payment.currency);
            let amount = later.amount.filter(|_| is_comparable).unwrap_or(whole);
            let refunded = &mut settlement.refunded;
            match later.event {
                OrderEvent::Refund => {
                    *refunded = later
                        .refunded_total
                        .map_or(*refunded + amount, |total| total.max(*refunded))
                        .min(whole)
                }
                OrderEvent::RefundReversed => *refunded = (*refunded - amount).max(0),
                OrderEvent::Dispute => _ = settlement.disputed_since.get_or_insert(later.at),
                OrderEvent::DisputeLost | OrderEvent::DisputeWon => {
                    (settlement.disputed_since, settlement.is_lost) =
                        (None, later.event == OrderEvent::DisputeLost)
                }
                OrderEvent::Purchase
                | OrderEvent::PaymentFailed
                | OrderEvent::Upgrade
                | OrderEvent::Renewal
                | OrderEvent::Cancellation
                | OrderEvent::CancellationReversed => {}
            }
        }
        Self { is_refunded: settlement.refunded >= whole, ..settlement }
    }

    /// What the vendor still has of `payment`, where its amount is known.
    pub fn kept(&self, payment: &Order) -> Option<Money> {
        let paid = payment.money()?;
        Some(Money { minor: if self.stands() { paid.minor - self.refunded } else { 0 }, ..paid })
    }

    pub fn stands(&self) -> bool {
        !self.is_refunded && !self.is_lost
    }
}
