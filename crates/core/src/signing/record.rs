//! The public side of offline keys. These records sync; private keys never do.

use keydesk_verify::{Claims, PublicKey};
use serde::{Deserialize, Serialize};
use specta::Type;

use crate::{LicenseId, OfflineKeyId, Result, Time, newer::NewerFields};

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct SigningKey {
    pub kid: String,
    /// In hex.
    pub public: String,
    pub stage: KeyStage,
    pub created_at: Time,
    #[serde(flatten)]
    pub newer: NewerFields,
}

impl SigningKey {
    pub fn public_key(&self) -> Result<PublicKey> {
        Ok(self.public.parse()?)
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize, Type)]
#[serde(rename_all = "snake_case")]
pub enum KeyStage {
    /// Made, and waiting for products to ship its public key.
    Staged,
    Active,
    /// Signs nothing new; what it signed stays valid.
    Retired,
    /// Final.
    Compromised,
}

impl std::fmt::Display for KeyStage {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.serialize(f)
    }
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct OfflineKey {
    pub id: OfflineKeyId,
    pub license: LicenseId,
    pub claims: Claims,
    /// The offline key itself, so that any desk can send it again. Viewers do not get it.
    pub text: Option<String>,
    pub early_add_ons: EarlyAddOns,
    pub issued_by: String,
    /// Goes on the next revocation list.
    #[serde(default)]
    pub revoked: bool,
    #[serde(flatten)]
    pub newer: NewerFields,
}

/// What to do about an add-on that ends before the license, since an offline key has one expiry.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize, Type)]
#[serde(rename_all = "snake_case")]
pub enum EarlyAddOns {
    #[default]
    ExpireEarlier,
    LeaveOut,
}

/// The newest revocation list that was signed.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize, Type)]
pub struct PublishedList {
    pub sequence: u32,
    pub issued_at: Time,
    pub licenses: u32,
    pub tokens: u32,
}
