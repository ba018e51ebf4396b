//! Events from a payment provider, which knows its own prices and subscriptions and nothing of tiers and licenses.
//!
//! A provider's module only reads its webhooks into `ProviderEvent`s. One that is refused here is kept, and planned
//! again when another event of its sale arrives or the catalog changes.

use serde::{Deserialize, Serialize};
use specta::Type;
use utoipa::ToSchema;

use super::{Order, OrderEvent, ShopOrder, decide::completed, order_key, plan::following};
use crate::{
    Code, Error, LicenseId, Period, Result, Time,
    catalog::{Catalog, Tier},
    command::{Command, Planner},
    license::License,
    records::RecordQuery,
    text, time,
};

#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct ProviderEvent {
    pub kind: EventKind,
    /// A tier in its `details` is the one that the sale's metadata names.
    pub sale: ShopOrder,
    /// What was bought, the likeliest first.
    pub items: Vec<Item>,
    /// The ids of the payment that a refund or a dispute is about.
    pub refers_to: Vec<String>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum EventKind {
    Order,
    /// It is likely a sale that another event reports too, so it makes a license only where an admin says so.
    Receipt,
    /// It only adds to what another event reports, and needs nobody's attention.
    Detail,
}

#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub struct Item {
    /// Those that a tier may list, the most exact first.
    pub ids: Vec<String>,
    pub description: Option<String>,
    pub quantity: Option<u32>,
    pub from: Option<Time>,
    pub to: Option<Time>,
}

/// An admin's answer to a sale that matched nothing.
#[derive(Debug, Clone, Default, Serialize, Deserialize, Type, ToSchema)]
#[serde(default, deny_unknown_fields)]
pub struct Assignment {
    /// The tier that it sells. Its price or link is added to that tier, for the sales to come.
    pub tier: Option<String>,
    /// The key or id of the license that it pays for.
    pub license: Option<String>,
}

/// The events of one sale that could not be applied.
#[derive(Debug, Clone, Serialize, Deserialize, Type, ToSchema)]
pub struct UnmatchedSale {
    /// The provider's id of the subscription or the payment.
    pub id: String,
    pub event: OrderEvent,
    #[schema(value_type = String, format = DateTime)]
    pub at: Time,
    pub email: Option<String>,
    pub name: Option<String>,
    pub amount: Option<i64>,
    pub currency: Option<String>,
    pub description: Option<String>,
    /// The price or payment link that giving it a tier adds to that tier.
    pub item: Option<String>,
    pub test: bool,
    /// Why it waits.
    pub problem: String,
    /// Giving it a tier can settle it.
    pub takes_tier: bool,
    /// Giving it a license can.
    pub takes_license: bool,
    /// How many events wait with it, itself included.
    pub events: usize,
}

#[derive(Debug, Clone, Serialize, Deserialize, Type, ToSchema)]
pub struct StripeSetup {
    /// The route's path, which follows the server's public address.
    pub path: String,
    /// Those to tick in Stripe.
    pub events: Vec<String>,
    pub has_secret: bool,
    /// KEYDESK_STRIPE_SECRET is set, and wins.
    pub from_environment: bool,
    pub last_event: Option<LastEvent>,
    /// Oldest first; 200 at most.
    pub unmatched: Vec<UnmatchedSale>,
}

#[derive(Debug, Clone, Serialize, Deserialize, Type, ToSchema)]
pub struct LastEvent {
    #[serde(rename = "type")]
    pub kind: String,
    #[schema(value_type = String, format = DateTime)]
    pub received_at: Time,
    pub test: bool,
}

impl ProviderEvent {
    /// The same for every repeat of it. A checkout and an invoice's payment both add to one invoice, and differ only in
    /// what they wait under.
    pub fn id(&self) -> String {
        format!("{} {} {}", self.sale.order.key(), self.kind as u8, self.sale_id())
    }

