//! The result of verifying a token, and the feature gates.

use std::sync::Arc;

use crate::claims::DAY;
use crate::clock::Clock;
use crate::{Claims, Entitlements, Error, PublicKey, State, UNLIMITED};

/// What a token allowed at the moment it was verified. A long-running product should verify again from time
/// to time.
///
/// While the state [grants access](State::grants_access), the gates answer from the token. They answer from
/// the [fallback](crate::Verifier::fallback) in every other state, and for any name that the token does not
/// mention, so a key issued before a free feature existed does not take that feature away.
#[derive(Clone, Debug)]
#[must_use]
pub struct License {
    pub(crate) state: State,
    pub(crate) signed: Option<(Claims, PublicKey)>,
    pub(crate) error: Option<Error>,
    pub(crate) clock: Clock,
    pub(crate) fallback: Arc<Entitlements>,
}

impl License {
    /// Where the license stands.
    pub fn state(&self) -> State {
        self.state
    }

    /// The token's claims, if a trusted key signed them. They are there for an expired or revoked token too,
    /// so use them for display, and the gates for decisions.
    pub fn claims(&self) -> Option<&Claims> {
        self.signed.as_ref().map(|(claims, _)| claims)
    }

    /// The trusted key that signed the claims.
    pub fn signer(&self) -> Option<&PublicKey> {
        self.signed.as_ref().map(|(_, signer)| signer)
    }

    /// Why the state is [`State::Invalid`]; `None` in every other state.
    pub fn error(&self) -> Option<&Error> {
        self.error.as_ref()
    }

    /// The tier in force.
    pub fn tier(&self) -> &str {
        self.granted().map_or(&self.fallback.tier, |claims| &claims.tier)
    }

    /// Whether a feature is on.
    pub fn has_feature(&self, name: &str) -> bool {
        let licensed = self.granted().and_then(|claims| claims.features.get(name));
        licensed.or_else(|| self.fallback.features.get(name)) == Some(&true)
    }

    /// Whether a product may be used.
    pub fn has_product(&self, name: &str) -> bool {
        let licensed = self.granted().into_iter().flat_map(|claims| &claims.products);
        licensed.chain(&self.fallback.products).any(|product| product == name)
    }

    /// A limit's value, which may be [`UNLIMITED`]; `None` if neither the token nor the fallback sets it.
    pub fn limit(&self, name: &str) -> Option<i64> {
        let licensed = self.granted().and_then(|claims| claims.limits.get(name));
        licensed.or_else(|| self.fallback.limits.get(name)).copied()
    }

    /// Whether having `count` in total is allowed: before adding one, pass the current count plus one.
    /// A limit that is not set gives `false`, so a misspelt name cannot unlock anything.
    pub fn within_limit(&self, name: &str, count: u64) -> bool {
        self.limit(name).is_some_and(|limit| limit == UNLIMITED || i128::from(count) <= i128::from(limit))
    }

    /// Whether the license grants access and includes a release published at this time.
    pub fn covers_release(&self, published_at: i64) -> bool {
        self.granted().is_some_and(|claims| claims.updates_until.is_none_or(|until| published_at <= until))
    }

    /// The time to store and pass to [`Verifier::latest_seen`](crate::Verifier::latest_seen) next time; 0 if
    /// there is none yet. It moves only in the valid, grace and expired states.
    pub fn latest_seen(&self) -> i64 {
        self.clock.latest_seen.unwrap_or(0)
    }

    /// The `iat` to store and pass to [`Verifier::latest_issue_seen`](crate::Verifier::latest_issue_seen)
    /// next time; 0 if there is none yet.
    pub fn latest_issue_seen(&self) -> i64 {
        self.clock.latest_issue_seen.unwrap_or(0)
    }

    /// The state, and what to do about it, in English for the product's user.
    pub fn message(&self) -> String {
        let fixed = match self.state {
            State::Valid => "The license is valid.",
            State::Grace => {
                return format!(
                    "The license has expired and stops working within {}. Renew it now.",
                    self.grace_left()
                );
            }
            State::Expired => "The license has expired. Renew it and install the new license key.",
            State::Invalid => return self.error.as_ref().map(Error::to_string).unwrap_or_default(),
            State::WrongDeployment => {
                "The license key is for another installation. Ask the vendor for a key for this one."
            }
            State::Revoked => "The license key has been revoked. Contact the vendor.",
            State::ClockError => {
                "This computer's clock appears to be behind. Correct the date and time; \
                 if they are right, ask the vendor for a newly issued license key."
            }
        };
        fixed.to_owned()
    }

    fn grace_left(&self) -> String {
        let seconds =
            self.claims().map_or(0, |claims| claims.grace_ends().saturating_sub(self.latest_seen()));
        match seconds / DAY + 1 {
            1 => "a day".to_owned(),
            days => format!("{days} days"),
        }
    }

    fn granted(&self) -> Option<&Claims> {
        self.claims().filter(|_| self.state.grants_access())
    }
}
