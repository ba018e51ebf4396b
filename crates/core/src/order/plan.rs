//! From what a shop reports to a command: which license it means, and whether it was heard before.

use serde::{Deserialize, Serialize};

use super::{
    Order, OrderEvent, TierTerms,
    decide::{placed, sold, taken},
    order_key,
};
use crate::{
    AtField, Code, Email, Error, LicenseId, Result,
    catalog::Tier,
    command::{Command, Planner},
    customer::Customer,
    license::{IssueRequest, License, Status},
    records::{RecordQuery, Records},
    text,
};

#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct ShopOrder {
    /// As far as the shop can tell it. Its `about` is the shop's own id.
    pub order: Order,
    /// The buyer and the tier. Its `key` names the license, or for a purchase gives the key to issue.
    pub details: IssueRequest,
}

impl ShopOrder {
    pub fn add_to_query(&self, to_load: &mut RecordQuery) {
        to_load.add_named(self.details.key.as_deref().unwrap_or_default());
        self.details.add_to_query(to_load);
        for id in self.order.names().chain(&self.order.about) {
            to_load.aliases.extend([order_key(self.order.shop.as_deref(), id), id.clone()]);
        }
    }

    /// It names no license, so all of its buyer's are loaded.
    pub fn may_mean_any_license(&self) -> bool {
        self.order.event != OrderEvent::Purchase && self.details.key.is_none()
    }

    pub fn buyer<'a>(&self, records: &'a Records) -> Option<&'a Customer> {
        records.customer_known_as(&Customer::identity_of(&self.details.email.parse().ok()?))
    }

    /// Nothing that names another event, buyer, license or tier is a repeat.
    fn repeats(&self, records: &Records, known: &Order) -> bool {
        let (order, details) = (&self.order, &self.details);
        if order.event != known.event {
            return false;
        }
        if order.event.is_follow_up() {
            return order.about.is_none()
                || self.payment(records).is_ok_and(|(payment, _)| Some(payment.key()) == known.about);
        }
        let is_theirs = match text::given(details.key.as_deref()) {
            Some(key) if order.event != OrderEvent::Purchase => {
                records.license_named(key).is_ok_and(|license| license.id == known.license)
            }
            _ if details.email.trim().is_empty() => true,
            _ => {
                let owner = records.license(known.license).map(|license| license.customer).ok();
                details.email.parse().is_ok_and(|email| Some(known.buyer_digest(&email)) == known.buyer)
                    || self.buyer(records).is_some_and(|buyer| Some(buyer.id) == owner)
            }
        };
        let asked =
            records.catalog.named_tier(&details.tier).map_or(details.tier.trim(), |tier| tier.key.as_str());
        let names_tier =
            matches!(order.event, OrderEvent::Purchase | OrderEvent::Upgrade) && !asked.is_empty();
        is_theirs && (!names_tier || known.tier.as_ref().is_none_or(|tier| tier.key.as_str() == asked))
    }

    /// The payment that it is about, and the refund or dispute that it names instead, if it does.
    fn payment<'a>(&self, records: &'a Records) -> Result<(&'a Order, Option<&'a Order>)> {
        let unnamed =
            || Error::invalid("A refund or a dispute names an earlier order, in `order`.").at("refunds");
        let unknown = || {
            Error::new(Code::NotFound, "No earlier order has the id in `order` or `refunds`.").at("refunds")
        };
        let id = self.order.about.as_deref().ok_or_else(unnamed)?;
        let named = records.order_named(self.order.shop.as_deref(), id).or_else(|| of_any_shop(records, id));
        Ok(payment_behind(records, named.ok_or_else(unknown)?, self.order.event))
    }
}

fn of_any_shop<'a>(records: &'a Records, id: &str) -> Option<&'a Order> {
    records.order_named(None, id).filter(|order| order.any_shop)
}

/// What ends a refund or a dispute may name that, or the payment.
pub(super) fn payment_behind<'a>(
    records: &'a Records,
    named: &'a Order,
    event: OrderEvent,
) -> (&'a Order, Option<&'a Order>) {
    let ends_it = !matches!(event, OrderEvent::Refund | OrderEvent::Dispute);
    let payment = records.orders(named.license).iter().find(|one| ends_it && Some(one.key()) == named.about);
    payment.map_or((named, None), |payment| (payment, Some(named)))
}

/// `order` as a refund of, or a dispute over, `payment`.
pub(super) fn following(order: &Order, (payment, ended): (&Order, Option<&Order>)) -> Order {
    let amount = order.amount.or(ended.and_then(|ended| ended.amount));
    Order {
        about: Some(payment.key()),
        currency: order.currency.clone().or(payment.currency.clone().filter(|_| amount.is_some())),
        amount,
        license: payment.license,
        test: order.test || payment.test,
        ..order.clone()
    }
}

