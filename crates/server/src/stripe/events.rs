//! From one of Stripe's events to the orders in it.
//!
//! An event may come again under another id, so an order's id is made from the ids of Stripe's objects.

use keydesk_core::{
    Error, Money, Result, Time,
    license::IssueRequest,
    order::{EventKind, Item, Order, OrderEvent, ProviderEvent, STRIPE, ShopOrder},
    text,
};
use serde_json::Value;

use super::object::Object;

/// Those to tick in Stripe. An endpoint on an API version before 2025-05-28 offers no `invoice_payment.paid`, and
/// needs none.
pub(crate) const EVENTS: [&str; 16] = [
    "charge.dispute.closed",
    "charge.dispute.created",
    "charge.dispute.updated",
    "charge.refund.updated",
    "charge.refunded",
    "checkout.session.async_payment_succeeded",
    "checkout.session.completed",
    "customer.subscription.created",
    "customer.subscription.deleted",
    "customer.subscription.paused",
    "customer.subscription.resumed",
    "customer.subscription.updated",
    "invoice.paid",
    "invoice.payment_failed",
    "invoice_payment.paid",
    "refund.failed",
];

pub(crate) struct Event {
    pub kind: String,
    pub test: bool,
    pub orders: Vec<ProviderEvent>,
}

/// An event's object, with what every order in it shares.
struct Reading<'a> {
    object: Object<'a>,
    id: String,
    previous: &'a Value,
    created: Time,
    test: bool,
}

impl Event {
    pub fn read(body: &Value) -> Result<Self> {
        let event = Object(body);
        let kind = event
            .line(&["type"])
            .ok_or_else(|| Error::invalid("The body is no Stripe event: it has no `type`."))?;
        let test = body["livemode"] != true;
        let read: fn(&Reading) -> Vec<ProviderEvent> = match kind.as_str() {
            "checkout.session.completed" | "checkout.session.async_payment_succeeded" => {
                |it| Vec::from_iter(it.checkout())
            }
            "invoice.paid" | "invoice.payment_succeeded" => |it| vec![it.paid_invoice()],
            "invoice.payment_failed" => |it| Vec::from_iter(it.failed_invoice()),
            "invoice_payment.paid" => |it| Vec::from_iter(it.invoice_payment()),
            "customer.subscription.created"
            | "customer.subscription.deleted"
            | "customer.subscription.paused" => |it| Vec::from_iter(it.renewal_change(true)),
            "customer.subscription.resumed" => |it| Vec::from_iter(it.renewal_change(false)),
            "customer.subscription.updated" => |it| it.subscription_update(),
            "charge.refunded" => |it| vec![it.refund()],
            "charge.refund.updated" | "refund.failed" | "refund.updated" => {
                |it| Vec::from_iter(it.failed_refund())
            }
            dispute if dispute.starts_with("charge.dispute.") => |it| Vec::from_iter(it.dispute()),
            _ => return Ok(Self { kind, test, orders: Vec::new() }),
        };
        let object = event.at(&["data.object"]);
        let Some((id, created)) = object.id(&["id"]).zip(event.time(&["created"])) else {
            let kind = text::quoted(&kind);
            return Err(Error::invalid(format!(
                "This {kind} event lacks `created` or its object. Choose snapshot payloads in Stripe, not thin ones."
            )));
        };
        let orders =
            read(&Reading { object, id, previous: &body["data"]["previous_attributes"], created, test });
        Ok(Self { kind, test, orders })
    }
}

