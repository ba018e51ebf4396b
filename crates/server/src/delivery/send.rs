//! Claiming what is due, sending it, and trying again.

use std::time::Duration;

use chrono::TimeDelta;
use futures_util::future::join_all;
use keydesk_core::{
    Result,
    delivery::{Channel, DeliveryState},
};
use keydesk_store::central::Queued;

use super::queue::Sent;
use crate::state::App;

const AT_ONCE: usize = 16;

const SEND_TIMEOUT: Duration = Duration::from_secs(20);

/// A replica that dies while sending leaves the delivery to another after this long.
const LEASE: TimeDelta = TimeDelta::seconds(90);

/// The waits after each failed try: the schedule that Standard Webhooks suggests, about three days in all.
const RETRY_SECONDS: [i64; 9] = [5, 300, 1800, 7200, 18_000, 36_000, 50_400, 72_000, 86_400];

impl App {
    /// Sends all that is due on `channel`.
    pub(crate) async fn deliver(&self, channel: Channel) -> Result<()> {
        // A replica without SMTP leaves mail to those that have it.
        while channel == Channel::Webhook || self.mailer.is_some() {
            let claimed = self.claim(channel).await?;
            if claimed.is_empty() {
                break;
            }
            join_all(claimed.into_iter().map(|queued| self.send(queued)))
                .await
                .into_iter()
                .collect::<Result<()>>()?;
        }
        Ok(())
    }

    async fn claim(&self, channel: Channel) -> Result<Vec<Queued>> {
        let now = self.now();
        if self.db.read().await?.due_deliveries(channel, now, 1).await?.is_empty() {
            return Ok(Vec::new());
        }
        let mut tx = self.db.write().await?;
        let mut due = tx.due_deliveries(channel, now, AT_ONCE).await?;
        for Queued { delivery, .. } in &mut due {
            delivery.due_at = now + LEASE;
            tx.update_delivery(delivery).await?;
        }
        tx.commit().await?;
        Ok(due)
    }

    async fn send(&self, mut queued: Queued) -> Result<()> {
        let sending = async {
            match queued.delivery.channel {
                Channel::Mail => self.send_mail(&mut queued).await,
                Channel::Webhook => self.call_webhook(&queued).await,
            }
        };
        let silent = || Ok(Sent::Retry(format!("No answer within {} seconds.", SEND_TIMEOUT.as_secs())));
        let sent = tokio::time::timeout(SEND_TIMEOUT, sending).await.unwrap_or_else(|_| silent())?;

        let mut delivery = queued.delivery;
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
        let mut tx = self.db.write_aside().await?;
        tx.update_delivery(&delivery).await?;
        tx.commit().await
    }
}
