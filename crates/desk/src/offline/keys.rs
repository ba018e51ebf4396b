//! The record of every offline key that was signed, and the queue of those to sign again.

use std::collections::HashSet;

use keydesk_core::{
    Code, Error, LicenseId, OfflineKeyId, Result, Time,
    access::Permission,
    command::Command,
    records::{RecordQuery, Records},
    signing::{
        EarlyAddOns, Freshness, OfflineKey, OfflineOptions, SigningCommand, current_offline_keys, draft,
        freshness,
    },
    text,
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

/// A sale or a customer that waits for a first offline key.
#[derive(Debug, Clone, Serialize, Type)]
pub struct SigningRequest {
    pub license: LicenseId,
    pub customer: String,
    pub masked_key: String,
    pub tier_name: String,
    /// Empty for a sale, whose key may name no deployment.
    pub deployment: String,
    pub since: Time,
    /// Signs it.
    pub job: SignJob,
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

    /// The rest of the signing queue, oldest first. A license that is not in good standing waits unseen.
    pub async fn signing_requests(&self) -> Result<Vec<SigningRequest>> {
        let (records, mut requests) = (self.db.read().await?.load_offline_keys().await?, Vec::new());
        for license in records.licenses() {
            for (deployment, since) in &license.offline_requests {
                let deployments = Vec::from_iter(text::given(Some(deployment)).map(str::to_owned));
                let job = SignJob {
                    license: license.id.to_string(),
                    options: OfflineOptions { deployments, ..OfflineOptions::default() },
                };
                if draft(&records, license, &job.options, self.now()).is_ok() {
                    requests.push(SigningRequest {
                        license: license.id,
                        customer: records.customer(license.customer)?.label().to_owned(),
                        masked_key: license.key.masked().reveal().to_owned(),
                        tier_name: records.catalog.tier_name(license.tier.as_str()).to_owned(),
                        deployment: deployment.clone(),
                        since: *since,
                        job,
                    });
                }
            }
        }
        requests.sort_by_key(|request| (request.since, request.license));
        Ok(requests)
    }

    /// What to sign for `licenses`: what each asks for and its current keys again, or else a first key.
    /// With no license named, the whole signing queue.
    pub async fn signing_jobs(&self, licenses: &[String]) -> Result<Vec<SignJob>> {
        let mut jobs = Vec::from_iter(self.signing_requests().await?.into_iter().map(|request| request.job));
        let (mut current, mut ids) = (Vec::new(), Vec::new());
        for license in licenses {
            ids.push(self.read().await?.license_named(license).await?.id.to_string());
            current.extend(self.offline_keys(Some(license)).await?);
        }
        if licenses.is_empty() {
            current = self.signing_queue().await?;
        }
        jobs.retain(|job| ids.is_empty() || ids.contains(&job.license));
        current.retain(|token| !matches!(token.freshness, Freshness::Replaced | Freshness::Revoked));
        let is_same = |job: &SignJob, other: &SignJob| {
            (&job.license, &job.options.deployments) == (&other.license, &other.options.deployments)
        };
        for job in current.iter().map(OfflineKeyView::renewal) {
            jobs.retain(|asked| !is_same(asked, &job));
            jobs.push(job);
        }
        ids.retain(|id| jobs.iter().all(|job| job.license != *id));
        jobs.extend(ids.into_iter().map(|license| SignJob { license, options: OfflineOptions::default() }));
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