    /// What the history calls its shop.
    pub fn provider(&self) -> String {
        text::capitalized(self.sale.order.shop.as_deref().unwrap_or_default())
    }

    /// What it waits under: the first id by which another event will name the same sale.
    pub fn sale_id(&self) -> &str {
        let order = &self.sale.order;
        order.subscription.as_ref().or(self.refers_to.first()).unwrap_or(&order.id)
    }

    pub fn to_load(&self) -> RecordQuery {
        let mut to_load = RecordQuery::default();
        self.sale.add_to_query(&mut to_load);
        to_load
            .aliases
            .extend(self.refers_to.iter().map(|id| order_key(self.sale.order.shop.as_deref(), id)));
        to_load
    }

    /// The price or link that stands for the sale in a tier's list. `others` are the rest of its waiting events.
    pub fn item_id<'a>(&'a self, others: &'a [Self]) -> Option<&'a String> {
        self.with_hints(others).flat_map(|event| &event.items).find_map(|item| item.ids.first())
    }

    pub fn unmatched(&self, others: &[Self], problem: &Error) -> UnmatchedSale {
        let ShopOrder { order, details } = &self.sale;
        UnmatchedSale {
            id: self.sale_id().to_owned(),
            event: order.event,
            at: order.at,
            email: text::given(Some(&details.email)).map(str::to_owned),
            name: details.name.clone(),
            amount: order.amount,
            currency: order.currency.clone(),
            description: self.items.iter().find_map(|item| item.description.clone()),
            item: self.item_id(others).cloned(),
            test: order.test,
            problem: problem.message.clone(),
            takes_tier: [Code::UnknownTier, Code::ConfirmationNeeded].contains(&problem.code),
            takes_license: !order.event.is_follow_up(),
            events: others.iter().filter(|other| other.kind != EventKind::Detail).count().max(1),
        }
    }

    /// Itself, and then the events that tell of the same sale's start.
    fn with_hints<'a>(&'a self, others: &'a [Self]) -> impl Iterator<Item = &'a Self> {
        [self].into_iter().chain(others.iter().filter(|other| other.kind != EventKind::Order))
    }

    fn listed<'a>(&'a self, catalog: &'a Catalog) -> Option<(&'a Item, &'a Tier)> {
        let selling = |id: &String| catalog.tiers.iter().find(|tier| tier.stripe.contains(id));
        self.items.iter().find_map(|item| Some((item, item.ids.iter().find_map(selling)?)))
    }

    /// With the quantity and the time of the item that counts. Paid time lasts through its last day in UTC.
    fn order(&self, catalog: &Catalog) -> Order {
        let item =
            self.listed(catalog).map(|(item, _)| item).or(self.items.first()).cloned().unwrap_or_default();
        let paid_to = item.to.map(|to| Period::ending(Some(time::end_of(to.date_naive())), to.date_naive()));
        Order { quantity: item.quantity, paid_from: item.from, paid_to, ..self.sale.order.clone() }
    }
}

