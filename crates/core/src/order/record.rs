//! An order as it is stored. It names no person, so it outlasts an erasure.

use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};
use specta::Type;
use utoipa::ToSchema;

use crate::{
    AtField, Email, Error, LicenseId, Money, Period, Result, Term, TierKey, Time, access::Permission,
    catalog::Tier, customer::Customer, license::Proration, newer::NewerFields, text, time,
};

const LONGEST_ID: usize = 150;
const LARGEST_QUANTITY: u32 = 100_000;

/// Events that a shop dates to the same second count in this order.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize, Type, ToSchema)]
#[serde(rename_all = "snake_case")]
pub enum OrderEvent {
    Purchase,
    PaymentFailed,
    Upgrade,
    Renewal,
    Refund,
    RefundReversed,
    Dispute,
    DisputeLost,
    DisputeWon,
    Cancellation,
    CancellationReversed,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Order {
    /// The shop's own.
    pub id: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub shop: Option<String>,
    pub license: LicenseId,
    pub event: OrderEvent,
    pub at: Time,
    /// 0 where the shop gave the time. Others count in the order of their arrival, which this numbers.
    #[serde(default)]
    pub turn: u32,
    /// The `key` of the payment that a refund or a dispute is about.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub about: Option<String>,
    /// In minor units. A refund without one is of the whole payment.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub amount: Option<i64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub currency: Option<String>,
    /// All that is refunded with this refund, where the shop keeps that sum.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub refunded_total: Option<i64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub tier: Option<TierTerms>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub quantity: Option<u32>,
    /// An upgrade without one leaves the expiry to the subscription's invoices.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub proration: Option<Proration>,
    /// When an invoice's period starts. It names the tier as of then, however late it is paid.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub paid_from: Option<Time>,
    /// In place of the tier's term.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub paid_to: Option<Period>,
    /// Set where the shop charges by itself, and tries again after a failure.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub subscription: Option<String>,
    /// Other ids by which the shop knows this payment.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub aliases: Vec<String>,
    /// A digest of the buyer's address, which tells a repeat from another shop's order with this id.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub buyer: Option<String>,
    /// On the first order of a license that was not sold through one.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub opening: Option<Box<Opening>>,
    /// The optional fields that could not be used.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub ignored: Vec<String>,
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub test: bool,
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub notify: bool,
    /// It comes from format 1, which did not keep shops apart.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub any_shop: bool,
    #[serde(flatten)]
    pub newer: NewerFields,
}

/// A tier as it was sold, so that a later edit to the catalog does not change what was paid for.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct TierTerms {
    pub key: TierKey,
    pub term: Term,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub updates_term: Option<Term>,
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub trial: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub price: Option<i64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub currency: Option<String>,
}

/// What a license had before its first order.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Opening {
    pub since: Time,
    pub tier: TierTerms,
    pub period: Period,
    pub cancelled: bool,
}

/// A failed payment or an open dispute that stops a license.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct OrderSuspension {
    pub since: Time,
    pub event: OrderEvent,
    /// The id of the failed payment, or of the disputed one.
    pub order: String,
}

/// Tells an order from one with the same id at another shop. Neither part can hold a line break.
pub fn order_key(shop: Option<&str>, id: &str) -> String {
    shop.map_or_else(|| id.to_owned(), |shop| format!("{shop}\n{id}"))
}

/// The id in an `order_key`.
pub(super) fn id_in(key: &str) -> &str {
    key.split_once('\n').map_or(key, |(_, id)| id)
}

impl OrderEvent {
    pub fn is_payment(self) -> bool {
        matches!(self, Self::Purchase | Self::Upgrade | Self::Renewal)
    }

    /// It names an earlier payment.
    pub fn is_follow_up(self) -> bool {
        matches!(
            self,
            Self::Refund | Self::RefundReversed | Self::Dispute | Self::DisputeLost | Self::DisputeWon
        )
    }
}

impl std::fmt::Display for OrderEvent {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.serialize(f)
    }
}

impl Order {
    /// The shop of an order that staff recorded.
    pub const BY_HAND: &str = "by hand";

