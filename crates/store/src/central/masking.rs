//! What a viewer must not read in staff's notes, and only a look-up can tell: a key that looks like any other word.

use keydesk_core::{
    Result,
    records::{RecordQuery, Records, prose},
};
use serde_json::Value;

use super::side::Central;
use crate::sql::Tx;

impl Tx<Central> {
    /// Gives whether it found any.
    pub async fn mask_keys_in(&mut self, texts: Vec<&mut String>) -> Result<bool> {
        let keys = texts.iter().flat_map(|text| prose::words(text)).map(str::to_lowercase).collect();
        let mut records = Records::default();
        self.load_more(&mut records, RecordQuery { keys, ..RecordQuery::default() }).await?;
        texts.into_iter().for_each(|text| records.mask_keys(text));
        Ok(records.licenses().next().is_some())
    }

    /// Each of `documents` is a record or an entry, as JSON.
    pub async fn mask_pasted_keys(&mut self, documents: &mut [String]) -> Result<()> {
        let mut parsed = Vec::from_iter(
            documents.iter().map(|json| serde_json::from_str::<Value>(json).unwrap_or_default()),
        );
        if self.mask_keys_in(parsed.iter_mut().flat_map(prose::texts).collect()).await? {
            documents.iter_mut().zip(parsed).for_each(|(json, value)| *json = value.to_string());
        }
        Ok(())
    }
}
