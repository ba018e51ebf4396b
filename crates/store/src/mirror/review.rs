//! Changes that the server refused or lost.

use keydesk_core::{CommandId, Error, LicenseId, Result, history::Entry};

use super::side::Mirror;
use crate::sql::{Row, Sql, Tx, Value, json, sql, strings};

#[derive(Debug, Clone)]
pub struct Reviewed {
    pub entry: Entry,
    pub error: Error,
}

fn reviewed(row: &Row) -> Result<Reviewed> {
    Ok(Reviewed { entry: row.json(0)?, error: row.json(1)? })
}

impl Tx<Mirror> {
    /// Oldest first.
    pub async fn add_to_review(&mut self, items: &[Reviewed]) -> Result<()> {
        let row = |item: &Reviewed| -> [Value; 3] {
            [item.entry.envelope.id.to_string().into(), json(&item.error).into(), item.entry.body().into()]
        };
        self.insert(
            "INSERT OR IGNORE INTO review (command_id, error, body) VALUES",
            items.iter().map(row).collect(),
            "",
        )
        .await
    }

    /// Like `add_to_review`, ahead of all that is there.
    pub async fn add_first_to_review(&mut self, items: &[Reviewed]) -> Result<()> {
        let first = self.number(sql("SELECT min(n) FROM review")).await?;
        let row = |(item, n): (&Reviewed, i64)| -> [Value; 4] {
            [
                n.into(),
                item.entry.envelope.id.to_string().into(),
                json(&item.error).into(),
                item.entry.body().into(),
            ]
        };
        self.insert(
            "INSERT OR IGNORE INTO review VALUES",
            items.iter().rev().zip((i64::MIN..first).rev()).map(row).collect(),
            "",
        )
        .await
    }

    /// Keeps its place in the list.
    pub async fn replace_in_review(&mut self, id: CommandId, item: &Reviewed) -> Result<()> {
        let update = sql("UPDATE review SET command_id = ?, error = ?, body = ? WHERE command_id = ?")
            .bind(item.entry.envelope.id.to_string());
        self.run(update.bind(json(&item.error)).bind(item.entry.body()).bind(id.to_string())).await.map(drop)
    }

    /// The items ahead of `id` that mention `license`.
    pub async fn review_before(
        &mut self,
        id: CommandId,
        license: Option<LicenseId>,
    ) -> Result<Vec<Reviewed>> {
        let Some(license) = license else { return Ok(Vec::new()) };
        let query = sql(
            "SELECT body, error FROM review WHERE n < (SELECT n FROM review WHERE command_id = ?) AND body",
        )
        .bind(id.to_string());
        self.rows(query.containing(&license.to_string())).await?.iter().map(reviewed).collect()
    }

    pub async fn review_items(&mut self, ids: &[CommandId]) -> Result<Vec<Reviewed>> {
        self.rows_in("SELECT body, error FROM review WHERE command_id IN ", strings(ids))
            .await?
            .iter()
            .map(reviewed)
            .collect()
    }

    /// Oldest first, which is the order in which to retry them.
    pub async fn review_list(&mut self, limit: usize) -> Result<Vec<Reviewed>> {
        self.rows(sql("SELECT body, error FROM review ORDER BY n LIMIT ?").bind(limit))
            .await?
            .iter()
            .map(reviewed)
            .collect()
    }

    pub async fn review_ids(&mut self) -> Result<Vec<CommandId>> {
        self.rows(sql("SELECT command_id FROM review ORDER BY n"))
            .await?
            .iter()
            .map(|row| row.parse(0))
            .collect()
    }

    /// Revocations that were refused for want of their license, where that license is here now.
    pub async fn stranded_revocations(&mut self) -> Result<Vec<CommandId>> {
        let query = "SELECT command_id FROM review WHERE error ->> 'code' = 'not_found' AND EXISTS \
                     (SELECT 1 FROM licenses WHERE id = unhex(review.body ->> '$.envelope.command.revoke.license', '-')) \
                     OR error ->> 'code' = 'diverged' AND coalesce(body -> '$.envelope.command.server.revoke_api_token', \
                     body -> '$.envelope.command.server.remove_webhook', body -> '$.envelope.command.server.withdraw_release') IS NOT NULL";
        self.rows(sql(query)).await?.iter().map(|row| row.parse(0)).collect()
    }

    pub async fn remove_lost_revocations_that_hold(&mut self) -> Result<()> {
        let delete = "DELETE FROM review WHERE error ->> 'code' = 'diverged' AND EXISTS (SELECT 1 FROM licenses \
                      WHERE id = unhex(review.body ->> '$.envelope.command.revoke.license', '-') AND ";
        self.run(sql(delete).append(Sql::body_holds(self.dialect, "\"revoked\":true")).push(")"))
            .await
            .map(drop)
    }

    /// The items that hold records, where the entries that made them are gone.
    pub async fn records_to_put_back(&mut self) -> Result<Vec<Reviewed>> {
        let query = "SELECT body, error FROM review WHERE body -> '$.envelope.command.put_back' IS NOT NULL";
        self.rows(sql(query)).await?.iter().map(reviewed).collect()
    }

    /// How many a restored server has lost.
    pub async fn lost_count(&mut self) -> Result<usize> {
        let count =
            self.number(sql("SELECT count(*) FROM review WHERE error ->> 'code' = 'diverged'")).await?;
        Ok(usize::try_from(count).unwrap_or_default())
    }

    pub async fn review_count(&mut self) -> Result<i64> {
        self.number(sql("SELECT count(*) FROM review")).await
    }

    pub async fn remove_from_review(&mut self, ids: &[CommandId]) -> Result<()> {
        self.rows_in("DELETE FROM review WHERE command_id IN ", strings(ids)).await.map(drop)
    }
}
