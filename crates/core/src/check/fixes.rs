//! The way out of each failed step, as actions that support can run in one click.

use serde::Serialize;
use specta::Type;

use super::{query::Query, run::Checked, step::StepName};
use crate::{
    Code, Site,
    catalog::Tier,
    license::{EffectiveLicense, LicenseAction, Proration, Terms},
    seat::Seat,
    text,
};

const SEATS_OFFERED: usize = 10;

#[derive(Debug, Clone, PartialEq, Serialize, Type)]
pub struct Fix {
    pub step: StepName,
    pub label: String,
    /// To run in order, as one change.
    pub actions: Vec<LicenseAction>,
}

impl Checked {
    pub fn fixes(&self, effective: &EffectiveLicense, query: &Query) -> Vec<Fix> {
        if effective.license.revoked {
            return Vec::new();
        }
        let failures = self.steps.iter().filter_map(|step| Some((step.step, step.reason?)));
        let fixes = failures.flat_map(|(step, reason)| {
            remedies(step, reason, effective, query).into_iter().map(move |(label, actions)| Fix {
                step,
                label,
                actions,
            })
        });
        fixes.collect()
    }
}

type Remedy = (String, Vec<LicenseAction>);

fn remedies(step: StepName, reason: Code, effective: &EffectiveLicense, query: &Query) -> Vec<Remedy> {
    let one = |label: &str, action: LicenseAction| (label.to_owned(), vec![action]);
    let overrides = &effective.license.overrides;
    let extend = || one("Extend by 14 days", LicenseAction::Extend { days: 14 });
    let renew = || one("Renew", LicenseAction::Renew);
    match step {
        StepName::State if reason == Code::Suspended => {
            vec![one("Resume the license", LicenseAction::Resume)]
        }
        StepName::State => vec![one("Reinstate the license", LicenseAction::Reinstate)],
        StepName::Expiry if effective.tier.trial => vec![extend()],
        StepName::Expiry => {
            vec![one(&format!("Renew for {}", effective.tier.term), LicenseAction::Renew), extend()]
        }
        StepName::Updates => Vec::from_iter((!effective.tier.trial).then(renew)),
        StepName::Entitlement => grant(effective, query),
        StepName::AllowedDomains => Vec::from_iter(query.domain.as_ref().map(|domain| {
            let allowed_domains = Some(with(&overrides.allowed_domains, domain));
            one(
                &format!("Allow {domain}"),
                LicenseAction::SetTerms(Terms { allowed_domains, ..Terms::default() }),
            )
        })),
        StepName::AllowedIps => Vec::from_iter(query.ip.map(|ip| {
            let allowed_ips = Some(with(&overrides.allowed_ips, &ip));
            one(&format!("Allow {ip}"), LicenseAction::SetTerms(Terms { allowed_ips, ..Terms::default() }))
        })),
        StepName::Seat => query
            .site(effective.tier.binding)
            .map_or_else(Vec::new, |site| seat(reason, effective, query, &site)),
        StepName::Key | StepName::Binding | StepName::Quota => Vec::new(),
    }
}

fn with<T: ToString>(items: &[T], extra: &impl ToString) -> Vec<String> {
    items.iter().map(T::to_string).chain([extra.to_string()]).collect()
}

fn grant(effective: &EffectiveLicense, query: &Query) -> Vec<Remedy> {
    let add_on = |code: &str, value: Option<&str>| {
        vec![LicenseAction::AddOn { code: code.to_owned(), value: value.map(str::to_owned), expires: None }]
    };
    let mut remedies = Vec::new();
    if let Some(product) = query.product.as_ref().and_then(|name| effective.catalog.find_product(name))
        && !effective.tier.grants(&product.code)
    {
        remedies.push((format!("Add {} as an add-on", product.name), add_on(product.code.as_str(), None)));
        // Only a tier that takes nothing away is safe to offer without a preview.
        let covers = |tier: &&Tier| {
            let keeps_all = effective.catalog.products_of(effective.tier).all(|code| tier.grants(code))
                && effective
                    .tier
                    .features
                    .iter()
                    .all(|(name, on)| !on || tier.features.get(name) == Some(&true))
                && tier.max_activations.capacity() >= effective.tier.max_activations.capacity()
                && (tier.binding, tier.term) == (effective.tier.binding, effective.tier.term);
            keeps_all && tier.grants(&product.code) && !tier.archived && !tier.trial
        };
        if let Some(tier) =
            effective.catalog.tiers.iter().filter(covers).min_by_key(|tier| tier.price.unwrap_or(i64::MAX))
        {
            let upgrade =
                LicenseAction::ChangeTier { tier: tier.key.to_string(), proration: Proration::Keep };
            remedies.push((format!("Upgrade to {}", tier.name), vec![upgrade]));
        }
    }
    if let Some(feature) = query.feature.as_ref().filter(|name| text::code(name, "feature").is_ok()) {
        remedies.push((format!("Switch on {feature}"), add_on(feature, Some("true"))));
    }
    remedies
}

fn seat(reason: Code, effective: &EffectiveLicense, query: &Query, site: &Site) -> Vec<Remedy> {
    let activate = || LicenseAction::Activate {
        domain: query.domain.as_ref().map(ToString::to_string),
        fingerprint: query.fingerprint.as_ref().map(ToString::to_string),
    };
    if reason == Code::NotActivated {
        return vec![(format!("Activate {site}"), vec![activate()])];
    }
    let kind = effective.seat_kind(site);
    // Sites over the limit that came earlier would take a freed seat first, so freeing one helps only the next in line.
    let over = effective.seating().filter(|(_, seat)| *seat == Seat::OverLimit);
    let ahead =
        over.take_while(|(activation, _)| activation.site != effective.license.stored_site(site)).count();
    let holders =
        effective.seating().filter(|(_, seat)| *seat == kind && (ahead == 0 || kind == Seat::Development));
    let mut remedies: Vec<Remedy> = holders
        .take(SEATS_OFFERED)
        .map(|(other, _)| {
            (
                format!("Free the seat of {}", other.site),
                vec![LicenseAction::deactivate(&other.site), activate()],
            )
        })
        .collect();
    if kind == Seat::Held {
        let seats = effective.seats().capacity().saturating_add(ahead + 1);
        let raise =
            LicenseAction::SetTerms(Terms { max_activations: Some(seats.to_string()), ..Terms::default() });
        remedies.push((format!("Raise the license to {seats} seats"), vec![raise, activate()]));
    }
    remedies
}
