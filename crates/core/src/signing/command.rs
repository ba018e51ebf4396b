//! The commands that record signing keys and what they signed. All of them take an admin.

use serde::{Deserialize, Serialize};

use super::record::{OfflineKey, PublishedList};
use crate::{
    LicenseId, OfflineKeyId, Time,
    command::Swap,
    records::{Change, Record},
    text,
};

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum SigningCommand {
    AddSigningKey {
        public: String,
        at: Time,
    },
    /// `from` is the key that was active.
    UseSigningKey(Swap<Option<String>>),
    MarkCompromised {
        kid: String,
    },
    #[serde(rename = "record_token")]
    RecordOfflineKey(Box<OfflineKey>),
    #[serde(rename = "revoke_token")]
    RevokeOfflineKey {
        license: LicenseId,
        #[serde(rename = "token")]
        id: OfflineKeyId,
    },
    RecordRevocationList(PublishedList),
}

impl SigningCommand {
    /// The offline key that it is about, and that key's license.
    pub(crate) fn offline_key(&self) -> Option<(OfflineKeyId, LicenseId)> {
        match self {
            Self::RecordOfflineKey(key) => Some((key.id, key.license)),
            Self::RevokeOfflineKey { license, id } => Some((*id, *license)),
            Self::AddSigningKey { .. }
            | Self::UseSigningKey(_)
            | Self::MarkCompromised { .. }
            | Self::RecordRevocationList(_) => None,
        }
    }

    /// It only notes what was signed or recalled, so no offline key's claims rest on it.
    pub fn is_bookkeeping(&self) -> bool {
        self.offline_key().is_some() || matches!(self, Self::RecordRevocationList(_))
    }

    pub(crate) fn event_type(&self) -> &'static str {
        match self {
            Self::AddSigningKey { .. } | Self::UseSigningKey(_) | Self::MarkCompromised { .. } => {
                "signing_key.updated"
            }
            Self::RecordOfflineKey(_) => "offline_key.signed",
            Self::RevokeOfflineKey { .. } => "offline_key.revoked",
            Self::RecordRevocationList(_) => "revocation_list.signed",
        }
    }

    pub(crate) fn mask(&mut self) {
        match self {
            Self::RecordOfflineKey(key) => key.text = None,
            Self::AddSigningKey { .. }
            | Self::UseSigningKey(_)
            | Self::MarkCompromised { .. }
            | Self::RevokeOfflineKey { .. }
            | Self::RecordRevocationList(_) => {}
        }
    }

    pub(crate) fn summary(&self, changes: &[Change]) -> String {
        match self {
            Self::AddSigningKey { .. } => match changes.first().and_then(Change::record) {
                Some(Record::SigningKey(key)) => format!("Added signing key {}, {}", key.kid, key.stage),
                _ => "Added a signing key".to_owned(),
            },
            Self::UseSigningKey(swap) => {
                format!("Put signing key {} to use", swap.to.as_deref().unwrap_or_default())
            }
            Self::MarkCompromised { kid } => format!("Marked signing key {kid} as compromised"),
            Self::RecordOfflineKey(key) => match &key.claims.deployment_ids[..] {
                [] => "Signed an offline key".to_owned(),
                ids => format!("Signed an offline key for {}", text::listed(ids)),
            },
            Self::RevokeOfflineKey { .. } => "Revoked an offline key".to_owned(),
            Self::RecordRevocationList(list) => format!("Signed revocation list {}", list.sequence),
        }
    }
}
