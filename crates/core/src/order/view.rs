//! An order as the window, the command line, exports and the HTTP API all show it.

use serde::Serialize;
use specta::Type;
use utoipa::ToSchema;

use super::{Order, OrderEvent, record::id_in, settlement::Settlement};
use crate::{CustomerId, Email, LicenseId, Result, TierKey, Time, records::Records};

#[derive(Debug, Clone, Serialize, Type, ToSchema)]
pub struct OrderView {
    pub id: String,
    /// "stripe", "by hand", or what the shop calls itself.
    pub shop: Option<String>,
    pub event: OrderEvent,
    #[schema(value_type = String, format = DateTime)]
    pub at: Time,
    /// In minor units.
    pub amount: Option<i64>,
    pub currency: Option<String>,
    /// The id of the payment that a refund or a dispute is about.
    pub order: Option<String>,
    /// Null unless it is a payment.
    pub state: Option<OrderState>,
    pub tier: Option<TierKey>,
    pub tier_name: Option<String>,
    pub quantity: Option<u32>,
    pub subscription: Option<String>,
    pub test: bool,
    /// The shop's optional fields that could not be used.
    pub ignored: Vec<String>,
    pub license_id: LicenseId,
    pub customer_id: CustomerId,
    pub customer: String,
    pub email: Option<Email>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Type, ToSchema)]
#[serde(rename_all = "snake_case")]
pub enum OrderState {
    Paid,
    PartlyRefunded,
    Refunded,
    Disputed,
    ChargedBack,
}

impl OrderView {
    pub fn new(records: &Records, order: &Order) -> Result<Self> {
        let customer = records.customer(records.license(order.license)?.customer)?;
        let state =
            order.event.is_payment().then(|| match Settlement::of(order, records.orders(order.license)) {
                Settlement { disputed_since: Some(_), .. } => OrderState::Disputed,
                Settlement { is_lost: true, .. } => OrderState::ChargedBack,
                Settlement { is_refunded: true, .. } => OrderState::Refunded,
                Settlement { refunded: 1.., .. } => OrderState::PartlyRefunded,
                _ => OrderState::Paid,
            });
        let tier = order.tier.as_ref().map(|tier| tier.key.clone());
        Ok(Self {
            id: order.id.clone(),
            shop: order.shop.clone(),
            event: order.event,
            at: order.at,
            amount: order.amount,
            currency: order.currency.clone(),
            order: order.about.as_deref().map(|key| id_in(key).to_owned()),
            state,
            tier_name: tier.as_ref().map(|key| records.catalog.tier_name(key.as_str()).to_owned()),
            tier,
            quantity: order.quantity,
            subscription: order.subscription.clone(),
            test: order.test,
            ignored: order.ignored.clone(),
            license_id: order.license,
            customer_id: customer.id,
            customer: customer.label().to_owned(),
            email: customer.email.clone(),
        })
    }

    /// Those of the loaded `licenses`, newest first.
    pub fn of_licenses(
        records: &Records,
        licenses: impl IntoIterator<Item = LicenseId>,
    ) -> Result<Vec<Self>> {
        let mut orders = Vec::from_iter(licenses.into_iter().flat_map(|license| records.orders(license)));
        orders.sort_by_cached_key(|order| std::cmp::Reverse(order.place()));
        orders.into_iter().map(|order| Self::new(records, order)).collect()
    }
}