impl Reading<'_> {
    fn order(&self, id: String, event: OrderEvent, money: Option<Money>) -> ProviderEvent {
        let (amount, currency) = money.map(|money| (money.minor, money.currency)).unzip();
        let order = Order {
            amount,
            currency,
            test: self.test,
            notify: true,
            ..Order::new(Some(STRIPE), id, event, Some(self.created), self.created)
        };
        let sale = ShopOrder { order, details: IssueRequest::default() };
        ProviderEvent { kind: EventKind::Order, sale, items: Vec::new(), refers_to: Vec::new() }
    }

    fn checkout(&self) -> Option<ProviderEvent> {
        let (checkout, subscription) = (self.object, self.object.id(&["subscription"]));
        // A bank debit's outcome comes days later, in an event of its own.
        let is_paid = checkout.word("mode") == "payment" && checkout.word("payment_status") != "unpaid";
        if !is_paid && subscription.is_none() {
            return None;
        }
        // Where it has an invoice, that reports the same sale.
        let id = checkout.id(&["invoice"]).unwrap_or(self.id.clone());
        let mut event = self.order(id, OrderEvent::Purchase, checkout.money(checkout.amount("amount_total")));
        event.items = vec![Item { ids: Vec::from_iter(checkout.id(&["payment_link"])), ..Item::default() }];
        event.sale.details = IssueRequest {
            tier: checkout.tier(&["metadata"]),
            email: checkout.line(&["customer_details.email", "customer_email"]).unwrap_or_default(),
            name: checkout.line(&["customer_details.name"]),
            ..IssueRequest::default()
        };
        if is_paid {
            let names = checkout.id(&["payment_intent"]).into_iter().chain([self.id.clone()]);
            event.sale.order.aliases = names.filter(|name| *name != event.sale.order.id).collect();
        } else {
            // Only its first invoice says what a subscription has paid for.
            (event.kind, event.sale.order.subscription) = (EventKind::Detail, subscription);
        }
        Some(event)
    }

    fn invoice(&self, id: String, kind: OrderEvent, amount: &str) -> ProviderEvent {
        let invoice = self.object;
        let mut event = self.order(id, kind, invoice.money(invoice.amount(amount)));
        event.sale.order.subscription =
            invoice.id(&["subscription", "parent.subscription_details.subscription"]);
        event.sale.details = IssueRequest {
            tier: invoice.tier(&[
                "subscription_details.metadata",
                "parent.subscription_details.metadata",
                "metadata",
            ]),
            email: invoice.line(&["customer_email"]).unwrap_or_default(),
            name: invoice.line(&["customer_name"]),
            ..IssueRequest::default()
        };
        event
    }

    fn paid_invoice(&self) -> ProviderEvent {
        let (invoice, mut event) =
            (self.object, self.invoice(self.id.clone(), OrderEvent::Purchase, "amount_paid"));
        let order = &mut event.sale.order;
        order.at = invoice.time(&["status_transitions.paid_at"]).unwrap_or(self.created);
        order.aliases =
            ["charge", "payment_intent"].into_iter().filter_map(|name| invoice.id(&[name])).collect();
        let (prorations, whole): (Vec<_>, Vec<_>) =
            invoice.list("lines").partition(|line| line.is_proration());
        event.items = whole.into_iter().map(Object::item).collect();
        if order.subscription.is_none() {
            event.kind = EventKind::Receipt;
            event.items.iter_mut().for_each(|item| (item.from, item.to) = (None, None));
            return event;
        }
        // The line of a one-off fee has no period to speak of.
        event.items.retain(|item| item.to > item.from);
        event.items.sort_by_key(|item| std::cmp::Reverse(item.to));
        order.event = match invoice.word("billing_reason") {
            "subscription_create" => OrderEvent::Purchase,
            // With more lines than the event holds, the one for the new period may be missing.
            reason
                if reason != "subscription_update"
                    && (!event.items.is_empty() || reason == "subscription_cycle") =>
            {
                OrderEvent::Renewal
            }
            _ => OrderEvent::Upgrade,
        };
        if order.event == OrderEvent::Upgrade && event.items.is_empty() {
            // A credit names the old price.
            let (old, new): (Vec<_>, Vec<_>) =
                prorations.into_iter().partition(|line| line.amount("amount") < Some(0));
            event.items = changed_items(old.into_iter(), new.into_iter().rev());
            event.items.iter_mut().for_each(|item| item.to = None);
        }
        event
    }

    fn failed_invoice(&self) -> Option<ProviderEvent> {
        let id = format!("{}:failed:{}", self.id, self.object.amount("attempt_count").unwrap_or(0));
        let event = self.invoice(id, OrderEvent::PaymentFailed, "amount_due");
        // Before a subscription's first payment there is no license, and the buyer is still at the checkout.
        (event.sale.order.subscription.is_some()
            && self.object.word("billing_reason") != "subscription_create")
            .then_some(event)
    }

    /// From basil on, only this ties an invoice to the payment that a refund will name.
    fn invoice_payment(&self) -> Option<ProviderEvent> {
        let mut event = self.order(self.object.id(&["invoice"])?, OrderEvent::Purchase, None);
        event.sale.order.aliases = vec![self.object.id(&["payment.payment_intent", "payment.charge"])?];
        Some(ProviderEvent { kind: EventKind::Detail, ..event })
    }

    fn of_subscription(&self, what: &str, event: OrderEvent) -> ProviderEvent {
        let mut event = self.order(format!("{}:{what}:{}", self.id, self.created.timestamp()), event, None);
        event.sale.order.subscription = Some(self.id.clone());
        event
    }

    fn renewal_change(&self, renewed: bool) -> Option<ProviderEvent> {
        let never_began = self.object.word("status") == "incomplete_expired";
        (self.object.renews() != renewed && !never_began).then(|| match renewed {
            true => self.of_subscription("ends", OrderEvent::Cancellation),
            false => self.of_subscription("renews", OrderEvent::CancellationReversed),
        })
    }

    /// Its new period is no payment: that advances before the charge, also one that is going to fail.
    fn subscription_update(&self) -> Vec<ProviderEvent> {
        let mut before = self.object.0.clone();
        for (name, value) in self.previous.as_object().into_iter().flatten() {
            before[name] = value.clone();
        }
        let items = |object: Object| Vec::from_iter(object.list("items").map(Object::item));
        let (was, now) = (items(Object(&before)), items(self.object));
        // Of the items as they were, Stripe may send only the fields that changed.
        let differs = |(old, new): (&Item, &Item)| {
            old.ids.first().is_some_and(|price| new.ids.first() != Some(price))
                || (old.quantity.is_some() && old.quantity != new.quantity)
        };
        let upgrade = (was.len() != now.len() || was.iter().zip(&now).any(differs)).then(|| {
            let first = now.first().cloned().unwrap_or_default();
            let what =
                format!("{}x{}", first.ids.first().map_or("", String::as_str), first.quantity.unwrap_or(1));
            let items = changed_items(Object(&before).list("items"), self.object.list("items"));
            ProviderEvent { items, ..self.of_subscription(&what, OrderEvent::Upgrade) }
        });
        upgrade.into_iter().chain(self.renewal_change(Object(&before).renews())).collect()
    }

    fn follow_up(&self, id: String, event: OrderEvent, amount: Option<i64>) -> ProviderEvent {
        let charge = self.object.id(&["charge"]).unwrap_or(self.id.clone());
        let refers_to = self
            .object
            .id(&["payment_intent"])
            .into_iter()
            .chain([charge])
            .chain(self.object.id(&["invoice"]))
            .collect();
        ProviderEvent { refers_to, ..self.order(id, event, self.object.money(amount)) }
    }

    fn refund(&self) -> ProviderEvent {
        let (charge, total) = (self.object, self.object.amount("amount_refunded"));
        let earlier = self.previous["amount_refunded"].as_i64().unwrap_or(0);
        let id = format!("{}:refund:{}:{}", self.id, total.unwrap_or(0), self.created.timestamp());
        let mut event =
            self.follow_up(id, OrderEvent::Refund, total.map(|total| total.saturating_sub(earlier)));
        event.sale.order.refunded_total = charge.money(total).map(|total| total.minor);
        event.sale.details.email =
            charge.line(&["billing_details.email", "receipt_email"]).unwrap_or_default();
        event
    }

    fn failed_refund(&self) -> Option<ProviderEvent> {
        let has_failed = ["failed", "canceled"].contains(&self.object.word("status"));
        has_failed.then(|| {
            self.follow_up(
                format!("{}:failed", self.id),
                OrderEvent::RefundReversed,
                self.object.amount("amount"),
            )
        })
    }

    /// An inquiry takes no money, and stops nothing.
    fn dispute(&self) -> Option<ProviderEvent> {
        let (ending, kind) = match self.object.word("status") {
            "needs_response" | "under_review" => ("", OrderEvent::Dispute),
            "won" | "warning_closed" | "prevented" => (":won", OrderEvent::DisputeWon),
            "lost" => (":lost", OrderEvent::DisputeLost),
            _ => return None,
        };
        let mut event = self.follow_up(format!("{}{ending}", self.id), kind, self.object.amount("amount"));
        if kind == OrderEvent::Dispute {
            event.sale.order.at = self.object.time(&["created"]).unwrap_or(self.created);
        }
        Some(event)
    }
}

/// Where the only price stays as it was, only the quantity has changed, and no tier need list that price.
fn changed_items<'a>(
    old: impl Iterator<Item = Object<'a>>,
    new: impl Iterator<Item = Object<'a>>,
) -> Vec<Item> {
    let (old, mut new) = (Vec::from_iter(old.map(Object::item)), Vec::from_iter(new.map(Object::item)));
    if let ([was], [now]) = (&old[..], &mut new[..])
        && was.ids.first().is_none_or(|price| now.ids.first() == Some(price))
    {
        now.ids.clear();
    }
    new
}
