//! What makes a pushed command harmless to repeat.

use std::collections::HashMap;

use keydesk_core::{
    CommandId, Result,
    protocol::{Outcome, Receipt},
};

use super::side::Central;
use crate::sql::{Tx, Value, ids, json, strings};

impl Tx<Central> {
    /// What became of those commands that the server has seen before. One whose entry is no later than `seen` counts as
    /// already so: whoever asks has had its effect, and will not be sent it again.
    pub async fn receipts(
        &mut self,
        commands: &[CommandId],
        seen: i64,
    ) -> Result<HashMap<CommandId, Outcome>> {
        let mut known = HashMap::new();
        for row in self
            .rows_in("SELECT command_id, outcome FROM receipts WHERE command_id IN ", strings(commands))
            .await?
        {
            known.insert(row.parse(0)?, row.json(1)?);
        }
        for row in self
            .rows_in("SELECT command_id, seq FROM log WHERE command_id IN ", ids(commands.iter().copied()))
            .await?
        {
            known.insert(
                row.id(0)?,
                if row.get::<i64>(1)? > seen { Outcome::Committed } else { Outcome::Unchanged },
            );
        }
        Ok(known)
    }

    pub async fn save_receipts(&mut self, receipts: &[Receipt]) -> Result<()> {
        let uncommitted = receipts.iter().filter(|receipt| receipt.outcome != Outcome::Committed);
        let rows = uncommitted
            .map(|one| -> [Value; 2] { [one.id.to_string().into(), json(&one.outcome).into()] })
            .collect();
        self.insert("INSERT INTO receipts VALUES", rows, "ON CONFLICT DO NOTHING").await
    }
}
