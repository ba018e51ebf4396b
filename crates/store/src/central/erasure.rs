//! What a server holds on a customer outside records and history.

use keydesk_core::{
    CustomerId, LicenseId, Result, customer, delivery::Delivery, license::LicenseView, protocol::Outcome,
};

use super::side::Central;
use crate::sql::{Sql, Tx, json, sql};

fn about(table: &str, columns: &str, column: &str, license: LicenseId) -> Sql {
    sql(format!("SELECT {columns} FROM {table} WHERE {column}")).containing(&license.to_string())
}

impl Tx<Central> {
    pub async fn deliveries_about(&mut self, license: LicenseId) -> Result<Vec<Delivery>> {
        self.rows(about("deliveries", "body", "payload", license).push(" ORDER BY id"))
            .await?
            .iter()
            .map(|row| row.json(0))
            .collect()
    }

    /// Drops every mail and webhook call that holds one of `ids`.
    pub async fn forget_deliveries(&mut self, ids: Vec<String>) -> Result<()> {
        for page in ids.chunks(100) {
            let any = page.iter().fold(sql("DELETE FROM deliveries WHERE 1 = 0"), |any, id| {
                any.push(" OR payload").containing(id)
            });
            self.run(any).await?;
        }
        Ok(())
    }

    /// A stored reply stays, so that a repeat still changes nothing, and shows its license as `views` has it.
    pub async fn forget_in_replies(&mut self, customer: CustomerId, views: &[LicenseView]) -> Result<()> {
        let replace = |body: String| {
            sql("UPDATE replies SET body = ? WHERE body").bind(body).containing(&customer.to_string())
        };
        // Those of licenses that are gone by now come first, while the others can still be told from them.
        let gone = views.iter().fold(replace("{}".to_owned()), |all, view| {
            all.push(" AND NOT body").containing(&view.id.to_string())
        });
        self.run(gone).await?;
        for view in views {
            self.run(replace(json(view)).push(" AND body").containing(&view.id.to_string())).await?;
        }
        Ok(())
    }

    /// A refusal quotes what it refused. Those that hold one of `words` keep only that they were refusals.
    pub async fn forget_in_receipts(&mut self, words: &[String]) -> Result<()> {
        for word in words {
            let update = sql("UPDATE receipts SET outcome = ? WHERE outcome <> ? AND outcome");
            let update =
                update.bind(json(&Outcome::Refused(customer::erased()))).bind(json(&Outcome::Unchanged));
            let quoted = json(word);
            self.run(update.containing(&quoted[1..quoted.len() - 1])).await?;
        }
        Ok(())
    }

    /// Drops the lines that hold `text` from one share of the validation log.
    pub async fn forget_attempts(&mut self, share: usize, text: &str) -> Result<()> {
        for row in self
            .rows(
                sql("SELECT serial, lines FROM attempts WHERE share = ? AND lines")
                    .bind(share)
                    .containing(text),
            )
            .await?
        {
            let kept: String =
                row.get::<String>(1)?.split_inclusive('\n').filter(|line| !line.contains(text)).collect();
            self.run(
                sql("UPDATE attempts SET lines = ? WHERE serial = ?").bind(kept).bind(row.get::<i64>(0)?),
            )
            .await?;
        }
        Ok(())
    }
}