impl<'a> Planner<'a> {
    /// Gives no command where there is nothing new in it. `others` are the waiting events of the same sale. The buyer's
    /// licenses are loaded, and the one that is `assigned`.
    pub fn provider_event(
        &mut self,
        event: &ProviderEvent,
        others: &[ProviderEvent],
        assigned: &Assignment,
    ) -> Result<(LicenseId, Option<Command>)> {
        let (records, order) = (self.records, event.order(&self.records.catalog));
        let named = |id: &String| records.order_named(order.shop.as_deref(), id);
        if let Some(known) = [&order.id].into_iter().chain(&order.aliases).find_map(named) {
            let again = Order {
                aliases: [&order.aliases[..], std::slice::from_ref(&order.id)].concat(),
                ..order.clone()
            };
            let whole = completed(known, &again);
            return Ok((known.license, (whole != *known).then(|| Command::Order(Box::new(whole)))));
        }
        if order.event.is_follow_up() {
            let payment = event.refers_to.iter().find_map(named).ok_or_else(|| {
                waits("No sale here has this payment. It may be from before Keydesk was connected; then record it on its license by hand.")
            })?;
            let license = records.license(payment.license)?;
            return Ok((
                license.id,
                Some(self.add_order(license, following(&order, (payment, None)), None)?),
            ));
        }
        let subscribed =
            order.subscription.as_ref().and_then(|id| records.subscriber(order.shop.as_deref(), id));
        if event.kind == EventKind::Detail {
            return subscribed
                .map(|license| (license.id, None))
                .ok_or_else(|| waits("Its sale has not arrived."));
        }
        let chosen =
            text::given(assigned.tier.as_deref()).map(|name| records.catalog.named_tier(name)).transpose()?;
        let attached =
            text::given(assigned.license.as_deref()).map(|name| records.license_named(name)).transpose()?;
        let tier = event.listed(&records.catalog).map(|(_, tier)| tier);
        match subscribed.or(attached) {
            Some(_)
                if order.event == OrderEvent::Upgrade && tier.is_none() && event.item_id(&[]).is_some() =>
            {
                Err(no_tier())
            }
            // A payment on its own adds a term to a license that is there.
            Some(license) if order.event == OrderEvent::Purchase && order.subscription.is_none() => {
                let (order, held) =
                    (Order { event: OrderEvent::Renewal, ..order }, records.effective(license)?.tier);
                Ok((license.id, Some(self.add_order(license, order, Some(held))?)))
            }
            Some(license) => Ok((license.id, Some(self.add_order(license, order, tier)?))),
            None => self
                .provider_sale(order, event, others, chosen)
                .map(|(license, command)| (license, Some(command))),
        }
    }

    fn provider_sale(
        &mut self,
        mut order: Order,
        event: &ProviderEvent,
        others: &[ProviderEvent],
        chosen: Option<&Tier>,
    ) -> Result<(LicenseId, Command)> {
        let (records, told) = (self.records, || event.with_hints(others));
        if !matches!(order.event, OrderEvent::Purchase | OrderEvent::Renewal) {
            return Err(waits("No license has this subscription yet. Its first paid invoice makes one."));
        }
        // The event itself comes first, since the others may arrive after it.
        let named = told().find_map(|event| {
            let listed = event.listed(&records.catalog).map(|(_, tier)| tier);
            listed.or_else(|| records.catalog.named_tier(&event.sale.details.tier).ok())
        });
        let tier = chosen.or(named).ok_or_else(no_tier)?;
        let buyer =
            told().map(|event| &event.sale).find(|sale| sale.details.email.parse::<crate::Email>().is_ok());
        let buyer = buyer
            .ok_or_else(|| waits("It names no email address. Issue a license, and give it this sale."))?;
        let may_be_it = |license: &License| {
            Some(license.customer) == buyer.buyer(records).map(|buyer| buyer.id)
                && license.tier == tier.key
                && !license.revoked
                && records.orders(license.id).iter().all(|other| other.shop != order.shop)
        };
        let doubt = if event.kind == EventKind::Receipt {
            Some(
                "This invoice belongs to no checkout or subscription here. Give it its tier to issue a license for it.",
            )
        } else {
            (order.event == OrderEvent::Renewal && records.licenses().any(may_be_it)).then_some(
                "It renews a subscription that no license has, and its buyer has a license on that tier. Give it that license, or its tier to issue another.",
            )
        };
        if let Some(doubt) = doubt.filter(|_| chosen.is_none()) {
            return Err(Error::new(Code::ConfirmationNeeded, doubt));
        }
        order.quantity =
            order.quantity.or_else(|| told().find_map(|event| event.order(&records.catalog).quantity));
        self.sell(order, &buyer.details, tier)
    }
}

fn waits(why: &str) -> Error {
    Error::new(Code::NotFound, why)
}

fn no_tier() -> Error {
    Error::new(Code::UnknownTier, "No tier lists what was bought. Give it its tier.")
}
