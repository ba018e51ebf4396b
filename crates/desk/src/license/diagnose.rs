//! "Why doesn't my key work?"

use std::time::Duration;

use keydesk_core::{
    AtField, Code, Error, LicenseId, Result, Time,
    check::{Activity, Attempt, Checked, Fix, Query, Refusal, check},
    command::Command,
    history::{Commit, LogFilter},
    license::{EffectiveLicense, LicenseEdit},
    parse_ip,
    records::RecordQuery,
    text, typed_date,
};
use keydesk_store::Journal;
use reqwest::Method;
use serde::{Deserialize, Serialize};
use specta::Type;

use super::{list::LicenseRow, near::NearMatch};
use crate::{
    sync::Link,
    workspace::{Session, Workspace},
};

/// Only the server knows a license's usage and refusals, and the check should not wait long for those.
const PATIENCE: Duration = Duration::from_secs(2);
const PENDING_SHOWN: usize = 5;

/// Blank is not given.
#[derive(Debug, Clone, Default, Deserialize, Type)]
#[serde(default)]
pub struct CheckRequest {
    pub key: String,
    pub product: Option<String>,
    pub feature: Option<String>,
    pub domain: Option<String>,
    pub fingerprint: Option<String>,
    pub ip: Option<String>,
    /// Check as of this date or time, not now.
    pub at: Option<String>,
    /// Where nothing but the key is given, ask what the server last refused.
    pub from_refusal: bool,
}

#[derive(Debug, Clone, Serialize, Type)]
pub struct Diagnosis {
    pub checked: Checked,
    pub license: Option<LicenseRow>,
    pub fixes: Vec<Fix>,
    /// For an unknown key, the keys that it may be a slip for.
    pub near_matches: Vec<NearMatch>,
    /// What else there is to say about the key.
    pub hint: Option<String>,
    /// The refusal whose site, product and address were checked.
    pub refusal: Option<Attempt>,
    /// Why a site may get another answer than this, a sentence each.
    pub caveats: Vec<String>,
}

#[derive(Debug, Clone, Serialize, Type)]
pub struct RefusedLicense {
    pub license: LicenseRow,
    pub attempt: Attempt,
}

impl Diagnosis {
    fn of(checked: Checked, hint: Option<&str>) -> Self {
        let (license, fixes, near_matches, refusal, caveats) = Default::default();
        Self { checked, hint: hint.map(str::to_owned), license, fixes, near_matches, refusal, caveats }
    }
}

impl Workspace {
    pub async fn diagnose(&self, request: &CheckRequest) -> Result<Diagnosis> {
        let mut query = Query::for_site(request.domain.as_deref(), request.fingerprint.as_deref())?
            .asking(request.product.as_deref(), request.feature.as_deref());
        query.ip = text::given(request.ip.as_deref()).map(parse_ip).transpose().at("ip")?;
        let mut session = self.read().await?;
        let at = text::given(request.at.as_deref()).map(|at| typed_date::parse(at, session.now.date_naive()));
        let at = at.transpose().at("at")?;
        let now = at.unwrap_or(session.now);

        session.load(RecordQuery::license_named(&request.key)).await?;
        let is_key = session.records.license_with_key(&request.key).is_some();
        let id = match session.records.license_named(&request.key) {
            Ok(license) if is_key || session.records.license_that_had(&request.key).is_none() => license.id,
            _ => return session.diagnose_dead_key(&request.key, &query, now).await,
        };
        let mut caveats = session.unsent(id).await?;
        let replaced_at = session.tx.key_replaced_at(id).await?;
        let is_connected = Link::load(&mut session.tx).await?.is_some();
        let effective = session.records.effective(session.records.license(id)?)?;
        effective.require_understood()?;
        let is_bare = query.site(effective.tier.binding).is_none()
            && query.product.is_none()
            && query.feature.is_none()
            && query.ip.is_none();
        let (from_refusal, mut refusal) = (request.from_refusal && is_bare && is_connected, None);
        if at.is_none() && (from_refusal || !effective.tier.quotas.is_empty()) {
            match self.activity_in_time(id).await {
                Ok(activity) => {
                    refusal = activity.open_refusal(replaced_at).filter(|_| from_refusal).cloned();
                    query = refusal.as_ref().map_or(query, |refusal| asked_in(refusal, &effective));
                    query.usage = Some(
                        activity.usage.into_iter().map(|(meter, metered)| (meter, metered.used)).collect(),
                    );
                }
                Err(error) if from_refusal && error.code != Code::NotFound => {
                    caveats.push(format!("Whether its sites are being refused is not known here. {error}"));
                }
                Err(_) => {}
            }
        }
        let checked = check(Some(&effective), &query, now);
        let fixes = checked.fixes(&effective, &query);
        let hint = (!is_key).then_some(
            "This is the license's id, which the server does not take from a site. The check is of its key.",
        );
        Ok(Diagnosis {
            license: session.rows(&[id]).await?.pop(),
            fixes,
            refusal,
            caveats,
            ..Diagnosis::of(checked, hint)
        })
    }

