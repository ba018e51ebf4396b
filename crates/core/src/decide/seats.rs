//! Taking and freeing seats.

use crate::{
    Activation, Binding, Change, Code, Error, Holding, LicenseId, Query, Record, RecordId, Records, Result,
    Seat, Site, StepName, Time, check, check::no_room,
};

/// Sites that need no seat are noted so that support can see them, but a key must not be able to fill the database.
const NOTED_SITES: usize = 100;

/// Repeating an activation is a success that takes no second seat.
pub(super) fn activate(holding: &Holding, query: &Query, at: Time, now: Time) -> Result<Vec<Change>> {
    [Binding::Domain, Binding::Machine]
        .into_iter()
        .filter_map(|binding| query.site(binding))
        .try_for_each(|site| site.validate())?;
    // It is judged as of when it was made: the renewal that followed it may be further on in the same queue.
    let at = at.min(now);
    check(Some(holding), query, at).through(StepName::AllowedIps)?;
    let site = query.site(holding.tier.binding).ok_or_else(|| {
        Error::new(Code::BindingRequired, "Name the domain or the machine to activate.").at("domain")
    })?;
    match (holding.seat_of(&site), no_room(holding, &site)) {
        (None | Some(Seat::OverLimit), Some(full)) => Err(full),
        (Some(_), _) => Ok(Vec::new()),
        _ if holding.seat_kind(&site) == Seat::NotNeeded && holding.count(Seat::NotNeeded) >= NOTED_SITES => {
            Ok(Vec::new())
        }
        _ => {
            let rank = holding.activations.last().map_or(0, |last| last.rank.saturating_add(1));
            let activation = Activation { license: holding.license.id, site, activated_at: at, rank };
            Ok(vec![Change::created(Record::Activation(activation))])
        }
    }
}

/// Works in any state, so that a customer can move a site before they renew.
pub(super) fn deactivate(records: &Records, license: LicenseId, site: &Site) -> Result<Vec<Change>> {
    records.license(license)?;
    Ok(records.get(&RecordId::Activation(license, site.clone())).map(Change::removed).into_iter().collect())
}
