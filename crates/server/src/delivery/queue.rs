//! A delivery in the queue, and what came of trying it.

use keydesk_core::{
    Source, Time,
    delivery::{Channel, Delivery, DeliveryState},
};
use keydesk_store::{OsSource, central::Queued};

/// What came of one try.
pub(super) enum Sent {
    Delivered,
    Retry(String),
    GiveUp(String),
    Moot(&'static str),
}

/// Where `occasion` is `None`, it is like no other.
pub(super) fn queued(
    (channel, lane): (Channel, &str),
    (to, about): (String, String),
    occasion: Option<String>,
    payload: String,
    now: Time,
) -> Queued {
    let (id, state) = (OsSource.id().to_string(), DeliveryState::Pending);
    let delivery = Delivery {
        id: id.clone(),
        channel,
        to,
        about,
        state,
        attempts: 0,
        created_at: now,
        due_at: now,
        last_error: None,
    };
    Queued { delivery, occasion: occasion.unwrap_or(id), payload, lane: lane.to_owned() }
}
