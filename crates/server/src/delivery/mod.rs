//! Mail and webhooks. Both wait in the database, so they survive a restart, and one replica at a time holds each.

mod mail;
mod webhook;

use std::time::Duration;

use chrono::TimeDelta;
use futures_util::future::join_all;
use keydesk_core::{
    Result, Source, Time,
    remote::{Channel, Delivery, DeliveryState},
};
use keydesk_store::{OsSource, central::Queued};

pub(crate) use mail::TEMPLATES;
pub(crate) use webhook::{calls_for, new_secret};

use crate::{Mail, app::App};

const AT_ONCE: usize = 16;
const SEND_TIMEOUT: Duration = Duration::from_secs(20);
/// A replica that dies while sending leaves the delivery to another after this long.
const LEASE: TimeDelta = TimeDelta::seconds(90);
/// The waits after each failed try: the schedule that Standard Webhooks suggests, about three days in all.
const RETRY_SECONDS: [i64; 9] = [5, 300, 1800, 7200, 18_000, 36_000, 50_400, 72_000, 86_400];

pub(crate) struct Couriers {
    mailer: Option<mail::Mailer>,
    caller: webhook::Caller,
}

/// What came of one try.
enum Sent {
    Delivered,
    Retry(String),
    GiveUp(String),
    Moot(&'static str),
}

impl Couriers {
    pub fn new(mail: Option<&Mail>) -> Result<Self> {
        Ok(Self { mailer: mail.map(mail::Mailer::new).transpose()?, caller: webhook::Caller::default() })
    }
}

/// Where `occasion` is `None`, it is like no other.
fn queued(
    channel: Channel,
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
    Queued { delivery, occasion: occasion.unwrap_or(id), payload }
}

impl App {
    /// Sends all that is due on `channel`.
    pub(crate) async fn deliver(&self, channel: Channel) -> Result<()> {
        // A replica without SMTP leaves mail to those that have it.
        while channel == Channel::Webhook || self.couriers.mailer.is_some() {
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
