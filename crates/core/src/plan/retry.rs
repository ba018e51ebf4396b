//! "Mine, after all": a refused command, planned again over what is there now.

use serde::{Serialize, de::DeserializeOwned};

use super::{LicenseAction, Planner};
use crate::{
    Command, Result, Swap,
    fields::{self, Overlap},
};

impl Planner<'_> {
    pub fn retry(&mut self, refused: &Command) -> Result<Command> {
        let records = self.records;
        let mut command = refused.clone();
        match &mut command {
            // These are worked out from the present period, or a retry could take paid time away.
            Command::Renew { license, .. } => {
                return self.act(records.license(*license)?, &LicenseAction::Renew);
            }
            Command::Extend { license, days, .. } => {
                return self.act(records.license(*license)?, &LicenseAction::Extend { days: *days });
            }
            Command::ChangeTier { license, tier, proration, .. } => {
                let action = LicenseAction::ChangeTier { tier: tier.to.to_string(), proration: *proration };
                return self.act(records.license(*license)?, &action);
            }
            Command::Resume { license, suspension } => *suspension = records.license(*license)?.suspension,
            Command::Rekey { license, key } => key.from = records.license(*license)?.key.clone(),
            Command::SetAddOn { license, code, add_on } => {
                add_on.from = records.license(*license)?.add_ons.get(code).copied()
            }
            Command::Amend { license, amendment } => {
                let current = records.license(*license)?;
                rebase(&mut amendment.period, &current.period);
                rebase(&mut amendment.seats, &current.overrides.seats);
                rebase(&mut amendment.grace_days, &current.overrides.grace_days);
                rebase(&mut amendment.allowed_domains, &current.overrides.allowed_domains);
                rebase(&mut amendment.allowed_ips, &current.overrides.allowed_ips);
                rebase(&mut amendment.notes, &current.notes);
            }
            Command::Import { was: Some(was), license, .. } => {
                let Swap { from, to } =
                    overlaid(&Swap::new((**was).clone(), license.clone()), records.license(license.id)?)?;
                (**was, *license) = (from, to);
            }
            Command::EditCustomer(swap) => *swap = overlaid(swap, records.customer(swap.from.id)?)?,
            Command::EditSettings(swap) => *swap = overlaid(swap, &records.settings)?,
            Command::EditCatalog { products, tiers } => {
                for swap in products {
                    overlay_item(swap, |product| records.catalog.product(product.code.as_str()).cloned())?;
                }
                for swap in tiers {
                    overlay_item(swap, |tier| records.catalog.tier(tier.key.as_str()).cloned())?;
                }
            }
            Command::UseSigningKey(swap) => swap.from = records.active_key().ok().map(|key| key.kid.clone()),
            _ => {}
        }
        Ok(command)
    }
}

trait Editable: Clone + PartialEq + Serialize + DeserializeOwned {}
impl<T: Clone + PartialEq + Serialize + DeserializeOwned> Editable for T {}

fn rebase<T: Clone>(swap: &mut Option<Swap<T>>, current: &T) {
    if let Some(swap) = swap {
        swap.from = current.clone();
    }
}

/// The fields that I changed get my values; the others keep theirs.
fn overlaid<T: Editable>(swap: &Swap<T>, current: &T) -> Result<Swap<T>> {
    Ok(Swap::new(current.clone(), fields::merge(&swap.from, &swap.to, current, Overlap::TakeMine)?))
}

fn overlay_item<T: Editable>(swap: &mut Swap<Option<T>>, find: impl Fn(&T) -> Option<T>) -> Result<()> {
    let current = swap.to.as_ref().or(swap.from.as_ref()).and_then(find);
    if let (Some(from), Some(to), Some(current)) = (&swap.from, &swap.to, &current) {
        swap.to = Some(fields::merge(from, to, current, Overlap::TakeMine)?);
    }
    swap.from = current;
    Ok(())
}
