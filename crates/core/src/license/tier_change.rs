//! Everything that support needs to see before a tier change, and to tell the customer after it.

use serde::Serialize;
use specta::Type;
use utoipa::ToSchema;

use super::{
    effective::EffectiveLicense,
    entitlement_diff::{EntitlementDiff, NOT_SET},
    proration::{Proration, Quote},
    record::License,
};
use crate::{Money, Result, Site, TierKey, Time, catalog::Tier, records::Records, text, time};

#[derive(Debug, Clone, Serialize, Type, ToSchema)]
pub struct TierChange {
    pub from: TierKey,
    pub to: TierKey,
    #[serde(rename = "shift")]
    pub diff: EntitlementDiff,
    /// One for each mode that applies. Leaving a trial, or entering or leaving a lifetime tier, always restarts.
    pub options: Vec<TierChangeOption>,
}

#[derive(Debug, Clone, Serialize, Type, ToSchema)]
pub struct TierChangeOption {
    pub proration: Proration,
    #[schema(value_type = Option<String>, format = DateTime)]
    pub expires_at: Option<Time>,
    /// None without both prices in one currency.
    pub quote: Option<Quote>,
    /// To paste into a reply to the customer.
    pub reply: String,
    /// The same as an offer, for before anything is changed.
    pub offer: String,
}

impl TierChange {
    /// `freed` are the sites that staff deactivate first, so that the others keep their seats.
    pub fn preview(
        records: &Records,
        license: &License,
        tier: &Tier,
        freed: &[Site],
        now: Time,
    ) -> Result<Self> {
        let (before, worth) = (&records.effective(license)?, records.worth(license, now.date_naive()));
        let moved = License { tier: tier.key.clone(), ..license.clone() };
        let kept =
            Vec::from_iter(before.activations.iter().filter(|one| !freed.contains(&one.site)).cloned());
        let after = EffectiveLicense { tier, license: &moved, activations: &kept, ..*before };
        let diff = EntitlementDiff::between(before, &after, now);
        let mut options = Vec::new();
        for proration in Proration::ALL.into_iter().filter(|mode| mode.between(before.tier, tier) == *mode) {
            match proration.apply(before.tier, tier, license.period, &worth, now.date_naive()) {
                Ok((period, quote)) => {
                    let facts = facts(&diff, freed, period.expires_at(), quote.as_ref());
                    let (old, new) = (&before.tier.name, &tier.name);
                    let reply = format!(
                        "Your license has moved from {old} to {new}. Your key stays the same.\n{facts}"
                    );
                    let offer = format!(
                        "If you move from {old} to {new} today, your key stays the same, and this is how it will stand.\n{facts}"
                    );
                    options.push(TierChangeOption {
                        proration,
                        expires_at: period.expires_at(),
                        quote,
                        reply,
                        offer,
                    });
                }
                // Converting to a very cheap tier can run past the last date; the other modes still work.
                Err(_) if proration == Proration::Convert => {}
                Err(error) => return Err(error),
            }
        }
        Ok(Self { from: before.tier.key.clone(), to: tier.key.clone(), diff, options })
    }

    /// The option that asking for `proration` leads to.
    pub fn option(&self, proration: Proration) -> Option<&TierChangeOption> {
        self.options.iter().find(|option| option.proration == proration).or(self.options.first())
    }
}

fn facts(diff: &EntitlementDiff, freed: &[Site], expiry: Option<Time>, quote: Option<&Quote>) -> String {
    let mut lines = Vec::new();
    let mut list = |lead: &str, items: Vec<String>| {
        if !items.is_empty() {
            lines.push(format!("{lead}: {}.", text::listed(items)));
        }
    };
    list("Now included", [&diff.products_gained[..], &diff.features_gained].concat());
    list("No longer included", [&diff.products_lost[..], &diff.features_lost].concat());
    list("Kept as add-ons", diff.products_kept.clone());
    let (dropped, limits): (Vec<_>, Vec<_>) = diff.limits.iter().partition(|limit| limit.to == NOT_SET);
    list("New limits", limits.iter().map(|limit| format!("{} {}", limit.field, limit.to)).collect());
    list("Back to the product's own default", dropped.iter().map(|limit| limit.field.clone()).collect());
    list("Deactivated", freed.iter().map(ToString::to_string).collect());
    list("Without a seat until you free one", diff.losing_seat.clone());
    lines.push(match expiry {
        Some(expiry) => format!("It is valid through {}.", time::words(expiry)),
        None => "It does not expire.".to_owned(),
    });
    if let Some(Quote { credit, due, currency }) = quote {
        let money = |minor: i64| Money { minor, currency: currency.clone() };
        lines.push(match due {
            1.. => {
                format!("Due: {}, after a credit of {} for your unused time.", money(*due), money(*credit))
            }
            0 => "Nothing is due.".to_owned(),
            _ => format!("We owe you {} for your unused time.", money(-due)),
        });
    }
    lines.join("\n")
}