    /// From the server: the licenses that have lately refused a domain or a machine, which no search here can find.
    pub async fn refusals_of(&self, site: &str) -> Result<Vec<RefusedLicense>> {
        self.require_server("customers").await?;
        let client = self.client().await?;
        let mut refusals: Vec<Refusal> =
            client.send(client.request(Method::GET, "refusals").query(&[("site", site)])).await?;
        let mut session = self.read().await?;
        session.load(RecordQuery::of_licenses(refusals.iter().map(|refusal| refusal.license))).await?;
        refusals.retain(|refusal| session.records.license(refusal.license).is_ok());
        let rows = session.rows(&Vec::from_iter(refusals.iter().map(|refusal| refusal.license))).await?;
        Ok(rows
            .into_iter()
            .zip(refusals)
            .map(|(license, Refusal { attempt, .. })| RefusedLicense { license, attempt })
            .collect())
    }

    async fn activity_in_time(&self, license: LicenseId) -> Result<Activity> {
        let slow = |_| Err(Error::new(Code::Timeout, "The server is slow to answer."));
        tokio::time::timeout(PATIENCE, self.activity(license)).await.unwrap_or_else(slow)
    }
}

/// The log does not say whether a site is a domain or a machine, and the tier does.
fn asked_in(refusal: &Attempt, effective: &EffectiveLicense) -> Query {
    let site = refusal.site.as_deref();
    let by_domain =
        Query::for_site(site, None).ok().filter(|_| effective.tier.binding != keydesk_core::Binding::Machine);
    let query = by_domain.or_else(|| Query::for_site(None, site).ok()).unwrap_or_default();
    Query {
        ip: Some(refusal.ip).filter(|ip| !ip.is_unspecified()),
        ..query.asking(refusal.product.as_deref(), None)
    }
}

impl Session<'_> {
    async fn diagnose_dead_key(&mut self, key: &str, query: &Query, now: Time) -> Result<Diagnosis> {
        let checked = check(None, query, now);
        if let Some(id) = self.records.license_that_had(key).map(|license| license.id) {
            let hint =
                "This key was replaced, and no longer works. Send the customer their license's present key.";
            let (license, caveats) = (self.rows(&[id]).await?.pop(), self.unsent(id).await?);
            return Ok(Diagnosis { license, caveats, ..Diagnosis::of(checked, Some(hint)) });
        }
        let hint = self.records.settings.checksum_holds(key).map(|holds| match holds {
            true => {
                "Its checksum is right, so it is one of your keys: it was replaced, or has not synced yet."
            }
            false => "Its checksum is wrong, so it was mistyped or made up.",
        });
        Ok(Diagnosis { near_matches: self.near_matches(key).await?, ..Diagnosis::of(checked, hint) })
    }

    /// What the server does not know yet of a license.
    async fn unsent(&mut self, license: LicenseId) -> Result<Vec<String>> {
        if self.pending(&[license]).await?.is_empty() {
            return Ok(Vec::new());
        }
        let filter = LogFilter { license: Some(license), ..LogFilter::default() };
        let commits = self.tx.commits_before(Journal::Outbox, i64::MAX, &filter, usize::MAX).await?;
        let entries = commits.iter().rev().map(Commit::entry).collect::<Result<Vec<_>>>()?;
        let is_new_key = |command: &Command| {
            matches!(
                command,
                Command::Issue { .. }
                    | Command::Import { was: None, .. }
                    | Command::License(LicenseEdit::Rekey { .. })
            )
        };
        Ok(vec![if entries.iter().any(|entry| is_new_key(&entry.envelope.command)) {
            "The server does not have this license's key yet. Until this desk syncs, it tells every site that the key is unknown.".to_owned()
        } else {
            let changes =
                Vec::from_iter(entries.iter().take(PENDING_SHOWN).map(|entry| entry.summary.as_str()));
            format!(
                "Until this desk syncs, the server answers sites without these changes: {}.",
                changes.join("; ")
            )
        }])
    }
}
