//! Claiming what is due, sending it, and trying again.

use std::time::Duration;

use chrono::TimeDelta;
use keydesk_core::{
    Result,
    delivery::{Channel, Delivery, DeliveryState},
};
use keydesk_store::central::Queued;

use super::queue::Sent;
use crate::state::App;

/// A replica that dies while sending leaves the delivery to another after this long.
const LEASE: TimeDelta = TimeDelta::seconds(30);
const RENEW_LEASE: Duration = Duration::from_secs(10);
/// The waits after each failed try: the schedule that Standard Webhooks suggests, about three days in all.
const RETRY_SECONDS: [i64; 9] = [5, 300, 1800, 7200, 18_000, 36_000, 50_400, 72_000, 86_400];

impl App {
    /// What it gives is this replica's to send, and has the `due_at` that it had.
    pub(super) async fn claim(&self, channel: Channel, lane: &str, most: usize) -> Result<Vec<Queued>> {
        let now = self.now();
        if self.db.read().await?.due_deliveries(channel, lane, now, 1).await?.is_empty() {
            return Ok(Vec::new());
        }
        let mut tx = self.db.write().await?;
        let due = tx.due_deliveries(channel, lane, now, most).await?;
        for Queued { delivery, .. } in &due {
            tx.update_delivery(&self.leased(delivery)).await?;
        }
        tx.commit().await?;
        Ok(due)
    }

    fn leased(&self, delivery: &Delivery) -> Delivery {
        Delivery { due_at: self.now() + LEASE, last_error: None, ..delivery.clone() }
    }

    /// Keeps the claim on `delivery` for as long as `sending` takes.
    pub(super) async fn holding(&self, delivery: &Delivery, sending: impl Future<Output = Sent>) -> Sent {
        let mut sending = std::pin::pin!(sending);
        loop {
            if let Ok(sent) = tokio::time::timeout(RENEW_LEASE, &mut sending).await {
                return sent;
            }
            self.save(&self.leased(delivery))
                .await
                .unwrap_or_else(|error| tracing::warn!("a claim was not renewed: {error}"));
        }
    }

    async fn save(&self, delivery: &Delivery) -> Result<()> {
        let mut tx = self.db.write_aside().await?;
        tx.update_delivery(delivery).await?;
        tx.commit().await
    }

    pub(super) async fn finish(&self, mut delivery: Delivery, sent: Sent) -> Result<()> {
        let wait = RETRY_SECONDS.get(delivery.attempts as usize).map(|seconds| TimeDelta::seconds(*seconds));
        if !matches!(sent, Sent::Moot(_)) {
            delivery.attempts += 1;
            self.metrics.count_delivery(matches!(sent, Sent::Delivered));
        }
        delivery.due_at = self.now();
        (delivery.state, delivery.last_error) = match (sent, wait) {
            (Sent::Delivered, _) => (DeliveryState::Sent, None),
            (Sent::Moot(why), _) => (DeliveryState::Dropped, Some(why.to_owned())),
            (Sent::Retry(why), Some(wait)) => {
                delivery.due_at += wait;
                (DeliveryState::Pending, Some(why))
            }
            (Sent::Retry(why) | Sent::GiveUp(why), _) => (DeliveryState::Failed, Some(why)),
        };
        self.save(&delivery).await
    }
}
