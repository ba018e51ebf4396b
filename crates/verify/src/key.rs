//! The public half of a signing key, and its text forms.

use std::fmt;
use std::str::FromStr;

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use ed25519_dalek::{Signature, VerifyingKey};
use sha2::{Digest, Sha256};

use crate::{Error, text};

const PEM_BEGIN: &str = "-----BEGIN PUBLIC KEY-----";
const PEM_END: &str = "-----END PUBLIC KEY-----";

/// An Ed25519 SubjectPublicKeyInfo is always these bytes and then the key, so no DER parser is needed.
const SPKI_PREFIX: &[u8] = &[0x30, 0x2A, 0x30, 0x05, 0x06, 0x03, 0x2B, 0x65, 0x70, 0x03, 0x21, 0x00];

/// An Ed25519 public key. Parse one from hex, base64 of either alphabet, or SPKI PEM.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct PublicKey(pub(crate) VerifyingKey);

impl PublicKey {
    /// Takes the raw key. Refuses bytes that are not a curve point, and keys that anyone could sign for.
    pub fn from_bytes(bytes: &[u8; 32]) -> Result<Self, Error> {
        let key = VerifyingKey::from_bytes(bytes).map_err(|_| Error::BadPublicKey)?;
        if key.is_weak() { Err(Error::WeakPublicKey) } else { Ok(Self(key)) }
    }

    /// The key's id: the first 16 hex digits of the SHA-256 of its 32 bytes.
    pub fn kid(&self) -> String {
        hex::encode(&Sha256::digest(self.0.as_bytes())[..8])
    }

    /// The key as 64 lower-case hex digits.
    pub fn to_hex(&self) -> String {
        hex::encode(self.0.as_bytes())
    }

    /// The key in padded standard base64.
    pub fn to_base64(&self) -> String {
        STANDARD.encode(self.0.as_bytes())
    }

    /// The key as the PEM block that OpenSSL reads and writes.
    pub fn to_pem(&self) -> String {
        let body = STANDARD.encode([SPKI_PREFIX, self.0.as_bytes()].concat());
        format!("{PEM_BEGIN}\n{body}\n{PEM_END}\n")
    }

    /// Strict verification gives each signature exactly one accepted form.
    pub(crate) fn signed(&self, message: &[u8], signature: &Signature) -> bool {
        self.0.verify_strict(message, signature).is_ok()
    }
}

impl FromStr for PublicKey {
    type Err = Error;

    fn from_str(input: &str) -> Result<Self, Error> {
        let bytes = match input.split_once(PEM_BEGIN) {
            Some((_, block)) => from_pem(block),
            None => from_hex_or_base64(&text::tidy(input)),
        };
        let bytes = bytes.and_then(|bytes| bytes.try_into().ok()).ok_or(Error::BadPublicKey)?;
        Self::from_bytes(&bytes)
    }
}

fn from_pem(block: &str) -> Option<Vec<u8>> {
    let (body, _) = block.split_once(PEM_END)?;
    text::from_base64(&text::tidy(body))?.strip_prefix(SPKI_PREFIX).map(<[u8]>::to_vec)
}

/// The two cannot be confused: a key is 64 characters of hex but 43 of base64.
fn from_hex_or_base64(tidied: &str) -> Option<Vec<u8>> {
    hex::decode(tidied).ok().or_else(|| text::from_base64(tidied))
}

impl fmt::Debug for PublicKey {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_tuple("PublicKey").field(&self.to_hex()).finish()
    }
}
