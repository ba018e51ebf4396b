//! Signed lists of licenses and tokens that no longer count.

use serde::{Deserialize, Serialize};

use crate::envelope::{self, Envelope};
use crate::{Claims, Error, PublicKey};

/// The most bytes accepted as a revocation list: room for about 160,000 UUIDs.
pub const MAX_REVOCATION_LIST_BYTES: usize = 8 * 1024 * 1024;

/// Signed ahead of a list's payload. No JSON starts this way, so lists and tokens cannot pass for each other.
const CONTEXT: &[u8] = b"keydesk-revocations-v1\n";

/// Everything that a vendor has revoked so far. Each list replaces the one before.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct RevocationList {
    /// The vendor that issued the list, for display. A list applies because of who signed it.
    pub iss: String,
    /// Starts at 1 and rises with each list.
    pub sequence: u64,
    /// When the list was signed, in Unix seconds.
    pub issued_at: i64,
    /// Revoked `license_id` claims: every token of these licenses.
    pub licenses: Vec<String>,
    /// Revoked `jti` claims: single tokens.
    pub tokens: Vec<String>,
}

impl RevocationList {
    pub(crate) fn open(input: &[u8], keys: &[PublicKey]) -> Result<Self, Error> {
        let list = Envelope::open(input, MAX_REVOCATION_LIST_BYTES)?;
        let message = signed_message(&list.payload);
        if !keys.iter().any(|key| key.signed(&message, &list.signature)) {
            return Err(Error::BadRevocations("it is not an intact list signed by a trusted key".into()));
        }
        envelope::json_object(&list.payload).map_err(Error::BadRevocations)
    }

    pub(crate) fn revokes(&self, claims: &Claims) -> bool {
        claims.license_id.as_ref().is_some_and(|id| self.licenses.contains(id))
            || claims.jti.as_ref().is_some_and(|id| self.tokens.contains(id))
    }
}

/// The bytes that a list's signature covers.
pub(crate) fn signed_message(payload: &[u8]) -> Vec<u8> {
    [CONTEXT, payload].concat()
}
