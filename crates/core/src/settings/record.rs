//! What every desk and the server agree on.

use serde::{Deserialize, Serialize};
use specta::Type;

use crate::{AtField, DomainPattern, Error, Result, newer::NewerFields, text};

const MOST_DEV_SITES: usize = 100;

#[derive(Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Settings {
    /// The vendor's name, as offline keys carry it.
    pub issuer: String,
    pub key_format: KeyFormat,
    /// The first word of a structured key.
    pub key_prefix: Option<String>,
    /// What a structured key's DEVELOPER part is a keyed hash of; the issuer where it is not set.
    pub vendor_id: Option<String>,
    /// Keys the checksum of structured keys. It never ships in a client.
    pub key_secret: Option<String>,
    pub token_encoding: OfflineKeyEncoding,
    /// The server shows customers their licenses at `/license`.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub customer_page: bool,
    /// More development sites than those that a name proves.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub dev_sites: Vec<DomainPattern>,
    #[serde(flatten)]
    pub newer: NewerFields,
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize, Type)]
#[serde(rename_all = "snake_case")]
pub enum KeyFormat {
    #[default]
    Dlid,
    Structured,
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize, Type)]
#[serde(rename_all = "lowercase")]
pub enum OfflineKeyEncoding {
    #[default]
    Base64Url,
    /// Padded, for deployed validators that decode nothing else.
    Base64,
}

impl From<OfflineKeyEncoding> for keydesk_verify::Encoding {
    fn from(encoding: OfflineKeyEncoding) -> Self {
        match encoding {
            OfflineKeyEncoding::Base64Url => Self::Base64Url,
            OfflineKeyEncoding::Base64 => Self::Base64,
        }
    }
}

impl Settings {
    pub(crate) fn validate(&self) -> Result<()> {
        text::required_line(&self.issuer, "issuer").at("issuer")?;
        text::optional_line(self.vendor_id.as_deref(), "vendor id").at("vendor_id")?;
        text::optional_line(self.key_secret.as_deref(), "key secret").at("key_secret")?;
        if self.dev_sites.len() > MOST_DEV_SITES || self.dev_sites.iter().any(DomainPattern::matches_all) {
            let message = format!(
                "Name up to {MOST_DEV_SITES} development sites, like *.preview.example.com. A lone * would make every site free."
            );
            return Err(Error::invalid(message).at("dev_sites"));
        }
        self.dev_sites.iter().try_for_each(DomainPattern::validate_stored).at("dev_sites")?;
        let is_prefix = |prefix: &str| {
            (1..=12).contains(&prefix.len())
                && prefix.chars().all(|c| c.is_ascii_uppercase() || c.is_ascii_digit())
        };
        let structured = self.key_format == KeyFormat::Structured;
        if self.key_prefix.as_deref().map_or(structured, |prefix| !is_prefix(prefix)) {
            let message = "A structured key needs a prefix of 1 to 12 letters or digits, like ACME.";
            return Err(Error::invalid(message).at("key_prefix"));
        }
        if structured && self.key_secret.is_none() {
            return Err(
                Error::invalid("Structured keys need a secret. Set the key format again.").at("key_secret")
            );
        }
        Ok(())
    }
}

impl std::fmt::Debug for Settings {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Settings").field("issuer", &self.issuer).finish_non_exhaustive()
    }
}
