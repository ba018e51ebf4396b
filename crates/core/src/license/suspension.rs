//! What stops a license for now. It may have several suspensions, and lifting one leaves the others.

use serde::Serialize;
use specta::Type;
use utoipa::ToSchema;

use super::{License, LicenseEdit, Suspension, SuspensionCause};
use crate::{
    Result, Time,
    command::Swap,
    order::{OrderEvent, OrderSuspension},
};

#[derive(Debug, Clone, PartialEq, Serialize, Type, ToSchema)]
pub struct SuspensionView {
    pub cause: SuspendedFor,
    #[schema(value_type = String, format = DateTime)]
    pub since: Time,
    pub reason: Option<String>,
    /// The id of the failed or disputed payment.
    pub order: Option<String>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Type, ToSchema)]
#[serde(rename_all = "snake_case")]
pub enum SuspendedFor {
    Staff,
    PaymentFailed,
    Dispute,
}

impl OrderSuspension {
    /// As format 1 and a spreadsheet can say it. No payment lifts a dispute.
    fn plain(&self) -> Suspension {
        let cause = if self.event == OrderEvent::Dispute {
            SuspensionCause::Staff
        } else {
            SuspensionCause::PaymentFailed
        };
        Suspension { since: self.since, cause }
    }
}

impl License {
    /// Staff's first.
    pub fn suspensions(&self) -> Vec<SuspensionView> {
        let own = self.suspension.map(|Suspension { since, cause }| SuspensionView {
            cause: if cause == SuspensionCause::Staff {
                SuspendedFor::Staff
            } else {
                SuspendedFor::PaymentFailed
            },
            since,
            reason: self.suspension_reason.clone(),
            order: None,
        });
        let of_orders = self.order_suspensions.iter().map(|OrderSuspension { since, event, order }| {
            let (cause, reason) = match *event == OrderEvent::Dispute {
                true => (SuspendedFor::Dispute, format!("The payment for order {order} is disputed.")),
                false => (SuspendedFor::PaymentFailed, format!("The payment for order {order} failed.")),
            };
            SuspensionView { cause, since: *since, reason: Some(reason), order: Some(order.clone()) }
        });
        own.into_iter().chain(of_orders).collect()
    }

    /// For where there is room for only one.
    pub fn first_suspension(&self) -> Option<Suspension> {
        self.suspension.or(self.order_suspensions.first().map(OrderSuspension::plain))
    }

    /// Lifts the suspension that `order` caused, or else the first.
    pub(super) fn resumption(&self, order: Option<&str>) -> LicenseEdit {
        let first = self.order_suspensions.first().filter(|_| self.suspension.is_none());
        let order = order.map(str::to_owned).or(first.map(|first| first.order.clone()));
        LicenseEdit::Resume {
            license: self.id,
            suspension: self.suspension.filter(|_| order.is_none()),
            order,
        }
    }

    /// One by staff replaces one for a failed payment, so that the next payment does not lift it.
    pub(super) fn suspend(&mut self, new: Suspension) {
        let stays = |current: &Suspension| {
            current.cause == SuspensionCause::Staff || new.cause != SuspensionCause::Staff
        };
        self.suspension = Some(self.suspension.filter(stays).unwrap_or(new));
    }

    /// A first-release desk names an order's suspension as it was shown it, in `seen`.
    pub(super) fn resume(&mut self, seen: Option<Suspension>, order: Option<&str>) -> Result<()> {
        let is_own = seen.is_some() && seen == self.suspension;
        let is_meant = |one: &OrderSuspension| {
            Some(one.order.as_str()) == order || (!is_own && Some(one.plain()) == seen)
        };
        match self.order_suspensions.iter().position(is_meant) {
            Some(place) => _ = self.order_suspensions.remove(place),
            None => Swap::new(seen, None).apply("suspension", &mut self.suspension)?,
        }
        self.suspension_reason.take_if(|_| self.suspension.is_none());
        Ok(())
    }
}
