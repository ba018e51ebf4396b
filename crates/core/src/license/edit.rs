//! The commands that change one license's own record.
//!
//! To add one: give it a variant here, and an action in `action.rs`. The compiler names every match to complete.

use serde::{Deserialize, Serialize};

use super::{
    add_on::{AddOn, Grant},
    effective::EffectiveLicense,
    proration::Proration,
    record::{License, Suspension},
};
use crate::{
    Code, DomainPattern, Error, LicenseId, LicenseKey, Network, Period, Result, Seats, TierKey, Time,
    access::Permission, catalog::Catalog, command::Swap, history::changed_fields, records::Change, text,
    time,
};

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum LicenseEdit {
    /// Without `period` the expiry stays, whatever it has become.
    ChangeTier {
        license: LicenseId,
        tier: Swap<TierKey>,
        proration: Proration,
        period: Option<Swap<Period>>,
    },
    Renew {
        license: LicenseId,
        period: Swap<Period>,
    },
    Extend {
        license: LicenseId,
        days: u32,
        period: Swap<Period>,
    },
    Suspend {
        license: LicenseId,
        suspension: Suspension,
    },
    /// Lifts the suspension that was seen, and no later one.
    Resume {
        license: LicenseId,
        suspension: Option<Suspension>,
        /// In its place, the one that this order caused.
        #[serde(default, skip_serializing_if = "Option::is_none")]
        order: Option<String>,
    },
    Cancel {
        license: LicenseId,
    },
    /// Lifts a cancellation, and adds no time.
    Reinstate {
        license: LicenseId,
    },
    Revoke {
        license: LicenseId,
    },
    Rekey {
        license: LicenseId,
        key: Swap<LicenseKey>,
    },
    Amend {
        license: LicenseId,
        amendment: Amendment,
    },
    SetAddOn {
        license: LicenseId,
        code: String,
        add_on: Swap<Option<AddOn>>,
    },
    /// Puts a deployment in the signing queue or, without `since`, takes it out.
    RequestOfflineKey {
        license: LicenseId,
        deployment: String,
        since: Option<Time>,
    },
}

/// Edits to a license's own terms; `None` leaves a field alone.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct Amendment {
    pub period: Option<Swap<Period>>,
    pub seats: Option<Swap<Option<Seats>>>,
    pub grace_days: Option<Swap<Option<u32>>>,
    pub allowed_domains: Option<Swap<Vec<DomainPattern>>>,
    pub allowed_ips: Option<Swap<Vec<Network>>>,
    pub notes: Option<Swap<String>>,
}

impl LicenseEdit {
    pub fn license(&self) -> LicenseId {
        match self {
            Self::ChangeTier { license, .. }
            | Self::Renew { license, .. }
            | Self::Extend { license, .. }
            | Self::Suspend { license, .. }
            | Self::Resume { license, .. }
            | Self::Cancel { license }
            | Self::Revoke { license }
            | Self::Reinstate { license }
            | Self::Rekey { license, .. }
            | Self::Amend { license, .. }
            | Self::RequestOfflineKey { license, .. }
            | Self::SetAddOn { license, .. } => *license,
        }
    }

    /// The `type` of its webhook event, and the permission that it takes.
    pub(crate) fn kind(&self) -> (&'static str, Permission) {
        use Permission::{Administer, Cancel, EditLicenses};
        match self {
            Self::ChangeTier { .. } => ("license.tier_changed", EditLicenses),
            Self::Renew { .. } => ("license.renewed", EditLicenses),
            Self::Extend { .. } => ("license.extended", EditLicenses),
            Self::Suspend { .. } => ("license.suspended", EditLicenses),
            Self::Resume { .. } => ("license.resumed", EditLicenses),
            Self::Cancel { .. } => ("license.cancelled", Cancel),
            Self::Reinstate { .. } => ("license.reinstated", EditLicenses),
            Self::Revoke { .. } => ("license.revoked", Administer),
            Self::Rekey { .. } => ("license.rekeyed", EditLicenses),
            Self::Amend { .. } => ("license.updated", EditLicenses),
            Self::SetAddOn { .. } => ("license.addon_changed", EditLicenses),
            Self::RequestOfflineKey { since: Some(_), .. } => ("offline_key.requested", EditLicenses),
            Self::RequestOfflineKey { .. } => ("offline_key.declined", Administer),
        }
    }

