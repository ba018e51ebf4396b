//! Stripe's webhooks, read into orders. What an order does is `core`'s business.

mod events;
mod object;
mod signature;

pub(crate) use events::{EVENTS, Event};
pub(crate) use signature::verify;
