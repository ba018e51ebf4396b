//! Changes that the server refused or lost.

use keydesk_core::{CommandId, Error, Result, history::Entry};

use super::side::Mirror;
use crate::sql::{Row, Tx, Value, json, sql, strings};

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
                     (SELECT 1 FROM licenses WHERE id = review.body ->> '$.envelope.command.revoke.license')";
        self.rows(sql(query)).await?.iter().map(|row| row.parse(0)).collect()
    }

    pub async fn review_count(&mut self) -> Result<i64> {
        self.number(sql("SELECT count(*) FROM review")).await
    }

    pub async fn review_item(&mut self, id: CommandId) -> Result<Option<Reviewed>> {
        let row =
            self.row(sql("SELECT body, error FROM review WHERE command_id = ?").bind(id.to_string())).await?;
        row.as_ref().map(reviewed).transpose()
    }

    pub async fn update_review(&mut self, id: CommandId, error: &Error) -> Result<()> {
        self.run(
            sql("UPDATE review SET error = ? WHERE command_id = ?").bind(json(error)).bind(id.to_string()),
        )
        .await
        .map(drop)
    }

    pub async fn remove_from_review(&mut self, ids: &[CommandId]) -> Result<()> {
        self.rows_in("DELETE FROM review WHERE command_id IN ", strings(ids)).await.map(drop)
    }
}
