//! Reading Stripe's objects. Where a field moved in API version 2025-03-31.basil, the older place comes first.

use keydesk_core::{
    Money, Time,
    order::{Item, Order},
    text, time,
};
use serde_json::Value;

/// Stripe counts these in whole units, these in thousandths, and all others in hundredths, whatever ISO 4217 says.
const WHOLE: [&str; 15] =
    ["bif", "clp", "djf", "gnf", "jpy", "kmf", "krw", "mga", "pyg", "rwf", "vnd", "vuv", "xaf", "xof", "xpf"];
const THOUSANDTHS: [&str; 5] = ["bhd", "jod", "kwd", "omr", "tnd"];

/// A field that is missing or of another type reads as not given.
#[derive(Clone, Copy)]
pub(super) struct Object<'a>(pub &'a Value);

impl<'a> Object<'a> {
    /// The first of `paths` that has a value.
    pub fn at(self, paths: &[&str]) -> Self {
        let follow = |path: &&str| path.split('.').fold(self.0, |value, name| &value[name]);
        Self(paths.iter().map(follow).find(|value| !value.is_null()).unwrap_or(&Value::Null))
    }

    pub fn word(self, path: &str) -> &'a str {
        self.at(&[path]).0.as_str().unwrap_or_default()
    }

    pub fn line(self, paths: &[&str]) -> Option<String> {
        text::as_line(self.at(paths).0.as_str()?)
    }

    /// A related object comes as its id, or whole.
    pub fn id(self, paths: &[&str]) -> Option<String> {
        let value = self.at(paths).0;
        Order::parse_id(value.as_str().or(value["id"].as_str())?).ok()
    }

    pub fn time(self, paths: &[&str]) -> Option<Time> {
        time::in_range(Time::from_timestamp(self.at(paths).0.as_i64()?, 0)?).ok()
    }

    pub fn list(self, path: &str) -> impl Iterator<Item = Self> + use<'a> {
        self.at(&[path]).0["data"].as_array().into_iter().flatten().map(Self)
    }

    pub fn amount(self, path: &str) -> Option<i64> {
        self.at(&[path]).0.as_i64()
    }

    /// In the object's currency.
    pub fn money(self, amount: Option<i64>) -> Option<Money> {
        let currency = self.word("currency").to_lowercase();
        let decimals =
            if WHOLE.contains(&&*currency) { 0 } else { 2 + u16::from(THOUSANDTHS.contains(&&*currency)) };
        let money = Money::from_decimals(amount?, decimals, &currency);
        (Money::validate_currency(&money.currency).is_ok() && (0..=Money::LARGEST).contains(&money.minor))
            .then_some(money)
    }

    /// The tier that its metadata names.
    pub fn tier(self, paths: &[&str]) -> String {
        self.at(paths).line(&["keydesk_tier", "tier"]).unwrap_or_default()
    }

    /// An invoice's line, or a subscription's item.
    pub fn item(self) -> Item {
        let price = self.id(&["price", "pricing.price_details.price", "plan"]);
        let product = self.id(&["price.product", "pricing.price_details.product", "plan.product"]);
        Item {
            ids: price.into_iter().chain(product).collect(),
            description: self.line(&["description", "price.nickname", "price.lookup_key"]),
            quantity: self
                .amount("quantity")
                .and_then(|count| count.try_into().ok())
                .filter(|count| Order::is_quantity(*count)),
            from: self.time(&["period.start"]),
            to: self.time(&["period.end"]),
        }
    }

    pub fn is_proration(self) -> bool {
        let paths = [
            "proration",
            "parent.subscription_item_details.proration",
            "parent.invoice_item_details.proration",
        ];
        *self.at(&paths).0 == true
    }

    /// Whether a subscription will be charged again when its period ends.
    pub fn renews(self) -> bool {
        let period_end = self
            .time(&["current_period_end"])
            .or(self.list("items").filter_map(|item| item.time(&["current_period_end"])).max());
        let ends = self.time(&["cancel_at"]).is_some_and(|at| period_end.is_none_or(|end| at <= end));
        !["canceled", "unpaid", "paused"].contains(&self.word("status"))
            && self.0["cancel_at_period_end"] != true
            && self.0["pause_collection"].is_null()
            && !ends
    }
}