    /// Hides every key, for a viewer.
    pub(crate) fn mask(&mut self) {
        match self {
            Self::Rekey { key, .. } => *key = Swap::new(key.from.masked(), key.to.masked()),
            Self::ChangeTier { .. }
            | Self::Renew { .. }
            | Self::Extend { .. }
            | Self::Suspend { .. }
            | Self::Resume { .. }
            | Self::Cancel { .. }
            | Self::Reinstate { .. }
            | Self::Revoke { .. }
            | Self::Amend { .. }
            | Self::RequestOfflineKey { .. }
            | Self::SetAddOn { .. } => {}
        }
    }

    /// The key that it gives the license, which no other may have.
    pub(crate) fn new_key(&self) -> Option<&LicenseKey> {
        if let Self::Rekey { key, .. } = self { Some(&key.to) } else { None }
    }

    /// Whether it names notes, domains or addresses that an erasure has since taken from `current`.
    pub(crate) fn replaces_erased_text(&self, current: &License) -> bool {
        if let Self::RequestOfflineKey { since: Some(_), .. } = self {
            return true;
        }
        let Self::Amend { amendment: Amendment { notes, allowed_domains, allowed_ips, .. }, .. } = self
        else {
            return false;
        };
        notes.as_ref().is_some_and(|swap| swap.from != current.notes)
            || allowed_domains.as_ref().is_some_and(|swap| swap.from != current.overrides.allowed_domains)
            || allowed_ips.as_ref().is_some_and(|swap| swap.from != current.overrides.allowed_ips)
    }

    pub(super) fn applied_to(&self, current: &License, catalog: &Catalog) -> Result<License> {
        let mut next = current.clone();
        if current.revoked {
            // Asking again for what revoking already did is no error.
            if matches!(self, Self::Revoke { .. } | Self::Suspend { .. } | Self::Cancel { .. }) {
                return Ok(next);
            }
            let only_notes = matches!(self, Self::Amend { amendment, .. }
                if *amendment == Amendment { notes: amendment.notes.clone(), ..Amendment::default() });
            if !only_notes {
                return Err(revoked());
            }
        }
        match self {
            Self::ChangeTier { tier, period, .. } => {
                tier.apply("tier", &mut next.tier)?;
                period.iter().try_for_each(|period| period.apply("period", &mut next.period))?;
            }
            Self::Renew { period, .. } => {
                if EffectiveLicense::new(catalog, current, &[])?.tier.trial {
                    return Err(trial_not_renewable());
                }
                period.apply_exactly("period", &mut next.period)?;
                next.cancelled = false;
            }
            Self::Extend { period, .. } => period.apply_exactly("period", &mut next.period)?,
            // These three name no old value: for safety they hold whatever else changed first.
            Self::Suspend { suspension, .. } => next.suspend(*suspension),
            Self::Cancel { .. } => next.cancelled = true,
            Self::Revoke { .. } => next.revoked = true,
            Self::Reinstate { .. } => next.cancelled = false,
            Self::Resume { suspension, order, .. } => next.resume(*suspension, order.as_deref())?,
            Self::Rekey { key, .. } => {
                key.apply("key", &mut next.key)?;
                next.former_keys.push(current.key.clone());
                next.former_keys.retain(|former| *former != next.key);
            }
            Self::RequestOfflineKey { deployment, since: Some(since), .. } => {
                // A customer who names a machine needs no key that works on any.
                next.offline_requests.remove("");
                next.offline_requests.entry(deployment.clone()).or_insert(*since);
            }
            Self::RequestOfflineKey { deployment, .. } => _ = next.offline_requests.remove(deployment),
            Self::Amend { amendment, .. } => amend(&mut next, amendment)?,
            Self::SetAddOn { code, add_on, .. } => {
                let mut slot = next.add_ons.remove(code);
                add_on.apply(&format!("add_ons {code}"), &mut slot)?;
                next.add_ons.extend(slot.map(|add_on| (code.clone(), add_on)));
            }
        }
        Ok(next)
    }

