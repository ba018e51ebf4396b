//! How many licenses a catalog edit touches, and what they gain or lose.

use serde::Serialize;
use specta::Type;

use super::lookup::Catalog;
use crate::{
    TierKey, Time,
    history::{Difference, differences},
    license::{EffectiveLicense, EntitlementDiff, License},
    records::Record,
    seat::Activation,
    text,
};

#[derive(Debug, Clone, Default, Serialize, Type)]
pub struct CatalogImpact {
    /// One line for each product or tier that is added, changed, archived or deleted.
    pub changes: Vec<String>,
    /// The existing tiers whose licenses are touched.
    pub tiers: Vec<TierImpact>,
}

#[derive(Debug, Clone, Serialize, Type)]
pub struct TierImpact {
    pub tier: TierKey,
    pub name: String,
    pub licenses: u32,
    pub differences: Vec<Difference>,
    pub effects: Vec<Effect>,
}

#[derive(Debug, Clone, PartialEq, Serialize, Type)]
pub struct Effect {
    /// Completes "N licenses …", like "lose MokoSuitePOS".
    pub what: String,
    pub kind: EffectKind,
    pub licenses: u32,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Type)]
#[serde(rename_all = "snake_case")]
pub enum EffectKind {
    Gain,
    Loss,
    Change,
}

impl TierImpact {
    /// The tiers that differ between two catalogs, or grant something else in them, with nothing counted yet.
    pub fn between(before: &Catalog, after: &Catalog) -> Vec<Self> {
        let touched = before.tiers.iter().filter_map(|old| {
            let new = after.tier(old.key.as_str())?;
            let same = old == new && before.products_of(old).eq(after.products_of(new));
            (!same).then(|| Self {
                tier: old.key.clone(),
                name: new.name.clone(),
                licenses: 0,
                differences: differences(&Record::Tier(old.clone()), &Record::Tier(new.clone())),
                effects: Vec::new(),
            })
        });
        touched.collect()
    }

    /// Counts one license. Its add-ons may shield it from a loss, so each is looked at.
    pub fn count(
        &mut self,
        catalogs: [&Catalog; 2],
        license: &License,
        activations: &[Activation],
        now: Time,
    ) {
        let [Ok(before), Ok(after)] =
            catalogs.map(|catalog| EffectiveLicense::new(catalog, license, activations))
        else {
            return;
        };
        if license.revoked {
            return;
        }
        self.licenses += 1;
        let diff = EntitlementDiff::between(&before, &after, now);
        for name in diff.products_gained.iter().chain(&diff.features_gained) {
            self.tally(format!("gain {name}"), EffectKind::Gain);
        }
        for name in diff.products_lost.iter().chain(&diff.features_lost) {
            self.tally(format!("lose {name}"), EffectKind::Loss);
        }
        for limit in &diff.limits {
            self.tally(format!("go from {} to {} {}", limit.from, limit.to, limit.field), EffectKind::Change);
        }
        if !diff.losing_seat.is_empty() {
            self.tally(
                format!("lose {} in use", text::counted(diff.losing_seat.len(), "seat")),
                EffectKind::Loss,
            );
        }
        if before.status(now).grants_access() && !after.status(now).grants_access() {
            self.tally("run out of grace days at once".to_owned(), EffectKind::Loss);
        }
    }

    fn tally(&mut self, what: String, kind: EffectKind) {
        match self.effects.iter_mut().find(|effect| effect.what == what) {
            Some(effect) => effect.licenses += 1,
            None => self.effects.push(Effect { what, kind, licenses: 1 }),
        }
    }
}
