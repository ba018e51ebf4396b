//! The ten steps, each with its finding in plain words.

use super::{
    query::Query,
    step::{Outcome, Step, StepName},
};
use crate::{
    Binding, Code, DomainPattern, Error, Site, Time,
    license::{EffectiveLicense, Entitlements, Status, SuspendedFor},
    seat::{DEVELOPMENT_SITES, Seat},
    text, time,
};
use Finding::{Fail, Pass, Skip};

enum Finding {
    Pass(String),
    Fail(Code, String),
    Skip(&'static str),
}

pub(super) fn unknown_key() -> Step {
    step(
        StepName::Key,
        Fail(Code::InvalidDlid, "No license has this key. Check that it was copied whole.".into()),
    )
}

pub(super) fn all(effective: &EffectiveLicense, held: &Entitlements, query: &Query, now: Time) -> Vec<Step> {
    vec![
        step(StepName::Key, Pass("The key is known.".into())),
        step(StepName::State, state(effective)),
        step(StepName::Expiry, expiry(effective, now)),
        step(StepName::Entitlement, entitlement(effective, held, query)),
        step(StepName::Binding, binding(effective, query)),
        step(StepName::AllowedDomains, allowed_domains(effective, query)),
        step(StepName::AllowedIps, allowed_ips(effective, query)),
        step(StepName::Seat, seat(effective, query)),
        step(StepName::Quota, quota(effective, query, now)),
        step(StepName::Updates, updates(effective, query)),
    ]
}

fn step(step: StepName, finding: Finding) -> Step {
    let (outcome, reason, detail) = match finding {
        Pass(detail) => (Outcome::Pass, None, detail),
        Fail(reason, detail) => (Outcome::Fail, Some(reason), detail),
        Skip(detail) => (Outcome::Skipped, None, detail.to_owned()),
    };
    Step { step, outcome, reason, detail }
}

fn state(effective: &EffectiveLicense) -> Finding {
    match effective.license.state() {
        Status::Revoked => {
            Fail(Code::Revoked, "The license is revoked, which is final. It takes a new license.".into())
        }
        Status::Suspended => {
            let until = match effective.license.suspensions().first().map(|first| first.cause) {
                Some(SuspendedFor::PaymentFailed) => {
                    " over a failed payment. It works again once that is paid"
                }
                Some(SuspendedFor::Dispute) => {
                    " while a payment is disputed. It works again if that payment stands"
                }
                Some(SuspendedFor::Staff) | None => ". It works again once it is resumed",
            };
            Fail(Code::Suspended, format!("The license is suspended{until}."))
        }
        Status::Cancelled => Fail(
            Code::Cancelled,
            "The license is cancelled. It works again once it is reinstated or renewed.".into(),
        ),
        Status::Active | Status::Grace | Status::Expired => {
            Pass("The license is not suspended, cancelled or revoked.".into())
        }
    }
}

fn expiry(effective: &EffectiveLicense, now: Time) -> Finding {
    let (Some(expiry), Some(lapse)) = (effective.license.expires_at(), effective.lapses_at()) else {
        return Pass("The license never expires.".into());
    };
    let date = time::words(expiry);
    if now <= expiry {
        Pass(format!("The license runs through {date}."))
    } else if now <= lapse {
        Pass(format!(
            "The license expired on {date}, and works on grace days through {}.",
            time::words(lapse)
        ))
    } else {
        Fail(Code::Expired, format!("The license expired on {date}. A renewal brings it back."))
    }
}

fn entitlement(effective: &EffectiveLicense, held: &Entitlements, query: &Query) -> Finding {
    let lacks = |name: &str| {
        let tier = &effective.tier.name;
        Fail(
            Code::NoEntitlement,
            format!("The {tier} tier does not include {name}. It takes an upgrade or an add-on."),
        )
    };
    let mut found = Vec::new();
    if let Some(name) = &query.product {
        match effective.catalog.find_product(name) {
            Some(product) if held.products.contains(&product.code) => found.push(product.name.as_str()),
            Some(product) => return lacks(&product.name),
            None => {
                return Fail(
                    Code::NoEntitlement,
                    format!("No product is called {}. Check its name.", text::quoted(name)),
                );
            }
        }
    }
    if let Some(name) = &query.feature {
        let any_case =
            || held.features.iter().find(|(known, _)| known.eq_ignore_ascii_case(name)).map(|(_, on)| on);
        if held.features.get(name).or_else(any_case) != Some(&true) {
            return lacks(&format!("the feature {}", text::quoted(name)));
        }
        found.push(name);
    }
    if found.is_empty() {
        return Skip("No product or feature was asked for.");
    }
    Pass(format!("The license holds {}.", found.join(" and ")))
}

fn binding(effective: &EffectiveLicense, query: &Query) -> Finding {
    let allowed = &effective.license.overrides.allowed_domains;
    let only_certain_domains = !allowed.is_empty() && !allowed.iter().any(DomainPattern::matches_all);
    let required = effective.tier.require_binding.then_some(effective.tier.binding);
    let missing = match required {
        _ if only_certain_domains && query.domain.is_none() => "its domain",
        Some(Binding::Domain) if query.domain.is_none() => "its domain",
        Some(Binding::Machine) if query.fingerprint.is_none() => "its machine's fingerprint",
        Some(Binding::None) if query.site(Binding::None).is_none() => "its domain or machine",
        None if !only_certain_domains => return Skip("The license does not need a site to be named."),
        Some(Binding::Domain | Binding::Machine | Binding::None) | None => {
            return Pass("The request names its site.".into());
        }
    };
    Fail(Code::BindingRequired, format!("This license works only for a request that names {missing}."))
}

fn allowed_domains(effective: &EffectiveLicense, query: &Query) -> Finding {
    let allowed = &effective.license.overrides.allowed_domains;
    match &query.domain {
        _ if allowed.is_empty() => Skip("The license allows any domain."),
        None => Skip("No domain was named."),
        Some(domain) if allowed.iter().any(|pattern| pattern.matches(domain)) => {
            Pass(format!("{domain} is allowed."))
        }
        Some(domain) => {
            Fail(Code::DomainMismatch, format!("{domain} is not among the license's allowed domains."))
        }
    }
}

fn allowed_ips(effective: &EffectiveLicense, query: &Query) -> Finding {
    let allowed = &effective.license.overrides.allowed_ips;
    match query.ip {
        _ if allowed.is_empty() => Skip("The license allows any address."),
        None => Skip("The license allows only certain addresses, and none was given to check."),
        Some(ip) if allowed.iter().any(|network| network.contains(ip)) => Pass(format!("{ip} is allowed.")),
        Some(ip) => Fail(Code::IpNotAllowed, format!("{ip} is not among the license's allowed addresses.")),
    }
}

fn seat(effective: &EffectiveLicense, query: &Query) -> Finding {
    let binding = effective.tier.binding;
    let Some(site) = query.site(binding).filter(|site| site.binding() == binding) else {
        return Skip(match binding {
            Binding::Domain => "No domain was named.",
            Binding::Machine => "No machine was named.",
            Binding::None => "The tier has no seats.",
        });
    };
    match effective.seat_of(&site) {
        Some(Seat::Development) => {
            Pass(format!("{site} is an activated development site, and takes no seat."))
        }
        Some(Seat::Held | Seat::NotNeeded) => Pass(format!("{site} holds a seat.")),
        Some(Seat::OverLimit) | None => match no_room(effective, &site) {
            Some(full) => Fail(full.code, full.message),
            None if effective.tier.auto_activate => Fail(
                Code::NotActivated,
                format!("{site} is not activated yet. There is room, and its next check takes a seat."),
            ),
            None => Fail(Code::NotActivated, format!("{site} is not activated. There is room: activate it.")),
        },
    }
}

/// Why `site` could not be given a seat.
pub(crate) fn no_room(effective: &EffectiveLicense, site: &Site) -> Option<Error> {
    let message = match effective.seat_kind(site) {
        Seat::Development if effective.count(Seat::Development) >= DEVELOPMENT_SITES => {
            format!(
                "The license already has {DEVELOPMENT_SITES} development sites. Deactivate one to make room for {site}."
            )
        }
        Seat::Held if effective.seats_used() >= effective.seats().capacity() => {
            format!(
                "The license has {} and none is free for {site}. Deactivate another site, or upgrade.",
                effective.seats()
            )
        }
        Seat::Development | Seat::Held | Seat::OverLimit | Seat::NotNeeded => return None,
    };
    Some(Error::new(
        if site.binding() == Binding::Machine { Code::MachineLimit } else { Code::DomainLimit },
        message,
    ))
}

fn quota(effective: &EffectiveLicense, query: &Query, now: Time) -> Finding {
    let quotas = effective.quotas(now);
    let asked = quotas.iter().filter(|(meter, _)| query.meter.as_ref().is_none_or(|one| one == *meter));
    let mut finding = Skip("No quota applies.");
    for (meter, quota) in asked {
        let Some(used) = query.used(meter) else {
            return Skip("Usage is counted at the server, and is not known here.");
        };
        if quota.remaining(used) == Some(0) {
            return Fail(
                Code::UsageLimit,
                format!("The {meter} quota of {} is used up. Wait, or upgrade.", quota.limit),
            );
        }
        finding = Pass("No quota is used up.".into());
    }
    finding
}

fn updates(effective: &EffectiveLicense, query: &Query) -> Finding {
    match (query.released_at, effective.updates_until()) {
        (None, _) => Skip("No download was asked for."),
        (Some(released), Some(until)) if !effective.covers(released) => Fail(
            Code::UpdatesExpired,
            format!(
                "The license covers releases through {}. A renewal brings newer ones.",
                time::words(until)
            ),
        ),
        _ => Pass("The license covers this release.".into()),
    }
}
