use keydesk_core::{
    Result,
    delivery::{NewWebhook, Webhook},
};

use super::side::Central;
use crate::sql::{Row, Tx, sql};

impl Tx<Central> {
    /// With their secrets, which signing needs in the clear.
    pub async fn webhooks(&mut self) -> Result<Vec<NewWebhook>> {
        let webhook = |row: &Row| {
            Ok(NewWebhook {
                secret: row.get(2)?,
                about: Webhook { id: row.get(0)?, url: row.get(1)?, created_at: row.time(3)? },
            })
        };
        self.rows(sql("SELECT id, url, secret, created_at FROM webhooks ORDER BY id"))
            .await?
            .iter()
            .map(webhook)
            .collect()
    }

    pub async fn add_webhook(&mut self, NewWebhook { secret, about }: &NewWebhook) -> Result<()> {
        let insert =
            sql("INSERT INTO webhooks VALUES (?, ?, ?, ?)").bind(about.id.as_str()).bind(about.url.as_str());
        self.run(insert.bind(secret.as_str()).bind(about.created_at)).await.map(drop)
    }

    /// Gives whether there was one.
    pub async fn remove_webhook(&mut self, id: &str) -> Result<bool> {
        Ok(self.run(sql("DELETE FROM webhooks WHERE id = ?").bind(id)).await? > 0)
    }
}
