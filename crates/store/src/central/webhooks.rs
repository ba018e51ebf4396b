use keydesk_core::{
    Result,
    delivery::{NewWebhook, Webhook},
};

use super::side::Central;
use crate::sql::{Row, Tx, Value, sql};

impl Tx<Central> {
    /// With their secrets, which signing needs in the clear.
    pub async fn webhooks(&mut self) -> Result<Vec<NewWebhook>> {
        let webhook = |row: &Row| {
            Ok(NewWebhook {
                secret: row.get(2)?,
                about: Webhook {
                    id: row.get(0)?,
                    url: row.get(1)?,
                    created_at: row.time(3)?,
                    former_secret_until: row.optional_time(5)?,
                },
                former_secret: row.get(4)?,
            })
        };
        self.rows(sql(
            "SELECT id, url, secret, created_at, former_secret, former_until FROM webhooks ORDER BY id",
        ))
        .await?
        .iter()
        .map(webhook)
        .collect()
    }

    pub async fn save_webhook(
        &mut self,
        NewWebhook { secret, former_secret, about }: &NewWebhook,
    ) -> Result<()> {
        let upsert = "INSERT INTO webhooks VALUES (?, ?, ?, ?, ?, ?) ON CONFLICT (id) DO UPDATE SET \
                      secret = excluded.secret, former_secret = excluded.former_secret, former_until = excluded.former_until";
        let upsert = sql(upsert)
            .bind(about.id.as_str())
            .bind(about.url.as_str())
            .bind(secret.as_str())
            .bind(about.created_at);
        let until = Value::Int(about.former_secret_until.map(|until| until.timestamp()));
        self.run(upsert.bind(Value::Text(former_secret.clone())).bind(until)).await.map(drop)
    }

    /// Gives whether there was one.
    pub async fn remove_webhook(&mut self, id: &str) -> Result<bool> {
        self.run(sql("INSERT INTO removed_webhooks VALUES (?) ON CONFLICT DO NOTHING").bind(id)).await?;
        Ok(self.run(sql("DELETE FROM webhooks WHERE id = ?").bind(id)).await? > 0)
    }

    pub async fn removed_webhooks(&mut self) -> Result<Vec<String>> {
        self.rows(sql("SELECT id FROM removed_webhooks")).await?.iter().map(|row| row.get(0)).collect()
    }
}