impl<'a> Planner<'a> {
    /// Gives no command for an order that was taken before. The buyer's licenses are loaded.
    pub fn shop_order(&mut self, asked: &ShopOrder) -> Result<(LicenseId, Option<Command>)> {
        let (records, ShopOrder { order, details }) = (self.records, asked);
        let known = records.order_named(order.shop.as_deref(), &order.id);
        if let Some(first) =
            known.or(of_any_shop(records, &order.id)).filter(|first| asked.repeats(records, first))
        {
            return Ok((first.license, None));
        } else if known.is_some() {
            return Err(taken());
        }
        let buyer = details.email.parse().ok().map(|email| order.buyer_digest(&email));
        let order = Order { buyer, ..order.clone() };
        let (license, command) = if order.event == OrderEvent::Purchase {
            self.sell(order, details, records.catalog.named_tier(&details.tier)?.on_offer()?)?
        } else if order.event.is_follow_up() {
            let order = following(&order, asked.payment(records)?);
            (order.license, self.add_order(records.license(order.license)?, order, None)?)
        } else {
            let license = self.ordered_license(asked)?;
            let tier = self.tier_sold(license, order.event, Some(&details.tier))?;
            (license.id, self.add_order(license, order, tier)?)
        };
        Ok((license, Some(command)))
    }

    /// The tier that `event` pays for, where it is a payment for `license`.
    pub(super) fn tier_sold(
        &self,
        license: &'a License,
        event: OrderEvent,
        named: Option<&str>,
    ) -> Result<Option<&'a Tier>> {
        let held = self.records.effective(license)?.tier;
        let Some(named) = named.filter(|_| event == OrderEvent::Upgrade) else {
            return Ok(event.is_payment().then_some(held));
        };
        let tier = self.records.catalog.named_tier(named)?;
        Ok(Some(if tier.key == held.key { tier } else { tier.on_offer()? }))
    }

    pub(super) fn add_order(&self, license: &License, order: Order, tier: Option<&Tier>) -> Result<Command> {
        let order = Order { license: license.id, ..priced(order, tier) };
        Ok(Command::Order(Box::new(placed(self.records, license, &order)?)))
    }

    /// A new license with its first order.
    pub(super) fn sell(
        &mut self,
        mut order: Order,
        details: &IssueRequest,
        tier: &Tier,
    ) -> Result<(LicenseId, Command)> {
        let mut details = details.clone();
        let known = details
            .email
            .parse()
            .ok()
            .and_then(|email| self.records.customer_known_as(&Customer::identity_of(&email)));
        let org = known.and_then(|known| known.org.as_ref());
        if details.org.take_if(|given| org.is_some_and(|org| org != given)).is_some() {
            order.ignored.push("org".to_owned());
        }
        let (license, customer) = self.new_license(&details, tier)?;
        let order = Order { license: license.id, ..priced(order, Some(tier)) };
        // Its ids follow from the order's, so this is the license of a sale that a desk has put back.
        if let Ok(there) = self.records.license(license.id) {
            return Ok((there.id, self.add_order(there, order, Some(tier))?));
        }
        let license = sold(self.records, license, &order)?;
        Ok((license.id, Command::Issue { license, customer, order: Some(Box::new(order)) }))
    }

    fn ordered_license(&self, asked: &ShopOrder) -> Result<&'a License> {
        let records = self.records;
        if let Some(key) = text::given(asked.details.key.as_deref()) {
            return records.license_named(key).at("dlid");
        }
        let email: Email = asked.details.email.parse().at("email")?;
        let customer = asked.buyer(records).map(|customer| customer.id);
        let mut owned = Vec::from_iter(
            records
                .licenses()
                .filter(|license| Some(license.customer) == customer && license.state() != Status::Revoked),
        );
        if owned.iter().any(|license| !license.cancelled) {
            owned.retain(|license| !license.cancelled);
        }
        match owned[..] {
            [only] => Ok(only),
            [] => Err(Error::new(Code::NotFound, format!("{email} has no license. Send a purchase first."))
                .at("email")),
            ref several => {
                let message = format!("{email} has {} licenses. Name one in `dlid`.", several.len());
                Err(Error::new(Code::Conflict, message).at("dlid"))
            }
        }
    }
}

/// An amount without a currency is in the tier's.
fn priced(order: Order, tier: Option<&Tier>) -> Order {
    let usual = tier.and_then(|tier| tier.currency.clone()).filter(|_| order.amount.is_some());
    Order { tier: tier.map(TierTerms::of), currency: order.currency.clone().or(usual), ..order }
}
