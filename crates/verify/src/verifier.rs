//! Decides a token's state.

use std::sync::Arc;
use std::time::{SystemTime, UNIX_EPOCH};

use crate::clock::Clock;
use crate::envelope::{self, Envelope};
use crate::{Claims, Entitlements, Error, License, MAX_TOKEN_BYTES, PublicKey, RevocationList, State};

/// Checks tokens against the vendor's public keys and what is known about this installation.
#[derive(Clone, Debug)]
pub struct Verifier {
    keys: Vec<PublicKey>,
    deployment: Option<String>,
    fallback: Arc<Entitlements>,
    clock: Clock,
    revocations: RevocationList,
    revocations_seen: u64,
}

impl Verifier {
    /// Trusts every key given. Ship the next key before the vendor signs with it, and keep retired ones.
    pub fn new(keys: impl IntoIterator<Item = PublicKey>) -> Self {
        Self {
            keys: keys.into_iter().collect(),
            deployment: None,
            fallback: Arc::default(),
            clock: Clock::default(),
            revocations: RevocationList::default(),
            revocations_seen: 0,
        }
    }

    /// Names this installation. Without it, every token bound to a deployment is [`State::WrongDeployment`].
    ///
    /// Surrounding white space is dropped, as in [`Request::new`](crate::Request::new), since ids often come
    /// from files.
    #[must_use]
    pub fn deployment(mut self, id: impl Into<String>) -> Self {
        self.deployment = Some(id.into().trim().to_owned());
        self
    }

    /// Sets what the product allows without a working key.
    #[must_use]
    pub fn fallback(mut self, entitlements: Entitlements) -> Self {
        self.fallback = Arc::new(entitlements);
        self
    }

    /// Passes back the stored [`License::latest_seen`]. A clock behind it gives [`State::ClockError`].
    #[must_use]
    pub fn latest_seen(mut self, time: i64) -> Self {
        self.clock.latest_seen = Some(time);
        self
    }

    /// Passes back the stored [`License::latest_issue_seen`].
    ///
    /// A token issued after it restarts the rollback check from the present. That is how a customer recovers
    /// from a clock that was once far in the future: they correct it and install a newly issued key.
    #[must_use]
    pub fn latest_issue_seen(mut self, iat: i64) -> Self {
        self.clock.latest_issue_seen = Some(iat);
        self
    }

    /// Lets the clock be this many seconds behind [`latest_seen`](Self::latest_seen), for NTP corrections.
    /// The default is none. Expiry is still judged by the later of the two times.
    #[must_use]
    pub fn clock_tolerance(mut self, seconds: u32) -> Self {
        self.clock.tolerance = seconds;
        self
    }

    /// Passes back the stored sequence number of the last list loaded, or 0 if there has been none.
    ///
    /// Older lists are then refused, and tokens are [`State::Invalid`] until that list or a later one is
    /// loaded. Otherwise deleting the list would undo every revocation.
    #[must_use]
    pub fn revocations_seen(mut self, sequence: u64) -> Self {
        self.revocations_seen = self.revocations_seen.max(sequence);
        self
    }

    /// Verifies a signed revocation list and puts it in force. Store its `sequence` for
    /// [`revocations_seen`](Self::revocations_seen). On an error, the list already loaded stays in force.
    pub fn load_revocations(&mut self, list: impl AsRef<[u8]>) -> Result<&RevocationList, Error> {
        let list = RevocationList::open(list.as_ref(), &self.keys)?;
        if list.sequence < self.revocations_seen {
            return Err(Error::OldRevocations { offered: list.sequence, seen: self.revocations_seen });
        }
        self.revocations_seen = list.sequence;
        self.revocations = list;
        Ok(&self.revocations)
    }

    /// Checks a token by the system clock. Any input gives an answer; pass nothing when no key is installed.
    pub fn verify(&self, token: impl AsRef<[u8]>) -> License {
        let since_epoch = SystemTime::now().duration_since(UNIX_EPOCH).unwrap_or_default();
        self.verify_at(token, since_epoch.as_secs().try_into().unwrap_or(i64::MAX))
    }

    /// Checks a token as of `now`, in Unix seconds.
    pub fn verify_at(&self, token: impl AsRef<[u8]>, now: i64) -> License {
        let (signed, verdict) = match self.authenticate(token.as_ref()) {
            Ok((claims, signer)) => {
                let verdict = self.judge(&claims, now);
                (Some((claims, signer.clone())), verdict)
            }
            Err(error) => (None, Err(error)),
        };
        let (state, clock) = verdict.as_ref().copied().unwrap_or((State::Invalid, self.clock));
        License { state, signed, error: verdict.err(), clock, fallback: Arc::clone(&self.fallback) }
    }

    /// Every key is tried, rather than the one `kid` names, so that no unsigned JSON is ever parsed.
    fn authenticate(&self, token: &[u8]) -> Result<(Claims, &PublicKey), Error> {
        let Envelope { payload, signature } = Envelope::open(token, MAX_TOKEN_BYTES)?;
        let signer =
            self.keys.iter().find(|key| key.signed(&payload, &signature)).ok_or(Error::BadSignature)?;
        Ok((envelope::json_object(&payload).map_err(Error::BadClaims)?, signer))
    }

    /// Returns the state, and what to remember about the clock. Problems that time cannot cure are reported
    /// first.
    fn judge(&self, claims: &Claims, now: i64) -> Result<(State, Clock), Error> {
        if self.revocations.sequence < self.revocations_seen {
            return Err(Error::MissingRevocations { seen: self.revocations_seen });
        }
        if self.revocations.revokes(claims) {
            return Ok((State::Revoked, self.clock));
        }
        if !self.is_deployment_of(claims) {
            return Ok((State::WrongDeployment, self.clock));
        }
        let Some(time) = self.clock.believe(now, claims.iat) else {
            return Ok((State::ClockError, self.clock));
        };
        let state = if time <= claims.exp {
            State::Valid
        } else if time <= claims.grace_ends() {
            State::Grace
        } else {
            State::Expired
        };
        Ok((state, self.clock.advanced(time, claims.iat)))
    }

    fn is_deployment_of(&self, claims: &Claims) -> bool {
        claims.deployment_ids.is_empty()
            || self.deployment.as_ref().is_some_and(|id| claims.deployment_ids.contains(id))
    }
}
