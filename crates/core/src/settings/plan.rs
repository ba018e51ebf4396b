//! An edit to the settings, as a person asks for it.

use serde::Deserialize;
use specta::Type;

use super::record::{KeyFormat, OfflineKeyEncoding, Settings};
use crate::{
    AtField, Result,
    command::{Command, Planner, Swap, parsed_list, replaced},
    text,
};

/// What is left out stays as it is.
#[derive(Clone, Default, Deserialize, Type)]
#[serde(default)]
pub struct SettingsEdit {
    pub issuer: Option<String>,
    pub key_format: Option<KeyFormat>,
    pub key_prefix: Option<String>,
    pub vendor_id: Option<String>,
    /// The secret of structured keys that were issued elsewhere.
    pub key_secret: Option<String>,
    pub token_encoding: Option<OfflineKeyEncoding>,
    pub customer_page: Option<bool>,
    /// Replaces the list.
    pub dev_sites: Option<Vec<String>>,
}

impl Planner<'_> {
    pub fn edit_settings(&mut self, edit: &SettingsEdit) -> Result<Command> {
        let from = self.records.settings.clone();
        let mut to = Settings {
            issuer: edit.issuer.as_deref().map_or(from.issuer.clone(), |issuer| issuer.trim().to_owned()),
            key_format: edit.key_format.unwrap_or(from.key_format),
            key_prefix: replaced(&from.key_prefix, &edit.key_prefix).map(|prefix| prefix.to_uppercase()),
            vendor_id: replaced(&from.vendor_id, &edit.vendor_id),
            key_secret: text::given(edit.key_secret.as_deref())
                .map(str::to_owned)
                .or(from.key_secret.clone()),
            token_encoding: edit.token_encoding.unwrap_or(from.token_encoding),
            customer_page: edit.customer_page.unwrap_or(from.customer_page),
            dev_sites: edit
                .dev_sites
                .as_deref()
                .map_or(Ok(from.dev_sites.clone()), parsed_list)
                .at("dev_sites")?,
            newer: from.newer.clone(),
        };
        if to.key_format == KeyFormat::Structured && to.key_secret.is_none() {
            to.key_secret = Some(hex::encode(self.source.random()?));
        }
        Ok(Command::EditSettings(Swap::new(from, to)))
    }
}