    /// Its line in the history, which never holds a key.
    pub(crate) fn summary(&self, catalog: &Catalog, changes: &[Change]) -> String {
        match self {
            Self::ChangeTier { tier, .. } => {
                let [from, to] = [&tier.from, &tier.to].map(|key| catalog.tier_name(key.as_str()));
                format!("Changed tier from {from} to {to}")
            }
            Self::Renew { period, .. } => match period.to {
                Period::Until { expires_at, .. } => format!("Renewed through {}", time::words(expires_at)),
                Period::Lifetime { .. } => "Renewed".to_owned(),
            },
            Self::Extend { days, period, .. } => {
                format!(
                    "Extended by {}, through {}",
                    text::counted(days, "day"),
                    time::expiry_words(period.to.expires_at())
                )
            }
            Self::Suspend { .. } => "Suspended".to_owned(),
            Self::Resume { order: Some(order), .. } => format!("Lifted the suspension over order {order}"),
            Self::Resume { .. } => "Resumed".to_owned(),
            Self::Cancel { .. } => "Cancelled".to_owned(),
            Self::Reinstate { .. } => "Reinstated".to_owned(),
            Self::Revoke { .. } => "Revoked".to_owned(),
            Self::Rekey { .. } => "Replaced the key".to_owned(),
            Self::RequestOfflineKey { deployment, since: Some(_), .. } => {
                format!("Asked for an offline key for {deployment}")
            }
            Self::RequestOfflineKey { .. } => "Declined a request for an offline key".to_owned(),
            Self::Amend { .. } => format!("Changed {}", changed_fields(changes)),
            Self::SetAddOn { code, add_on, .. } => match add_on {
                Swap { to: None, .. } => format!("Removed add-on {code}"),
                Swap { from: None, to: Some(AddOn { grant: Grant::Product, expires_at: None }) } => {
                    format!("Added add-on {code}")
                }
                Swap { from: None, to: Some(new) } => format!("Added add-on {code}: {}", new.words()),
                Swap { to: Some(new), .. } => format!("Changed add-on {code}: {}", new.words()),
            },
        }
    }
}

fn amend(license: &mut License, amendment: &Amendment) -> Result<()> {
    let Amendment { period, seats, grace_days, allowed_domains, allowed_ips, notes } = amendment;
    let overrides = &mut license.overrides;
    period.iter().try_for_each(|swap| swap.apply("period", &mut license.period))?;
    seats.iter().try_for_each(|swap| swap.apply("seats", &mut overrides.seats))?;
    grace_days.iter().try_for_each(|swap| swap.apply("grace_days", &mut overrides.grace_days))?;
    allowed_domains
        .iter()
        .try_for_each(|swap| swap.apply("allowed_domains", &mut overrides.allowed_domains))?;
    allowed_ips.iter().try_for_each(|swap| swap.apply("allowed_ips", &mut overrides.allowed_ips))?;
    notes.iter().try_for_each(|swap| swap.apply("notes", &mut license.notes))
}

pub(crate) fn trial_not_renewable() -> Error {
    Error::not_allowed("A trial cannot be renewed. Change its tier, which starts a full term.")
}

pub(crate) fn revoked() -> Error {
    Error::new(Code::Revoked, "This license is revoked, which is final. Issue a new one instead.")
}
