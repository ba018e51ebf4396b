//! The queue of mail and webhook calls.

use keydesk_core::{
    Email, Result, Time,
    delivery::{Channel, Delivery, DeliveryQuery, DeliveryState},
};

use super::side::Central;
use crate::sql::{Row, Sql, Tx, Value, json, sql};

#[derive(Debug, Clone)]
pub struct Queued {
    pub delivery: Delivery,
    /// Of two with the same occasion, only the first is queued.
    pub occasion: String,
    pub payload: String,
    /// No lane waits for another.
    pub lane: String,
}

fn word(value: &impl serde::Serialize) -> String {
    json(value).replace('"', "")
}

fn pending(channel: Channel) -> Sql {
    sql("WHERE channel = ? AND state = ?").bind(word(&channel)).bind(word(&DeliveryState::Pending))
}

fn queued(row: &Row) -> Result<Queued> {
    Ok(Queued { delivery: row.json(0)?, occasion: row.get(1)?, payload: row.get(2)?, lane: row.get(3)? })
}

impl Tx<Central> {
    pub async fn enqueue(&mut self, items: Vec<Queued>) -> Result<()> {
        let row = |Queued { delivery, occasion, payload, lane }| -> [Value; 8] {
            let (channel, state, body) = (word(&delivery.channel), word(&delivery.state), json(&delivery));
            [
                delivery.id.into(),
                occasion.into(),
                channel.into(),
                state.into(),
                delivery.due_at.into(),
                body.into(),
                payload.into(),
                lane.into(),
            ]
        };
        self.insert(
            "INSERT INTO deliveries VALUES",
            items.into_iter().map(row).collect(),
            "ON CONFLICT DO NOTHING",
        )
        .await
    }

    /// The lanes in which something waits to go out by `now`.
    pub async fn due_lanes(&mut self, channel: Channel, now: Time) -> Result<Vec<String>> {
        let query = sql("SELECT DISTINCT lane FROM deliveries ")
            .append(pending(channel))
            .push(" AND due_at <= ?")
            .bind(now);
        self.rows(query).await?.iter().map(|row| row.get(0)).collect()
    }

    /// What waits to go out by `now`, longest first.
    pub async fn due_deliveries(
        &mut self,
        channel: Channel,
        lane: &str,
        now: Time,
        limit: usize,
    ) -> Result<Vec<Queued>> {
        let due = pending(channel).push(" AND lane = ? AND due_at <= ? ORDER BY due_at, id LIMIT ?");
        self.queued(due.bind(lane).bind(now).bind(limit)).await
    }

    pub async fn count_deliveries(&mut self, channel: Channel, state: DeliveryState) -> Result<i64> {
        let query = sql("SELECT count(*) FROM deliveries WHERE channel = ? AND state = ?");
        self.number(query.bind(word(&channel)).bind(word(&state))).await
    }

    /// What went wrong with the newest one that waits for another try.
    pub async fn delivery_problem(&mut self, channel: Channel) -> Result<Option<String>> {
        let tried = pending(channel)
            .push(" AND NOT body")
            .containing("\"last_error\":null")
            .push(" ORDER BY id DESC LIMIT 1");
        Ok(self.queued(tried).await?.pop().and_then(|queued| queued.delivery.last_error))
    }

    /// The first of `occasions` on which nothing was queued.
    pub async fn unused_occasion(&mut self, mut occasions: Vec<String>) -> Result<Option<String>> {
        for used in self.queued(sql("WHERE occasion IN ").list(occasions.clone())).await? {
            occasions.retain(|occasion| *occasion != used.occasion);
        }
        Ok(occasions.into_iter().next())
    }

    /// Makes those in one of `states` due again whose last try failed. Gives how many.
    pub async fn retry_deliveries(
        &mut self,
        channel: Option<Channel>,
        states: &[DeliveryState],
        now: Time,
    ) -> Result<usize> {
        let mut all = self.queued(sql("WHERE state IN ").list(states.iter().map(word))).await?;
        all.retain(|Queued { delivery, .. }| {
            delivery.last_error.is_some() && channel.is_none_or(|one| one == delivery.channel)
        });
        for Queued { delivery, .. } in &all {
            self.update_delivery(&delivery.clone().again(now)).await?;
        }
        Ok(all.len())
    }

    pub async fn delivery(&mut self, id: &str) -> Result<Option<Delivery>> {
        Ok(self.queued(sql("WHERE id = ?").bind(id)).await?.pop().map(|queued| queued.delivery))
    }

    /// Newest first.
    pub async fn deliveries(&mut self, asked: &DeliveryQuery, limit: usize) -> Result<Vec<Delivery>> {
        let mut query = sql("WHERE 1 = 1");
        if let Some(state) = &asked.state {
            query = query.push(" AND state = ?").bind(word(state));
        }
        if let Some(before) = &asked.before {
            query = query.push(" AND id < ?").bind(before.as_str());
        }
        let page = self.queued(query.push(" ORDER BY id DESC LIMIT ?").bind(limit)).await?;
        Ok(page.into_iter().map(|queued| queued.delivery).collect())
    }

    /// Newest first.
    pub async fn mails_to(
        &mut self,
        addresses: impl Iterator<Item = &Email>,
        limit: usize,
    ) -> Result<Vec<Delivery>> {
        let mails = sql("WHERE channel = ? AND (1 = 0").bind(word(&Channel::Mail));
        let any = addresses
            .fold(mails, |any, email| any.push(" OR body").containing(&format!("\"to\":{}", json(email))));
        let page = self.queued(any.push(") ORDER BY id DESC LIMIT ?").bind(limit)).await?;
        Ok(page.into_iter().map(|queued| queued.delivery).collect())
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
        self.rows(sql("SELECT body, occasion, payload, lane FROM deliveries ").append(rest))
            .await?
            .iter()
            .map(queued)
            .collect()
    }
}