    /// Without `at`, it happened `now`. Planning gives it its license.
    pub fn new(shop: Option<&str>, id: String, event: OrderEvent, at: Option<Time>, now: Time) -> Self {
        Self {
            id,
            shop: shop.map(str::to_owned),
            license: LicenseId(uuid::Uuid::nil()),
            event,
            at: at.unwrap_or(now),
            turn: at.is_none().into(),
            about: None,
            amount: None,
            currency: None,
            refunded_total: None,
            tier: None,
            quantity: None,
            proration: None,
            paid_from: None,
            paid_to: None,
            subscription: None,
            aliases: Vec::new(),
            buyer: None,
            opening: None,
            ignored: Vec::new(),
            test: false,
            notify: false,
            any_shop: false,
            newer: NewerFields::default(),
        }
    }

    pub fn key(&self) -> String {
        order_key(self.shop.as_deref(), &self.id)
    }

    /// Its id, its other ids, and its subscription's.
    pub fn names(&self) -> impl Iterator<Item = &String> {
        [&self.id].into_iter().chain(&self.aliases).chain(&self.subscription)
    }

    pub fn is_by_hand(&self) -> bool {
        self.shop.as_deref() == Some(Self::BY_HAND)
    }

    pub fn money(&self) -> Option<Money> {
        Some(Money { minor: self.amount?, currency: self.currency.clone()? })
    }

    /// Sorts a license's orders the same way, in whatever order they arrived.
    pub(crate) fn place(&self) -> (Time, u32, OrderEvent, String) {
        (self.at, self.turn, self.event, self.key())
    }

    pub fn buyer_digest(&self, email: &Email) -> String {
        let digest = Sha256::new()
            .chain_update(&self.id)
            .chain_update("\n")
            .chain_update(Customer::identity_of(email));
        hex::encode(&digest.finalize()[..8])
    }

    /// To record it, or to undo that.
    pub(crate) fn permission(&self) -> Permission {
        if !self.is_by_hand() {
            Permission::TakeOrders
        } else if self.event.is_follow_up() {
            Permission::Cancel
        } else {
            Permission::EditLicenses
        }
    }

    pub fn parse_id(input: &str) -> Result<String> {
        let id = text::required_line(input, "order's id")?;
        if id.chars().count() > LONGEST_ID {
            return Err(Error::invalid(format!("An order's id has {LONGEST_ID} characters at most.")));
        }
        Ok(id)
    }

    pub fn is_quantity(quantity: u32) -> bool {
        (1..=LARGEST_QUANTITY).contains(&quantity)
    }

    pub(super) fn validate(&self) -> Result<()> {
        self.names().chain(&self.shop).try_for_each(|name| Self::parse_id(name).map(drop)).at("id")?;
        time::in_range(self.at).at("at")?;
        self.paid_to.map_or(Ok(()), Period::validate).at("expires_at")?;
        self.currency.as_deref().map_or(Ok(()), Money::validate_currency).at("currency")?;
        // A downgrade may leave money owed to the customer.
        let least = if self.event == OrderEvent::Upgrade { -Money::LARGEST } else { 0 };
        if self
            .amount
            .iter()
            .chain(&self.refunded_total)
            .any(|amount| !(least..=Money::LARGEST).contains(amount))
        {
            let message = format!(
                "An amount is in minor units, like 9900 for 99.00, from {least} to {}.",
                Money::LARGEST
            );
            return Err(Error::invalid(message).at("amount"));
        }
        if !self.quantity.is_none_or(Self::is_quantity) {
            return Err(Error::invalid(format!("A quantity is from 1 to {LARGEST_QUANTITY}.")).at("quantity"));
        }
        Ok(())
    }
}

impl TierTerms {
    pub fn of(tier: &Tier) -> Self {
        let Tier { key, term, updates_term, trial, price, currency, .. } = tier.clone();
        Self { key, term, updates_term, trial, price, currency }
    }

    pub(super) fn as_tier(&self) -> Tier {
        let Self { key, term, updates_term, trial, price, currency } = self.clone();
        Tier { term, updates_term, trial, price, currency, ..Tier::new(key) }
    }
}

/// The `shop` of the orders that Stripe reports.
pub const STRIPE: &str = "stripe";
