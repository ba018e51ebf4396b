//! "Why doesn't my key work?"

use keydesk_core::{
    AtField, LicenseId, Result,
    check::{Checked, Fix, Query, check},
    lookup_form, parse_ip,
    records::RecordQuery,
    text, time,
};
use keydesk_store::mirror::{LicenseFilter, SortOrder};
use serde::{Deserialize, Serialize};
use specta::Type;

use super::list::{LicenseRow, ListQuery};
use crate::workspace::{Session, Workspace};

/// Up to three slips leave at least one of four pieces whole, and the search index finds that piece.
const PIECES: usize = 4;
const SHORTEST_PIECE: usize = 3;
const CANDIDATES: usize = 200;
const SUGGESTIONS: usize = 3;
/// Only the server knows a license's usage, and the other nine steps should not wait long for it.
const USAGE_PATIENCE: std::time::Duration = std::time::Duration::from_secs(2);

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
}

#[derive(Debug, Clone, Serialize, Type)]
pub struct NearMatch {
    pub license: LicenseRow,
    /// Like "1 character differs".
    pub difference: String,
}

impl Workspace {
    pub async fn diagnose(&self, request: &CheckRequest) -> Result<Diagnosis> {
        let mut query = Query::for_site(request.domain.as_deref(), request.fingerprint.as_deref())?
            .asking(request.product.as_deref(), request.feature.as_deref());
        query.ip = text::given(request.ip.as_deref()).map(parse_ip).transpose().at("ip")?;
        let at = text::given(request.at.as_deref()).map(time::parse).transpose().at("at")?;
        let mut session = self.read().await?;
        let now = at.unwrap_or(session.now);

        session.load(RecordQuery::license_named(&request.key)).await?;
        let Ok(license) = session.records.license_named(&request.key) else {
            let hint = session.records.settings.checksum_holds(&request.key).map(|holds| match holds {
                true => "Its checksum is right, so it is one of your keys: it was replaced, or has not synced yet.",
                false => "Its checksum is wrong, so it was mistyped or made up.",
            });
            let (checked, near_matches) =
                (check(None, &query, now), session.near_matches(&request.key).await?);
            return Ok(Diagnosis {
                checked,
                license: None,
                fixes: Vec::new(),
                near_matches,
                hint: hint.map(str::to_owned),
            });
        };
        let (id, effective) = (license.id, session.records.effective(license)?);
        effective.require_understood()?;
        if !effective.tier.quotas.is_empty() && at.is_none() {
            let activity =
                tokio::time::timeout(USAGE_PATIENCE, self.activity(id)).await.ok().and_then(Result::ok);
            query.usage = activity.map(|activity| {
                activity.usage.into_iter().map(|(meter, metered)| (meter, metered.used)).collect()
            });
        }
        let by_id = session.records.license_with_key(&request.key).is_none();
        let hint = by_id.then(|| "This is the license's id, which the server does not take from a site. The check is of its key.".to_owned());
        let checked = check(Some(&effective), &query, now);
        let fixes = checked.fixes(&effective, &query);
        Ok(Diagnosis {
            checked,
            license: session.rows(&[id]).await?.pop(),
            fixes,
            near_matches: Vec::new(),
            hint,
        })
    }
}

impl Session<'_> {
    async fn near_matches(&mut self, typed: &str) -> Result<Vec<NearMatch>> {
        let typed: Vec<char> = lookup_form(typed).chars().filter(|c| !c.is_whitespace()).take(256).collect();
        let mut candidates = std::collections::BTreeSet::new();
        for piece in typed
            .chunks(typed.len().div_ceil(PIECES).max(SHORTEST_PIECE))
            .filter(|p| p.len() >= SHORTEST_PIECE)
        {
            let filter = LicenseFilter { search: Some(piece.iter().collect()), ..LicenseFilter::default() };
            candidates.extend(
                self.page(&ListQuery { filter, order: SortOrder::default(), after: None, limit: CANDIDATES })
                    .await?
                    .0,
            );
        }
        self.load(RecordQuery::of_licenses(candidates)).await?;

        let typed = String::from_iter(typed);
        let mut near: Vec<(usize, LicenseId, String)> = (self.records.licenses())
            .filter_map(|license| {
                nearness(&typed, &license.key.lookup_form()).map(|(rank, words)| (rank, license.id, words))
            })
            .collect();
        near.sort();
        near.truncate(SUGGESTIONS);
        let rows = self.rows(&near.iter().map(|(_, id, _)| *id).collect::<Vec<_>>()).await?;
        Ok(rows
            .into_iter()
            .zip(near)
            .map(|(license, (.., difference))| NearMatch { license, difference })
            .collect())
    }
}

fn nearness(typed: &str, key: &str) -> Option<(usize, String)> {
    const TELLING: usize = 12;
    let characters = |count: usize| text::counted(count, "character");
    let distance = strsim::damerau_levenshtein(typed, key);
    match distance {
        0 => Some((0, "It has a space or line break in it".to_owned())),
        _ if typed.len() >= TELLING && key.contains(typed) => {
            Some((distance, format!("It is cut short by {}", characters(distance))))
        }
        _ if key.len() >= TELLING && typed.contains(key) => {
            Some((distance, format!("It has {} too many", characters(distance))))
        }
        1..PIECES if distance * 4 <= key.len() => {
            Some((distance, format!("It differs in {}", characters(distance))))
        }
        _ => None,
    }
}
