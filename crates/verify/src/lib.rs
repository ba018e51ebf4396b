#![doc = include_str!("../README.md")]
#![deny(missing_docs)]

mod claims;
mod clock;
mod entitlements;
mod envelope;
mod error;
mod key;
mod license;
mod request;
mod revocation;
#[cfg(feature = "sign")]
mod sign;
mod state;
mod text;
mod verifier;

pub use claims::{Claims, LIFETIME, MAX_TOKEN_BYTES, unverified_claims};
pub use entitlements::{Entitlements, UNLIMITED};
pub use error::Error;
pub use key::PublicKey;
pub use license::License;
pub use request::{MAX_REQUEST_BYTES, Request};
pub use revocation::{MAX_REVOCATION_LIST_BYTES, RevocationList};
#[cfg(feature = "sign")]
pub use sign::{Encoding, Signer};
pub use state::State;
pub use verifier::Verifier;
