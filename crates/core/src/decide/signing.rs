//! Signing keys, and the record of what they signed.

use keydesk_verify::PublicKey;

use super::updated;
use crate::{
    Change, Code, Error, IssuedToken, KeyStage, PublishedList, Record, Records, Result, SigningKey, Swap,
    Time, TokenId,
};

/// The first key signs at once. Any later one is staged, because products must ship it before it is used.
pub(super) fn add_key(records: &Records, public: &str, at: Time) -> Result<Vec<Change>> {
    let public: PublicKey = public.parse()?;
    if records.signing_key(&public.kid()).is_ok() {
        return Ok(Vec::new());
    }
    let stage = if records.signing_keys.is_empty() { KeyStage::Active } else { KeyStage::Staged };
    let key = SigningKey { kid: public.kid(), public: public.to_hex(), stage, created_at: at };
    Ok(vec![Change::created(Record::SigningKey(key))])
}

pub(super) fn use_key(records: &Records, swap: &Swap<Option<String>>) -> Result<Vec<Change>> {
    let next = records.signing_key(swap.to.as_deref().unwrap_or_default())?;
    if next.stage == KeyStage::Compromised {
        return Err(Error::not_allowed(
            "This key is marked as compromised and can never sign again. Create a new one.",
        ));
    }
    let active = records.active_key().ok();
    if let Some(active) = active {
        swap.apply("active_signing_key", &mut Some(active.kid.clone()))?;
    }
    let retired =
        active.filter(|active| active.kid != next.kid).map(|active| staged(active, KeyStage::Retired));
    Ok(retired.into_iter().flatten().chain(staged(next, KeyStage::Active)).collect())
}

pub(super) fn mark_compromised(records: &Records, kid: &str) -> Result<Vec<Change>> {
    Ok(staged(records.signing_key(kid)?, KeyStage::Compromised))
}

fn staged(key: &SigningKey, stage: KeyStage) -> Vec<Change> {
    updated(key, SigningKey { stage, ..key.clone() }, Record::SigningKey)
}

/// A token that was signed exists, so it is recorded even if its license was revoked in the meantime.
pub(super) fn record_token(records: &Records, token: &IssuedToken) -> Result<Vec<Change>> {
    records.license(token.license)?;
    if records.tokens.contains_key(&token.id) {
        return Ok(Vec::new());
    }
    Ok(vec![Change::created(Record::Token(token.clone()))])
}

pub(super) fn revoke_token(records: &Records, id: TokenId) -> Result<Vec<Change>> {
    let missing =
        || Error::new(Code::NotFound, "No offline key has this id. List the license's offline keys.");
    let token = records.tokens.get(&id).ok_or_else(missing)?;
    Ok(updated(token, IssuedToken { revoked: true, ..token.clone() }, Record::Token))
}

/// Like a token, a signed list exists. The highest sequence number is kept, so that the next list outranks them all.
pub(super) fn record_list(records: &Records, list: &PublishedList) -> Vec<Change> {
    match records.revocation_list {
        None => vec![Change::created(Record::RevocationList(*list))],
        Some(last) if last.sequence <= list.sequence => updated(&last, *list, Record::RevocationList),
        Some(_) => Vec::new(),
    }
}
