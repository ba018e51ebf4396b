//! The `Stripe-Signature` header.

use hmac::{Hmac, KeyInit, Mac};
use keydesk_core::{Error, Result, Time};
use sha2::Sha256;

/// As in Stripe's own libraries, which also take a time that lies ahead.
const TOLERANCE_SECONDS: i64 = 300;

/// While a secret is being replaced there are several signatures, and one match is enough.
pub(crate) fn verify(header: Option<&str>, body: &[u8], secrets: &[String], now: Time) -> Result<()> {
    if secrets.is_empty() {
        return Err(Error::invalid(
            "The server has no Stripe signing secret. An admin enters it in Settings, under Stripe.",
        ));
    }
    let header = header.ok_or_else(|| Error::invalid("The request has no Stripe-Signature header."))?;
    let entries = |name: &'static str| header.split(',').filter_map(move |entry| entry.strip_prefix(name));
    let signed_at: i64 = entries("t=").next().and_then(|time| time.parse().ok()).ok_or_else(|| {
        Error::invalid("The Stripe-Signature header has no time. It should read t=SECONDS,v1=SIGNATURE.")
    })?;
    let is_signed_with = |secret: &String| {
        let Ok(mac) = Hmac::<Sha256>::new_from_slice(secret.as_bytes()) else { return false };
        let mac = mac.chain_update(format!("{signed_at}.")).chain_update(body);
        let signatures = entries("v1=").filter(|hex| !hex.contains(|c: char| c.is_ascii_uppercase()));
        signatures
            .filter_map(|text| hex::decode(text).ok())
            .any(|signature| mac.clone().verify_slice(&signature).is_ok())
    };
    if !secrets.iter().any(is_signed_with) {
        return Err(Error::invalid(
            "The signature does not match the signing secret. Each endpoint has its own, and test mode another than live mode.",
        ));
    }
    if signed_at < now.timestamp() - TOLERANCE_SECONDS {
        return Err(Error::invalid(
            "The signature is over five minutes old. If Stripe has just sent it, check the server's clock.",
        ));
    }
    Ok(())
}
