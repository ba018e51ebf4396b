//! A shop's own reports of its orders.

use axum::{
    Json,
    response::{IntoResponse, Response},
};
use keydesk_core::{
    AtField, DomainPattern, Money, Period, Result, Seats, Time,
    access::Permission,
    license::{IssueRequest, LicenseView, Proration},
    order::{Order, OrderEvent, OrderView, ShopOrder},
    records::RecordQuery,
    text, time,
};
use serde::{Deserialize, Serialize};
use serde_json::Value;
use utoipa::ToSchema;

use crate::{
    http::{Reply, Segments, Staff, State, Text, WriteRequest},
    state::WaitingOrder,
};

/// Shops send whatever they have. Other fields are ignored, and so is an optional one that cannot be used: the order
/// lists those under `ignored`.
#[derive(Deserialize, ToSchema)]
pub(super) struct OrderRequest {
    /// The shop's own id for this event. Sending it again changes nothing.
    id: Text,
    event: OrderEvent,
    /// For a purchase; for other events it finds the customer's one license where `dlid` is left out.
    email: Option<String>,
    /// For a purchase or an upgrade.
    tier: Option<String>,
    /// The license's key or id.
    dlid: Option<String>,
    /// For a refund or a dispute: the id of the earlier order.
    order: Option<Value>,
    /// The same as `order`.
    refunds: Option<Value>,
    /// Whose ids these are, where two shops count from 1.
    shop: Option<Value>,
    /// When it happened: a date and time, or Unix seconds. Now, where it is left out.
    at: Option<Value>,
    /// What was paid or refunded, as a whole number of minor units.
    amount: Option<Value>,
    currency: Option<Value>,
    /// Multiplies the tier's seats.
    quantity: Option<Value>,
    /// For an upgrade: keep, restart or convert.
    proration: Option<Value>,
    /// For a purchase its expiry, and for a renewal the day paid up to.
    expires_at: Option<Value>,
    /// This and the next three are for a purchase, as when a license is issued.
    name: Option<Value>,
    org: Option<Value>,
    domain: Option<Value>,
    max_activations: Option<Value>,
    /// True mails the customer.
    notify: Option<Value>,
}

#[derive(Serialize, ToSchema)]
pub(super) struct OrderList {
    orders: Vec<OrderView>,
}

/// Takes a shop's event, once for each id
#[utoipa::path(post, path = "/api/v1/licensing/orders", tag = "orders", security(("token" = [])), request_body = OrderRequest,
    responses((status = 200, description = "The license as it is now", body = LicenseView)))]
pub(super) async fn take(app: State, write: WriteRequest) -> Reply<Response> {
    let actor = write.allowed(Permission::TakeOrders)?;
    let order = write.json::<OrderRequest>()?.read(app.now())?;
    Ok(app.take_order(WaitingOrder { order, actor, key: write.idempotency }).await?.into_response())
}

/// Lists a license's orders
#[utoipa::path(get, path = "/{id}/orders", tag = "licenses", security(("token" = [])),
    responses((status = 200, description = "Newest first", body = OrderList)))]
pub(super) async fn of_license(
    app: State,
    _: Staff,
    Segments(name): Segments<String>,
) -> Reply<Json<OrderList>> {
    let records = app.db.read().await?.load(RecordQuery::license_named(&name)).await?;
    Ok(Json(OrderList { orders: OrderView::of_licenses(&records, [records.license_named(&name)?.id])? }))
}

/// Reads optional fields, and notes those that it cannot use.
#[derive(Default)]
struct Optional {
    ignored: Vec<String>,
}

impl Optional {
    fn read<T>(
        &mut self,
        name: &str,
        value: Option<Value>,
        parse: impl FnOnce(&str) -> Option<T>,
    ) -> Option<T> {
        let parsed = match value? {
            Value::String(given) => parse(text::given(Some(&given))?),
            plain @ (Value::Number(_) | Value::Bool(_)) => parse(&plain.to_string()),
            Value::Null | Value::Array(_) | Value::Object(_) => None,
        };
        self.ignored.extend(parsed.is_none().then(|| name.to_owned()));
        parsed
    }
}

impl OrderRequest {
    fn read(self, now: Time) -> Result<ShopOrder> {
        let (event, mut optional) = (self.event, Optional::default());
        let only = |is_used: bool, value: Option<Value>| value.filter(|_| is_used);
        let (is_purchase, today) = (event == OrderEvent::Purchase, now.date_naive());
        let name = |text: &str| Order::parse_id(text).ok();
        let shop = optional.read("shop", self.shop, |text| name(text).filter(|shop| shop != Order::BY_HAND));
        let at = optional.read("at", self.at, time::parse_loosely);
        let expiry =
            |text: &str| time::parse_expiry(text).ok().or_else(|| time::parse_loosely(text).map(Some));
        let paid_to = optional.read(
            "expires_at",
            only(is_purchase || event == OrderEvent::Renewal, self.expires_at),
            expiry,
        );
        let proration =
            optional.read("proration", only(event == OrderEvent::Upgrade, self.proration), |text| {
                text.parse::<Proration>().ok()
            });
        let details = IssueRequest {
            tier: self.tier.unwrap_or_default(),
            email: self.email.unwrap_or_default(),
            key: self.dlid.filter(|key| !key.trim().is_empty()),
            name: optional.read("name", only(is_purchase, self.name), text::as_line),
            org: optional.read("org", only(is_purchase, self.org), |org| text::line(org, "").ok()),
            max_activations: optional.read(
                "max_activations",
                only(is_purchase, self.max_activations),
                |text| text.parse().ok().filter(|seats| Seats(*seats).validate().is_ok()),
            ),
            allowed_domains: Vec::from_iter(optional.read(
                "domain",
                only(is_purchase, self.domain),
                |text| text.parse::<DomainPattern>().is_ok().then(|| text.to_owned()),
            )),
            ..IssueRequest::default()
        };
        let order = Order {
            about: optional.read("order", only(event.is_follow_up(), self.refunds.or(self.order)), name),
            amount: optional.read("amount", self.amount, |text| {
                text.parse().ok().filter(|amount| (0..=Money::LARGEST).contains(amount))
            }),
            currency: optional.read("currency", self.currency, |text| {
                Some(text.to_uppercase()).filter(|code| Money::validate_currency(code).is_ok())
            }),
            quantity: optional.read("quantity", only(event.is_payment(), self.quantity), |text| {
                text.parse().ok().filter(|count| Order::is_quantity(*count))
            }),
            notify: optional.read("notify", self.notify, |text| {
                text.to_lowercase().replace('1', "true").replace('0', "false").parse().ok()
            }) == Some(true),
            proration: (event == OrderEvent::Upgrade).then(|| proration.unwrap_or_default()),
            paid_to: paid_to.map(|expiry| Period::ending(expiry, at.map_or(today, |at| at.date_naive()))),
            ..Order::new(shop.as_deref(), Order::parse_id(&String::from(self.id)).at("id")?, event, at, now)
        };
        Ok(ShopOrder { order: Order { ignored: optional.ignored, ..order }, details })
    }
}
