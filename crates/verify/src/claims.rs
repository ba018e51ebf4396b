//! What a token says.

use std::collections::BTreeMap;

use serde::{Deserialize, Deserializer, Serialize};

use crate::Error;
use crate::envelope::{self, Envelope};

/// The `exp` of a license that never ends: 1 January 2999.
///
/// It is not `i64::MAX` because some validators add the grace period with date types that stop at the year
/// 9999.
pub const LIFETIME: i64 = 32_472_144_000;

/// The most bytes accepted as a token, counted before any clean-up.
pub const MAX_TOKEN_BYTES: usize = 64 * 1024;

pub(crate) const DAY: i64 = 86_400;

/// The payload of a token. Times are Unix seconds. Claims that this version does not know are ignored.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Claims {
    /// The vendor that issued the token.
    pub iss: String,
    /// The customer's organisation id, or else the customer's id.
    pub sub: String,
    /// When the token was signed.
    pub iat: i64,
    /// The last second of the paid term, or [`LIFETIME`].
    pub exp: i64,
    /// The tier's key.
    pub tier: String,
    /// Feature switches, add-ons included.
    pub features: BTreeMap<String, bool>,
    /// Numeric limits, add-ons included; -1 is unlimited.
    #[serde(deserialize_with = "limits_with_nulls")]
    pub limits: BTreeMap<String, i64>,
    /// The installations that may use the token. Empty means any.
    #[serde(default, deserialize_with = "list_or_null", skip_serializing_if = "Vec::is_empty")]
    pub deployment_ids: Vec<String>,
    /// Days of full access after `exp`. It is 14 by default, and in a token that does not say.
    #[serde(default = "default_grace_days", deserialize_with = "grace_days_or_null")]
    pub grace_days: u32,
    /// The products that the license covers.
    #[serde(default, deserialize_with = "list_or_null", skip_serializing_if = "Vec::is_empty")]
    pub products: Vec<String>,
    /// The license's id, which a revocation list can name. Never the license key.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub license_id: Option<String>,
    /// The customer's name, for display.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub org_name: Option<String>,
    /// This token's id, which a revocation list can name.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub jti: Option<String>,
    /// The signing key's [id](crate::PublicKey::kid). It is a label: only the signature shows who signed.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub kid: Option<String>,
    /// Releases published after this time are not covered.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub updates_until: Option<i64>,
}

impl Claims {
    /// The last second of the grace period.
    pub fn grace_ends(&self) -> i64 {
        self.exp.saturating_add(i64::from(self.grace_days) * DAY)
    }
}

impl Default for Claims {
    fn default() -> Self {
        Self {
            iss: String::new(),
            sub: String::new(),
            iat: 0,
            exp: 0,
            tier: String::new(),
            features: BTreeMap::new(),
            limits: BTreeMap::new(),
            deployment_ids: Vec::new(),
            grace_days: default_grace_days(),
            products: Vec::new(),
            license_id: None,
            org_name: None,
            jti: None,
            kid: None,
            updates_until: None,
        }
    }
}

/// Reads a token's claims **without checking its signature**, for showing a token from an unknown signer.
///
/// Anyone can write these claims, so never grant anything on them: use [`Verifier`](crate::Verifier).
pub fn unverified_claims(token: impl AsRef<[u8]>) -> Result<Claims, Error> {
    let token = Envelope::open(token.as_ref(), MAX_TOKEN_BYTES)?;
    envelope::json_object(&token.payload).map_err(Error::BadClaims)
}

fn default_grace_days() -> u32 {
    14
}

// Other issuers write `null` for an optional claim that has no value.
fn list_or_null<'de, D: Deserializer<'de>>(value: D) -> Result<Vec<String>, D::Error> {
    Option::deserialize(value).map(Option::unwrap_or_default)
}

fn grace_days_or_null<'de, D: Deserializer<'de>>(value: D) -> Result<u32, D::Error> {
    Ok(Option::deserialize(value)?.unwrap_or_else(default_grace_days))
}

// And for a limit that has no ceiling.
fn limits_with_nulls<'de, D: Deserializer<'de>>(value: D) -> Result<BTreeMap<String, i64>, D::Error> {
    let limits = BTreeMap::<String, Option<i64>>::deserialize(value)?;
    Ok(limits.into_iter().map(|(name, limit)| (name, limit.unwrap_or(crate::UNLIMITED))).collect())
}
