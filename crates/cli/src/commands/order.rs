//! Orders, and recording one by hand.

use clap::{Args, Subcommand};
use keydesk_core::{
    Money, Result,
    license::{LicenseAction, Proration},
    order::{HandOrder, OrderEvent, OrderView},
    time,
};
use serde_json::json;

use super::license_text::changed;
use crate::{
    context::Context,
    flags::one_of,
    output::{Output, table, word},
};

const EVENTS: &[&str] = &[
    "purchase",
    "upgrade",
    "renewal",
    "payment_failed",
    "refund",
    "refund_reversed",
    "dispute",
    "dispute_won",
    "dispute_lost",
    "cancellation",
    "cancellation_reversed",
];

#[derive(Subcommand)]
pub enum Order {
    /// List one license's orders, or the latest of all
    List {
        key: Option<String>,
        #[arg(long, default_value_t = 1000, value_name = "N", conflicts_with = "key")]
        limit: usize,
    },
    /// Record an order by hand, like an invoice or a bank transfer. A purchase adds no time: it is what paid for the license
    Add(Add),
}

#[derive(Args)]
pub struct Add {
    /// The license's key or id
    key: String,
    #[arg(long, value_parser = one_of::<OrderEvent>(EVENTS))]
    event: OrderEvent,
    /// In minor units, like 9900 for 99.00. A refund without it is of the whole payment
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    amount: Option<i64>,
    /// [default: the tier's]
    #[arg(long, value_name = "CODE")]
    currency: Option<String>,
    /// For a refund or a dispute, the payment that it is about; otherwise the same as --id
    #[arg(long, value_name = "ID")]
    order: Option<String>,
    /// Its own id, like an invoice's number [default: a new one]
    #[arg(long, value_name = "ID")]
    id: Option<String>,
    /// For an upgrade [default: the tier that the license has]
    #[arg(long)]
    tier: Option<String>,
    /// For an upgrade [default: keep]
    #[arg(long, value_parser = one_of::<Proration>(&["keep", "restart", "convert"]))]
    proration: Option<Proration>,
    /// For a renewal, the day paid up to [default: one more term]
    #[arg(long, value_name = "DATE|never")]
    expires: Option<String>,
    /// Have the server mail the customer
    #[arg(long)]
    notify: bool,
    /// Why, for the history
    #[arg(long, value_name = "TEXT")]
    reason: Option<String>,
}

impl Order {
    pub async fn run(self, context: &Context) -> Result<Output> {
        let desk = context.desk().await?;
        match self {
            Self::List { key, limit } => {
                let orders = desk.orders(key.as_deref(), limit).await?;
                let text =
                    if orders.is_empty() { "There are no orders.".to_owned() } else { order_table(&orders) };
                Ok(Output::new(&json!({ "orders": orders }), text))
            }
            Self::Add(Add {
                key,
                event,
                amount,
                currency,
                order,
                id,
                tier,
                proration,
                expires,
                notify,
                reason,
            }) => {
                let id = id.or(order.clone().filter(|_| !event.is_follow_up()));
                let order =
                    HandOrder { event, id, order, amount, currency, tier, proration, expires, notify };
                Ok(changed(&desk.act(&key, &[LicenseAction::RecordOrder(order)], reason.as_deref()).await?))
            }
        }
    }
}

pub fn amount(minor: Option<i64>, currency: &Option<String>) -> String {
    match (minor, currency.clone()) {
        (Some(minor), Some(currency)) => Money { minor, currency }.to_string(),
        _ => minor.map(|minor| minor.to_string()).unwrap_or_default(),
    }
}

pub fn order_table(orders: &[OrderView]) -> String {
    let row = |one: &OrderView| {
        let notes = [
            one.order.as_ref().map(|about| format!("about {about}")),
            one.state.as_ref().map(word),
            one.test.then(|| "test".to_owned()),
            (!one.ignored.is_empty()).then(|| format!("ignored {}", one.ignored.join(", "))),
        ];
        let notes = Vec::from_iter(notes.into_iter().flatten()).join("; ");
        let shop = one.shop.clone().unwrap_or_default();
        [
            one.id.clone(),
            shop,
            time::words(one.at),
            word(&one.event),
            amount(one.amount, &one.currency),
            one.customer.clone(),
            notes,
        ]
    };
    table(["id", "shop", "when", "event", "amount", "customer", "notes"], orders.iter().map(row))
}
