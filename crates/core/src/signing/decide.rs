//! Signing keys, and the record of what they signed.

use keydesk_verify::PublicKey;

use super::{
    command::SigningCommand,
    record::{KeyStage, OfflineKey, PublishedList, SigningKey},
};
use crate::{
    Code, Error, OfflineKeyId, Result, Time,
    command::Swap,
    newer::NewerFields,
    records::{Change, Record, Records},
};

pub(crate) fn changes(records: &Records, command: &SigningCommand) -> Result<Vec<Change>> {
    match command {
        SigningCommand::AddSigningKey { public, at } => add_key(records, public, *at),
        SigningCommand::UseSigningKey(swap) => use_key(records, swap),
        SigningCommand::MarkCompromised { kid } => mark_compromised(records, kid),
        SigningCommand::RecordOfflineKey(key) => record_offline_key(records, key),
        SigningCommand::RevokeOfflineKey { id, .. } => revoke_offline_key(records, *id),
        SigningCommand::RecordRevocationList(list) => Ok(record_list(records, list)),
    }
}

/// The first key signs at once. Any later one is staged, because products must ship it before it is used.
fn add_key(records: &Records, public: &str, at: Time) -> Result<Vec<Change>> {
    let public: PublicKey = public.parse()?;
    if records.signing_key(&public.kid()).is_ok() {
        return Ok(Vec::new());
    }
    let stage = if records.signing_keys.is_empty() { KeyStage::Active } else { KeyStage::Staged };
    let key = SigningKey {
        kid: public.kid(),
        public: public.to_hex(),
        stage,
        created_at: at,
        newer: NewerFields::default(),
    };
    Ok(vec![Change::created(Record::SigningKey(key))])
}

fn use_key(records: &Records, swap: &Swap<Option<String>>) -> Result<Vec<Change>> {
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

fn mark_compromised(records: &Records, kid: &str) -> Result<Vec<Change>> {
    Ok(staged(records.signing_key(kid)?, KeyStage::Compromised))
}

fn staged(key: &SigningKey, stage: KeyStage) -> Vec<Change> {
    Change::between(key, SigningKey { stage, ..key.clone() }, Record::SigningKey)
}

/// An offline key that was signed exists, so it is recorded even if its license was revoked in the meantime.
fn record_offline_key(records: &Records, offline_key: &OfflineKey) -> Result<Vec<Change>> {
    let license = records.license(offline_key.license)?;
    if records.offline_keys.contains_key(&offline_key.id) {
        return Ok(Vec::new());
    }
    let (mut served, named) = (license.clone(), &offline_key.claims.deployment_ids);
    served
        .offline_requests
        .retain(|wanted, _| !(wanted.is_empty() || named.is_empty() || named.contains(wanted)));
    Ok([
        vec![Change::created(Record::OfflineKey(offline_key.clone()))],
        Change::between(license, served, Record::License),
    ]
    .concat())
}

fn revoke_offline_key(records: &Records, id: OfflineKeyId) -> Result<Vec<Change>> {
    let missing =
        || Error::new(Code::NotFound, "No offline key has this id. List the license's offline keys.");
    let offline_key = records.offline_keys.get(&id).ok_or_else(missing)?;
    Ok(Change::between(offline_key, OfflineKey { revoked: true, ..offline_key.clone() }, Record::OfflineKey))
}

/// Like an offline key, a signed list exists. The highest sequence number is kept, so that the next list outranks them all.
fn record_list(records: &Records, list: &PublishedList) -> Vec<Change> {
    match records.revocation_list {
        None => vec![Change::created(Record::RevocationList(*list))],
        Some(last) if last.sequence <= list.sequence => Change::between(&last, *list, Record::RevocationList),
        Some(_) => Vec::new(),
    }
}
