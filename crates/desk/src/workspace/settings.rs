use keydesk_core::{
    DomainPattern, Result,
    settings::{KeyFormat, OfflineKeyEncoding, Settings, SettingsEdit},
};
use serde::Serialize;
use specta::Type;

use super::{handle::Workspace, session::Done};

/// The settings without their secret.
#[derive(Debug, Clone, Serialize, Type)]
pub struct SettingsView {
    pub issuer: String,
    pub key_format: KeyFormat,
    pub key_prefix: Option<String>,
    pub vendor_id: Option<String>,
    pub has_key_secret: bool,
    pub token_encoding: OfflineKeyEncoding,
    pub customer_page: bool,
    pub dev_sites: Vec<DomainPattern>,
}

impl Workspace {
    pub async fn settings(&self) -> Result<SettingsView> {
        let Settings {
            issuer,
            key_format,
            key_prefix,
            vendor_id,
            key_secret,
            token_encoding,
            customer_page,
            dev_sites,
            ..
        } = self.read().await?.records.settings.clone();
        Ok(SettingsView {
            issuer,
            key_format,
            key_prefix,
            vendor_id,
            has_key_secret: key_secret.is_some(),
            token_encoding,
            customer_page,
            dev_sites,
        })
    }

    pub async fn edit_settings(&self, edit: &SettingsEdit) -> Result<Done> {
        let mut session = self.session().await?;
        if edit.customer_page == Some(true) {
            session.require_of_server("sales").await?;
        }
        if edit.dev_sites.is_some() {
            session.require_of_server("customers").await?;
        }
        let command = session.planner().edit_settings(edit)?;
        session.execute(command, None)?;
        session.commit().await
    }
}
