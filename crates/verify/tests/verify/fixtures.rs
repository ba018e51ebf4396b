//! One vendor, one customer and one year's license.

use base64::Engine;
use base64::engine::general_purpose::URL_SAFE_NO_PAD;
use keydesk_verify::{Claims, Encoding, Entitlements, Error, Signer, Verifier};

pub const DAY: i64 = 86_400;
pub const ISSUED: i64 = 1_767_225_600;
pub const NOW: i64 = ISSUED + 30 * DAY;
pub const EXPIRES: i64 = ISSUED + 365 * DAY;
pub const SEED: [u8; 32] = [1; 32];

pub fn signer() -> Signer {
    Signer::from_seed(&SEED)
}

pub fn stranger() -> Signer {
    Signer::from_seed(&[2; 32])
}

pub fn claims() -> Claims {
    let mut claims = Claims::default();
    claims.iss = "vendor".into();
    claims.sub = "org-1".into();
    claims.iat = ISSUED;
    claims.exp = EXPIRES;
    claims.tier = "team".into();
    claims.features = [("sso".into(), true), ("ads".into(), false)].into();
    claims.limits = [("users".into(), 50), ("repos".into(), -1)].into();
    claims.deployment_ids = vec!["plant-7".into(), "plant-8".into()];
    claims.products = vec!["crm".into()];
    claims.license_id = Some("license-1".into());
    // The runs of ? and ~ put the characters in which the two alphabets differ into every token.
    claims.org_name = Some("Müller 株式会社 ???~~~".into());
    claims.jti = Some("token-1".into());
    claims.kid = Some(signer().public_key().kid());
    claims
}

pub fn token() -> String {
    token_with(|_| {})
}

pub fn token_with(change: impl FnOnce(&mut Claims)) -> String {
    let mut claims = claims();
    change(&mut claims);
    signer().sign(&claims, Encoding::Base64Url)
}

pub fn verifier() -> Verifier {
    let community = Entitlements::new("community")
        .with_feature("ads")
        .with_feature("reports")
        .with_limit("users", 5)
        .with_limit("boards", 3)
        .with_product("base");
    Verifier::new([signer().public_key()]).deployment("plant-7").fallback(community)
}

/// The code of the error that makes `input` invalid.
pub fn refusal(input: impl AsRef<[u8]>) -> Option<&'static str> {
    verifier().verify_at(input, NOW).error().map(Error::code)
}

/// A token's payload and signature.
pub fn split(token: &str) -> (Vec<u8>, Vec<u8>) {
    let (payload, signature) = token.split_once('.').unwrap();
    (URL_SAFE_NO_PAD.decode(payload).unwrap(), URL_SAFE_NO_PAD.decode(signature).unwrap())
}

pub fn join(payload: &[u8], signature: &[u8]) -> String {
    format!("{}.{}", URL_SAFE_NO_PAD.encode(payload), URL_SAFE_NO_PAD.encode(signature))
}

/// The text as UTF-8, UTF-16 LE and UTF-16 BE, each with and without a byte-order mark.
pub fn file_encodings(text: &str) -> Vec<Vec<u8>> {
    [text.to_owned(), format!("\u{FEFF}{text}")]
        .into_iter()
        .flat_map(|text| {
            let little = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
            let big = text.encode_utf16().flat_map(u16::to_be_bytes).collect();
            [text.into_bytes(), little, big]
        })
        .collect()
}
