//! What checking a history found.

use ed25519_dalek::{Signature, VerifyingKey};
use serde::Serialize;
use specta::Type;

use super::chain::SignedHead;

#[derive(Debug, Clone, Serialize, Type)]
pub struct Verification {
    pub valid: bool,
    pub entries: i64,
    pub message: String,
}

impl Verification {
    /// `signature_holds` says that the log has the head that the server last signed, where there is one.
    pub fn new(entries: i64, broken_at: Option<i64>, signature_holds: bool) -> Self {
        let message = match broken_at {
            Some(seq) => format!("Entry {seq} of {entries} was edited or removed outside Keydesk. Restore a backup from before that."),
            None if signature_holds => format!("The history is whole: each of its {entries} entries matches its hash."),
            None => "The history was rewritten outside Keydesk: it is not the one that the server signed. Restore a backup from before that.".to_owned(),
        };
        Self { valid: broken_at.is_none() && signature_holds, entries, message }
    }
}

impl SignedHead {
    /// `public_key` is in hex.
    pub fn is_signed_by(&self, public_key: &str) -> bool {
        let key = hex::decode(public_key).ok().and_then(|bytes| VerifyingKey::try_from(&bytes[..]).ok());
        let signature =
            hex::decode(&self.signature).ok().and_then(|bytes| Signature::from_slice(&bytes).ok());
        key.zip(signature).is_some_and(|(key, signature)| {
            key.verify_strict(self.head.message().as_bytes(), &signature).is_ok()
        })
    }
}
