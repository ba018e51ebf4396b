//! What makes a pushed command harmless to repeat.

use std::collections::HashMap;

use keydesk_core::{
    CommandId, Result,
    protocol::{Outcome, Receipt},
};

use super::side::Central;
use crate::sql::{Tx, Value, json, strings};

impl Tx<Central> {
    /// What became of those commands that the server has seen before.
    pub async fn receipts(&mut self, commands: &[CommandId]) -> Result<HashMap<CommandId, Outcome>> {
        let mut known = HashMap::new();
        for row in self
            .rows_in("SELECT command_id, outcome FROM receipts WHERE command_id IN ", strings(commands))
            .await?
        {
            known.insert(row.parse(0)?, row.json(1)?);
        }
        for row in
            self.rows_in("SELECT command_id FROM commits WHERE command_id IN ", strings(commands)).await?
        {
            known.insert(row.parse(0)?, Outcome::Committed);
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
