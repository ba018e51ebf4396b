//! Taking and freeing seats.

use super::activation::{Activation, Seat};
use crate::{
    Binding, Code, Error, LicenseId, Result, Site, Time,
    check::{Query, StepName, check, no_room},
    license::EffectiveLicense,
    newer::NewerFields,
    records::{Change, Record, RecordId, Records},
};

/// Sites that need no seat are noted so that support can see them, but a key must not be able to fill the database.
const NOTED_SITES: usize = 100;

/// Repeating an activation is a success that takes no second seat.
pub(crate) fn activate(
    effective: &EffectiveLicense,
    query: &Query,
    at: Time,
    now: Time,
) -> Result<Vec<Change>> {
    [Binding::Domain, Binding::Machine]
        .into_iter()
        .filter_map(|binding| query.site(binding))
        .try_for_each(|site| site.validate())?;
    // It is judged as of when it was made: the renewal that followed it may be further on in the same queue.
    let at = at.min(now);
    check(Some(effective), query, at).through(StepName::AllowedIps)?;
    let site = query.site(effective.tier.binding).ok_or_else(|| {
        Error::new(Code::BindingRequired, "Name the domain or the machine to activate.").at("domain")
    })?;
    match (effective.seat_of(&site), no_room(effective, &site)) {
        (None | Some(Seat::OverLimit), Some(full)) => Err(full),
        (Some(_), _) => Ok(Vec::new()),
        _ if effective.seat_kind(&site) == Seat::NotNeeded
            && effective.count(Seat::NotNeeded) >= NOTED_SITES =>
        {
            Ok(Vec::new())
        }
        _ => {
            let rank = effective.activations.last().map_or(0, |last| last.rank.saturating_add(1));
            let activation = Activation {
                license: effective.license.id,
                site,
                activated_at: at,
                rank,
                development: false,
                newer: NewerFields::default(),
            };
            Ok(vec![Change::created(Record::Activation(activation))])
        }
    }
}

/// Works in any state, so that a customer can move a site before they renew.
pub(crate) fn deactivate(records: &Records, license: LicenseId, site: &Site) -> Result<Vec<Change>> {
    records.license(license)?;
    Ok(records.get(&RecordId::Activation(license, site.clone())).map(Change::removed).into_iter().collect())
}
