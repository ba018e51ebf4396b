//! The vendor's side: signs tokens and revocation lists.

use std::fmt;

use base64::Engine;
use base64::engine::general_purpose::{STANDARD, URL_SAFE_NO_PAD};
use ed25519_dalek::{Signature, Signer as _, SigningKey};
use serde::Serialize;

use crate::{Claims, PublicKey, RevocationList, revocation};

/// How a token's two parts are written. Keydesk's verifiers read both.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Encoding {
    /// Unpadded base64url, which survives URLs and file names.
    #[default]
    Base64Url,
    /// Padded standard base64, for deployed validators that decode nothing else.
    Base64,
}

impl Encoding {
    fn join(self, payload: &[u8], signature: &Signature) -> String {
        let engine = match self {
            Self::Base64Url => &URL_SAFE_NO_PAD,
            Self::Base64 => &STANDARD,
        };
        let mut text = engine.encode(payload);
        text.push('.');
        engine.encode_string(signature.to_bytes(), &mut text);
        text
    }
}

/// A private signing key. It is wiped from memory when dropped, and `Debug` shows only its id.
pub struct Signer(SigningKey);

impl Signer {
    /// Takes the 32-byte Ed25519 seed.
    pub fn from_seed(seed: &[u8; 32]) -> Self {
        Self(SigningKey::from_bytes(seed))
    }

    /// The key that products embed.
    pub fn public_key(&self) -> PublicKey {
        PublicKey(self.0.verifying_key())
    }

    /// Signs the claims exactly as given; set `kid` and `jti` first. The same claims always give the same
    /// token.
    ///
    /// Verifiers refuse a token longer than [`MAX_TOKEN_BYTES`](crate::MAX_TOKEN_BYTES).
    pub fn sign(&self, claims: &Claims, encoding: Encoding) -> String {
        let payload = to_json(claims);
        encoding.join(&payload, &self.0.sign(&payload))
    }

    /// Signs a revocation list.
    ///
    /// Verifiers refuse a list longer than [`MAX_REVOCATION_LIST_BYTES`](crate::MAX_REVOCATION_LIST_BYTES).
    pub fn sign_revocations(&self, list: &RevocationList) -> String {
        let payload = to_json(list);
        Encoding::Base64Url.join(&payload, &self.0.sign(&revocation::signed_message(&payload)))
    }
}

impl fmt::Debug for Signer {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Signer").field("kid", &self.public_key().kid()).finish_non_exhaustive()
    }
}

fn to_json(payload: &impl Serialize) -> Vec<u8> {
    serde_json::to_vec(payload).expect("strings, integers and string-keyed maps always serialize")
}
