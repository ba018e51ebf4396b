//! Making new license keys.

use chrono::NaiveDate;
use hmac::{Hmac, KeyInit, Mac};
use sha2::Sha256;

use super::record::{KeyFormat, Settings};
use crate::{Error, LicenseKey, Result, Source, catalog::KeyType};

/// No 0, O, 1, I or L, which people confuse when they read a key aloud.
const ALPHABET: &[u8; 31] = b"ABCDEFGHJKMNPQRSTUVWXYZ23456789";

const RANDOM_LENGTH: usize = 9;

const CHECKSUM_BYTES: usize = 4;

impl Settings {
    pub fn new_key(
        &self,
        key_type: KeyType,
        today: NaiveDate,
        source: &mut dyn Source,
    ) -> Result<LicenseKey> {
        match self.key_format {
            KeyFormat::Dlid => hex::encode(&source.random()?[..16]).parse(),
            KeyFormat::Structured => {
                let prefix = self.key_prefix.as_deref().unwrap_or_default();
                let developer = self.short_hash(self.vendor_id.as_deref().unwrap_or(&self.issuer))?;
                let body = format!(
                    "{prefix}-{key_type}-{developer}-{}-{}",
                    today.format("%Y%m%d"),
                    random_word(source)?
                );
                format!("{body}-{}", self.short_hash(&body)?).parse()
            }
        }
    }

    /// Whether a key of this vendor's structured form carries the right checksum; `None` for any other key.
    pub fn checksum_holds(&self, key: &str) -> Option<bool> {
        let key: LicenseKey = key.parse().ok()?;
        let (body, checksum) = key.reveal().rsplit_once('-')?;
        let parts = Vec::from_iter(body.split('-'));
        if parts.len() != 5 || !parts[0].eq_ignore_ascii_case(self.key_prefix.as_deref()?) {
            return None;
        }
        let sum = hex::decode(checksum).unwrap_or_default();
        // Other issuers' keys have lower-case letters, and ours may have been typed in them.
        let macs = [self.mac(body).ok()?, self.mac(&body.to_uppercase()).ok()?];
        // verify_truncated_left compares in constant time.
        Some(
            sum.len() == CHECKSUM_BYTES
                && macs.into_iter().any(|mac| mac.verify_truncated_left(&sum).is_ok()),
        )
    }

    fn short_hash(&self, text: &str) -> Result<String> {
        Ok(hex::encode_upper(&self.mac(text)?.finalize().into_bytes()[..CHECKSUM_BYTES]))
    }

    fn mac(&self, text: &str) -> Result<Hmac<Sha256>> {
        let mac = self
            .key_secret
            .as_ref()
            .and_then(|secret| Hmac::<Sha256>::new_from_slice(secret.as_bytes()).ok());
        let missing =
            || Error::not_allowed("This desk has no key secret. Ask an admin to check the key format.");
        Ok(mac.ok_or_else(missing)?.chain_update(text))
    }
}

fn random_word(source: &mut dyn Source) -> Result<String> {
    // Bytes past the last whole run of the alphabet are dropped, or its first letters would come up more often.
    let fair = 256 / ALPHABET.len() * ALPHABET.len();
    let mut word = String::new();
    while word.len() < RANDOM_LENGTH {
        let picks = source.random()?.into_iter().map(usize::from).filter(|byte| *byte < fair);
        word.extend(
            picks.map(|byte| char::from(ALPHABET[byte % ALPHABET.len()])).take(RANDOM_LENGTH - word.len()),
        );
    }
    Ok(word)
}
