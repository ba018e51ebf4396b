//! The record of every offline key that was signed, and the queue of those to sign again.

use std::collections::HashSet;

use keydesk_core::{
    Code, Error, LicenseId, OfflineKeyId, Result, Time,
    access::Permission,
    command::Command,
    records::{RecordQuery, Records},
    signing::{
        EarlyAddOns, Freshness, OfflineKey, OfflineOptions, SigningCommand, current_offline_keys, freshness,
    },
};
use serde::{Deserialize, Serialize};
use specta::Type;

use super::claims::ClaimsView;
use crate::workspace::Workspace;

#[derive(Debug, Clone, Serialize, Deserialize, Type)]
pub struct SignJob {
    /// A key or an id.
    pub license: String,
    pub options: OfflineOptions,
}

#[derive(Debug, Clone, Serialize, Type)]
pub struct OfflineKeyView {
    pub id: OfflineKeyId,
    pub license: LicenseId,
    pub customer: String,
    pub masked_key: String,
    pub issued_by: String,
    pub claims: ClaimsView,
    pub early_add_ons: EarlyAddOns,
    pub freshness: Freshness,
    pub file_name: String,
}

impl OfflineKeyView {
    /// Signs its license again for the same deployments.
    fn renewal(&self) -> SignJob {
        let deployments = self.claims.deployments.clone();
        let options =
            OfflineOptions { deployments, early_add_ons: self.early_add_ons, ..OfflineOptions::default() };
        SignJob { license: self.license.to_string(), options }
    }
}

impl Workspace {
    /// Every offline key, or one license's; newest first.
    pub async fn offline_keys(&self, license: Option<&str>) -> Result<Vec<OfflineKeyView>> {
        let mut session = self.read().await?;
        match license {
            Some(name) => {
                let id = session.license_named(name).await?.id;
                session.load(RecordQuery { offline_keys_of: [id].into(), ..RecordQuery::default() }).await?;
            }
            None => session.records = session.tx.load_offline_keys().await?,
        }
        views(&session.records, session.now)
    }

    /// The keys whose license has changed since they were signed.
    pub async fn signing_queue(&self) -> Result<Vec<OfflineKeyView>> {
        let mut all = self.offline_keys(None).await?;
        all.retain(|token| matches!(token.freshness, Freshness::Stale { .. }));
        Ok(all)
    }

    /// What to sign for `licenses`: each one's current keys again, for the same deployments, or else a first key.
    /// With no license named, the whole signing queue.
    pub async fn signing_jobs(&self, licenses: &[String]) -> Result<Vec<SignJob>> {
        if licenses.is_empty() {
            return Ok(self.signing_queue().await?.iter().map(OfflineKeyView::renewal).collect());
        }
        let mut jobs = Vec::new();
        for license in licenses {
            let mut current = self.offline_keys(Some(license)).await?;
            current.retain(|token| !matches!(token.freshness, Freshness::Replaced | Freshness::Revoked));
            jobs.extend(current.iter().map(OfflineKeyView::renewal));
            jobs.extend(
                current
                    .is_empty()
                    .then(|| SignJob { license: license.clone(), options: OfflineOptions::default() }),
            );
        }
        Ok(jobs)
    }

    /// The token itself, to send it again.
    pub async fn offline_key_text(&self, id: OfflineKeyId) -> Result<String> {
        let mut session = self.read().await?;
        session.actor.role.require(Permission::SeeKeys)?;
        session.load(RecordQuery { offline_keys: [id].into(), ..RecordQuery::default() }).await?;
        session.records.offline_keys.remove(&id).and_then(|token| token.text).ok_or_else(unknown)
    }

    /// Puts one offline key on the next revocation list, and leaves its license as it is.
    pub async fn revoke_offline_key(&self, id: OfflineKeyId) -> Result<()> {
        let mut session = self.session().await?;
        session.load(RecordQuery { offline_keys: [id].into(), ..RecordQuery::default() }).await?;
        let license = session.records.offline_keys.get(&id).ok_or_else(unknown)?.license;
        session.run(Command::Signing(SigningCommand::RevokeOfflineKey { license, id }), None).await?;
        session.commit().await.map(drop)
    }
}

fn unknown() -> Error {
    Error::new(Code::NotFound, "No offline key has this id. List the offline keys to see their ids.")
}

pub(super) fn views(records: &Records, now: Time) -> Result<Vec<OfflineKeyView>> {
    let current: HashSet<OfflineKeyId> = current_offline_keys(records).iter().map(|token| token.id).collect();
    let view = |token: &OfflineKey| {
        let license = records.license(token.license)?;
        Ok(OfflineKeyView {
            id: token.id,
            license: license.id,
            customer: records.customer(license.customer)?.label().to_owned(),
            masked_key: license.key.masked().reveal().to_owned(),
            issued_by: token.issued_by.clone(),
            claims: (&token.claims).into(),
            early_add_ons: token.early_add_ons,
            freshness: freshness(records, token, current.contains(&token.id), now),
            file_name: file_name(records, token),
        })
    };
    records.offline_keys.values().rev().map(view).collect()
}

/// Only letters and digits of the customer's name, so that it cannot point outside a folder.
pub(super) fn file_name(records: &Records, token: &OfflineKey) -> String {
    let customer = records.license(token.license).and_then(|license| records.customer(license.customer));
    let label: String = customer.map_or("", |customer| customer.label()).chars().take(40).collect();
    let id = token.id.0.simple().to_string();
    let words =
        label.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty()).chain([&id[24..]]);
    format!("{}.lic", words.collect::<Vec<_>>().join("-").to_lowercase())
}
