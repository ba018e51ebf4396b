//! Shops' orders that wait for the write lock.

use std::sync::Mutex;

use keydesk_core::{Result, access::Actor, order::ShopOrder};
use tokio::sync::oneshot;

use crate::idempotency::{Answer, IdempotencyKey};

pub(crate) struct WaitingOrder {
    pub order: ShopOrder,
    pub actor: Actor,
    pub key: Option<IdempotencyKey>,
}

#[derive(Default)]
pub(crate) struct OrderQueue {
    pub waiting: Mutex<Vec<(WaitingOrder, oneshot::Sender<Result<Answer>>)>>,
    /// Held while a group of them is booked.
    pub booking: tokio::sync::Mutex<()>,
}
