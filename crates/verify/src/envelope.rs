//! The `payload.signature` wrapping that tokens and revocation lists share.

use ed25519_dalek::Signature;
use serde::de::DeserializeOwned;

use crate::{Error, text};

/// A decoded payload and its signature, not yet checked.
pub(crate) struct Envelope {
    pub(crate) payload: Vec<u8>,
    pub(crate) signature: Signature,
}

impl Envelope {
    pub(crate) fn open(input: &[u8], limit: usize) -> Result<Self, Error> {
        let tidied = text::tidy(&text::decode(input, limit)?);
        if tidied.is_empty() {
            return Err(Error::Empty);
        }
        let (payload, signature) = tidied
            .split_once('.')
            .filter(|(payload, signature)| !payload.is_empty() && !signature.contains('.'))
            .ok_or(Error::Malformed("it should be two parts joined by one dot"))?;
        let payload = text::from_base64(payload)
            .ok_or(Error::Malformed("the part before the dot has missing or stray characters"))?;
        let signature = text::from_base64(signature)
            .and_then(|bytes| Signature::from_slice(&bytes).ok())
            .ok_or(Error::Malformed("the part after the dot has missing or stray characters"))?;
        Ok(Self { payload, signature })
    }
}

/// Parses a JSON object, or says what is wrong with it.
pub(crate) fn json_object<T: DeserializeOwned>(json: &[u8]) -> Result<T, String> {
    // serde would also fill a struct from an array, which verifiers in other languages refuse.
    if !json.trim_ascii_start().starts_with(b"{") {
        return Err("it does not hold a JSON object".into());
    }
    serde_json::from_slice(json).map_err(|error| error.to_string())
}
