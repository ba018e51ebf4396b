//! What goes into an offline key.

use keydesk_verify::{Claims, LIFETIME};
use serde::{Deserialize, Serialize};
use specta::Type;

use super::record::EarlyAddOns;
use crate::{
    AtField, Error, Result, Time,
    check::{Query, StepName, check},
    license::{EffectiveLicense, License, Status},
    records::Records,
    settings::OfflineKeyEncoding,
    text, time,
};

const DEPLOYMENT_LIMIT: usize = 100;

#[derive(Debug, Clone, Default, Serialize, Deserialize, Type)]
#[serde(default)]
pub struct OfflineOptions {
    /// Empty works on any installation.
    pub deployments: Vec<String>,
    pub early_add_ons: EarlyAddOns,
    /// The workspace's setting where it is left out.
    pub encoding: Option<OfflineKeyEncoding>,
    /// Sign although the server has not confirmed the license's latest changes.
    pub allow_unconfirmed: bool,
}

/// The claims before signing; `jti` and `kid` come with the signature.
#[derive(Debug, Clone)]
pub struct Draft {
    pub claims: Claims,
    /// The add-ons that end before the license does.
    pub early_add_ons: Vec<String>,
    /// What the admin should know before signing.
    pub notices: Vec<String>,
}

/// An offline key cannot be recalled, so a license that is not in good standing is refused.
pub fn draft(records: &Records, license: &License, options: &OfflineOptions, now: Time) -> Result<Draft> {
    let effective = records.effective(license)?;
    effective.require_understood()?;
    check(Some(&effective), &Query::default(), now).through(StepName::Expiry)?;
    let customer = records.customer(license.customer)?;
    let early = early_add_ons(&effective, now);
    let mut notices = Vec::new();
    if effective.status(now) == Status::Grace {
        notices.push(
            "The license has expired and is on its grace days. Renew it first for a key that lasts."
                .to_owned(),
        );
    }

    let mut granted = license.clone();
    let (mut exp, mut grace_days) =
        (license.expires_at().map_or(LIFETIME, |end| end.timestamp()), effective.grace_days());
    for (code, end) in &early {
        let lead = format!("The add-on {code} ends on {}", time::words(*end));
        if options.early_add_ons == EarlyAddOns::LeaveOut {
            granted.add_ons.remove(code);
            notices.push(format!("{lead}, so it is left out of this key."));
        } else {
            // Grace days give full access, so they must not reach past the add-on either.
            exp = exp.min(end.timestamp());
            grace_days = grace_days.min(u32::try_from((end.timestamp() - exp) / 86_400).unwrap_or(u32::MAX));
            notices.push(format!("{lead}, so this key stops working by then, grace days included."));
        }
    }

    let held = EffectiveLicense { license: &granted, ..effective }.entitlements(now);
    let mut claims = Claims::default();
    claims.iss.clone_from(&records.settings.issuer);
    claims.sub = customer.org.clone().unwrap_or_else(|| customer.id.to_string());
    (claims.iat, claims.exp, claims.grace_days) = (now.timestamp(), exp, grace_days);
    claims.tier = license.tier.to_string();
    claims.products = held.products.iter().map(ToString::to_string).collect();
    (claims.features, claims.limits) = (held.features, held.limits);
    claims.deployment_ids = deployments(&options.deployments).at("deployments")?;
    claims.license_id = Some(license.id.to_string());
    claims.org_name.clone_from(&customer.name);
    claims.updates_until = effective.updates_until().map(|until| until.timestamp());
    Ok(Draft { claims, early_add_ons: early.into_iter().map(|(code, _)| code).collect(), notices })
}

/// Live add-ons that end while the license still works, soonest first. One that the tier covers anyway does not count.
fn early_add_ons(effective: &EffectiveLicense, now: Time) -> Vec<(String, Time)> {
    let matters = |code: &str| {
        let mut without = effective.license.clone();
        without.add_ons.remove(code);
        EffectiveLicense { license: &without, ..*effective }.entitlements(now) != effective.entitlements(now)
    };
    let ending = effective
        .license
        .add_ons
        .iter()
        .filter_map(|(code, add_on)| Some((code.clone(), add_on.expires_at?)));
    let mut early: Vec<_> = ending
        .filter(|(code, end)| effective.lapses_at().is_none_or(|lapse| *end < lapse) && matters(code))
        .collect();
    early.sort_by_key(|(_, end)| *end);
    early
}

fn deployments(ids: &[String]) -> Result<Vec<String>> {
    let mut ids =
        ids.iter().map(|id| text::required_line(id, "deployment id")).collect::<Result<Vec<_>>>()?;
    ids.sort();
    ids.dedup();
    if ids.len() > DEPLOYMENT_LIMIT {
        return Err(Error::invalid(format!(
            "One key names {DEPLOYMENT_LIMIT} deployments at most. Sign several keys."
        )));
    }
    Ok(ids)
}
