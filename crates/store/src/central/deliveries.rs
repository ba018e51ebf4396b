//! The queue of mail and webhook calls.

use keydesk_core::{
    Result, Time,
    delivery::{Channel, Delivery, DeliveryState},
};

use super::side::Central;
use crate::sql::{Row, Sql, Tx, Value, json, sql};

#[derive(Debug, Clone)]
pub struct Queued {
    pub delivery: Delivery,
    /// Of two with the same occasion, only the first is queued.
    pub occasion: String,
    pub payload: String,
}

fn word(value: &impl serde::Serialize) -> String {
    json(value).replace('"', "")
}

fn queued(row: &Row) -> Result<Queued> {
    Ok(Queued { delivery: row.json(0)?, occasion: row.get(1)?, payload: row.get(2)? })
}

impl Tx<Central> {
    pub async fn enqueue(&mut self, items: Vec<Queued>) -> Result<()> {
        let row = |Queued { delivery, occasion, payload }| -> [Value; 7] {
            let (channel, state, body) = (word(&delivery.channel), word(&delivery.state), json(&delivery));
            [
                delivery.id.into(),
                occasion.into(),
                channel.into(),
                state.into(),
                delivery.due_at.into(),
                body.into(),
                payload.into(),
            ]
        };
        self.insert(
            "INSERT INTO deliveries VALUES",
            items.into_iter().map(row).collect(),
            "ON CONFLICT DO NOTHING",
        )
        .await
    }

    /// What waits to go out by `now`, longest first.
    pub async fn due_deliveries(&mut self, channel: Channel, now: Time, limit: usize) -> Result<Vec<Queued>> {
        let due = sql("WHERE channel = ? AND state = ? AND due_at <= ? ORDER BY due_at, id LIMIT ?");
        self.queued(due.bind(word(&channel)).bind(word(&DeliveryState::Pending)).bind(now).bind(limit)).await
    }

    pub async fn delivery(&mut self, id: &str) -> Result<Option<Delivery>> {
        Ok(self.queued(sql("WHERE id = ?").bind(id)).await?.pop().map(|queued| queued.delivery))
    }

    /// Newest first.
    pub async fn deliveries(&mut self, limit: usize) -> Result<Vec<Delivery>> {
        Ok(self
            .queued(sql("ORDER BY id DESC LIMIT ?").bind(limit))
            .await?
            .into_iter()
            .map(|queued| queued.delivery)
            .collect())
    }

    pub async fn update_delivery(&mut self, delivery: &Delivery) -> Result<()> {
        let update = sql("UPDATE deliveries SET state = ?, due_at = ?, body = ? WHERE id = ?")
            .bind(word(&delivery.state));
        self.run(update.bind(delivery.due_at).bind(json(delivery)).bind(delivery.id.as_str())).await.map(drop)
    }

    /// Gives up all that waits, saying `why`. Each can still be sent by hand.
    pub async fn drop_pending_deliveries(&mut self, why: &str) -> Result<()> {
        for Queued { delivery, .. } in
            self.queued(sql("WHERE state = ?").bind(word(&DeliveryState::Pending))).await?
        {
            self.update_delivery(&Delivery {
                state: DeliveryState::Dropped,
                last_error: Some(why.to_owned()),
                ..delivery
            })
            .await?;
        }
        Ok(())
    }

    pub async fn prune_deliveries(&mut self, channel: Channel, ended_before: Time) -> Result<()> {
        let ended =
            [DeliveryState::Sent, DeliveryState::Failed, DeliveryState::Dropped].map(|state| word(&state));
        let delete =
            sql("DELETE FROM deliveries WHERE channel = ? AND due_at < ? AND state IN ").bind(word(&channel));
        self.run(delete.bind(ended_before).list(ended)).await.map(drop)
    }

    async fn queued(&mut self, rest: Sql) -> Result<Vec<Queued>> {
        self.rows(sql("SELECT body, occasion, payload FROM deliveries ").append(rest))
            .await?
            .iter()
            .map(queued)
            .collect()
    }
}
