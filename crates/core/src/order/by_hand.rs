//! An order that staff record: an invoice, a bank transfer, or a tier change's quote.

use serde::{Deserialize, Serialize};
use specta::Type;

use super::{
    Order, OrderEvent,
    plan::{following, payment_behind},
};
use crate::{
    AtField, Code, Error, Period, Result,
    command::{Command, Planner},
    license::{License, Proration},
    text, typed_date,
};

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, Type)]
pub struct HandOrder {
    pub event: OrderEvent,
    /// Like an invoice's number. One is made up where it is left out.
    pub id: Option<String>,
    /// The id of the payment that a refund or a dispute is about. It may be left out where the license has only one.
    pub order: Option<String>,
    /// In minor units. A refund without one is of the whole payment.
    pub amount: Option<i64>,
    /// The tier's, or the refunded payment's, where it is left out.
    pub currency: Option<String>,
    /// For an upgrade. Left out, it pays for the tier that the license has.
    pub tier: Option<String>,
    pub proration: Option<Proration>,
    /// For a renewal: the day paid up to, in place of the tier's term.
    pub expires: Option<String>,
    /// The server mails the customer.
    pub notify: bool,
}

impl<'a> Planner<'a> {
    pub(crate) fn hand_order(&mut self, license: &License, asked: &HandOrder) -> Result<Command> {
        let (records, event) = (self.records, asked.event);
        let (license, orders) = (records.license(license.id)?, records.orders(license.id));
        let id = match text::given(asked.id.as_deref()) {
            Some(id) => Order::parse_id(id).at("id")?,
            None => format!("hand-{}", hex::encode(&self.source.random()?[..4])),
        };
        if orders.iter().any(|order| order.id == id) {
            let message =
                format!("This license already has an order {}. Give this one another id.", text::quoted(&id));
            return Err(Error::new(Code::AlreadyExists, message).at("id"));
        }
        let paid_to = text::given(asked.expires.as_deref()).filter(|_| event == OrderEvent::Renewal);
        let paid_to =
            paid_to.map(|day| typed_date::expiry(day, self.now.date_naive())).transpose().at("expires")?;
        let order = Order {
            amount: asked.amount,
            currency: text::given(asked.currency.as_deref()).map(str::to_uppercase),
            proration: (event == OrderEvent::Upgrade).then(|| asked.proration.unwrap_or_default()),
            paid_to: paid_to.map(|expiry| Period::ending(expiry, self.now.date_naive())),
            notify: asked.notify,
            ..Order::new(Some(Order::BY_HAND), id, event, None, self.now)
        };
        if !event.is_follow_up() {
            let tier = self.tier_sold(license, event, text::given(asked.tier.as_deref()))?;
            if order.amount.is_some()
                && order.currency.is_none()
                && tier.is_none_or(|tier| tier.currency.is_none())
            {
                return Err(
                    Error::invalid("An amount needs a currency. Add one, like \"USD\".").at("currency")
                );
            }
            return self.add_order(license, order, tier);
        }
        let payments = Vec::from_iter(orders.iter().filter(|order| order.event.is_payment()));
        let named = match (text::given(asked.order.as_deref()), &payments[..]) {
            (Some(id), _) => {
                orders.iter().find(|order| order.id == id || order.aliases.iter().any(|alias| alias == id))
            }
            (None, [only]) => Some(*only),
            (None, _) => None,
        };
        let named = named.ok_or_else(|| {
            let ids = text::listed(payments.iter().rev().take(20).map(|order| &order.id));
            Error::new(
                Code::NotFound,
                format!("Name the payment that this is about. The license has: {ids}."),
            )
            .at("order")
        })?;
        self.add_order(license, following(&order, payment_behind(records, named, event)), None)
    }
}
