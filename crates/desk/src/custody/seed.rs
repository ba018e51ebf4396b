//! A private signing key.

use base64::{
    Engine,
    alphabet::STANDARD,
    engine::{DecodePaddingMode, GeneralPurpose, GeneralPurposeConfig},
};
use ed25519_dalek::{SigningKey, pkcs8::DecodePrivateKey};
use keydesk_core::{Code, Error, Result, Source, text};
use keydesk_store::OsSource;
use keydesk_verify::{PublicKey, Signer};
use secrecy::SecretString;
use zeroize::Zeroizing;

use crate::files;

const BASE64: GeneralPurpose = GeneralPurpose::new(
    &STANDARD,
    GeneralPurposeConfig::new().with_decode_padding_mode(DecodePaddingMode::Indifferent),
);

/// Wiped when dropped, and without `Debug`.
pub(crate) struct Seed(Zeroizing<[u8; 32]>);

impl Seed {
    pub fn random() -> Result<Self> {
        Ok(Self(Zeroizing::new(OsSource.random()?)))
    }

    /// A 32-byte seed in hex or base64, libsodium's 64-byte secret key in either, or PKCS#8 in PEM or DER.
    pub fn parse(file: &[u8]) -> Result<Self> {
        if let Ok(key) = SigningKey::from_pkcs8_der(file) {
            return Ok(Self(Zeroizing::new(key.to_bytes())));
        }
        let text = Zeroizing::new(
            text::without_invisibles(&files::encoding_of(file, true).decode(file).0).into_owned(),
        );
        let body = match text.split_once("-----BEGIN ").and_then(|(_, rest)| rest.split_once("-----")) {
            None => text.as_str(),
            Some(("PRIVATE KEY", rest)) => rest.split("-----END").next().unwrap_or_default(),
            Some(("PUBLIC KEY", _)) => {
                return Err(refused("This is a public key. Import the private key that belongs to it."));
            }
            Some(("ENCRYPTED PRIVATE KEY", _)) => {
                return Err(refused("This key is encrypted. Decrypt it first, with `openssl pkey`."));
            }
            Some(_) => {
                return Err(refused(
                    "This PEM file is not PKCS#8. Its first line must say BEGIN PRIVATE KEY.",
                ));
            }
        };
        let compact: Zeroizing<String> = Zeroizing::new(
            body.chars().filter(|c| !c.is_whitespace() && !"\"'\u{1a}".contains(*c)).collect(),
        );
        let bytes = hex::decode(compact.strip_prefix("0x").unwrap_or(&compact));
        let bytes = bytes.ok().or_else(|| BASE64.decode(compact.replace('-', "+").replace('_', "/")).ok());
        let bytes = Zeroizing::new(bytes.unwrap_or_default());
        let key = SigningKey::try_from(bytes.as_slice())
            .ok()
            .or_else(|| SigningKey::from_keypair_bytes(bytes.as_slice().try_into().ok()?).ok())
            .or_else(|| SigningKey::from_pkcs8_der(&bytes).ok());
        let unknown = "This is not an Ed25519 private key. Give its 32-byte seed in hex or base64, or a PKCS#8 PEM file.";
        Ok(Self(Zeroizing::new(key.ok_or_else(|| refused(unknown))?.to_bytes())))
    }

    pub fn signer(&self) -> Signer {
        Signer::from_seed(&self.0)
    }

    pub fn public_key(&self) -> PublicKey {
        self.signer().public_key()
    }

    pub fn to_hex(&self) -> SecretString {
        hex::encode(*self.0).into()
    }
}

/// The input is a secret, so no message quotes it.
fn refused(message: &str) -> Error {
    Error::new(Code::InvalidFile, message)
}
