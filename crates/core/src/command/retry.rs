//! "Mine, after all": a refused command, planned again over what is there now.

use serde::{Serialize, de::DeserializeOwned};

use super::{envelope::Command, planner::Planner, swap::Swap};
use crate::{
    Result,
    customer::{self, CustomerCommand},
    records::{Overlap, merge},
    signing::SigningCommand,
};

impl Planner<'_> {
    pub fn retry(&mut self, refused: &Command) -> Result<Command> {
        let (records, mut command) = (self.records, refused.clone());
        match &mut command {
            Command::License(edit) => return self.retry_edit(edit.clone()),
            Command::Import { was: Some(was), license, .. } => {
                let Swap { from, to } =
                    overlaid(&Swap::new((**was).clone(), license.clone()), records.license(license.id)?)?;
                (**was, *license) = (from, to);
            }
            Command::EditCustomer(swap) => {
                *swap = overlaid(swap, &customer::stored(records, &swap.from)?.contact())?
            }
            Command::Customer(CustomerCommand::Transfer { license, from, .. }) => {
                **from = records.customer(records.license(*license)?.customer)?.contact();
            }
            Command::EditSettings(swap) => *swap = overlaid(swap, &records.settings)?,
            Command::EditCatalog { products, tiers } => {
                for swap in products {
                    overlay_item(swap, |product| records.catalog.product(product.code.as_str()).cloned())?;
                }
                for swap in tiers {
                    overlay_item(swap, |tier| records.catalog.tier(tier.key.as_str()).cloned())?;
                }
            }
            Command::Signing(command) => {
                if let SigningCommand::UseSigningKey(swap) = command {
                    swap.from = records.active_key().ok().map(|key| key.kid.clone());
                }
            }
            // These name no old value.
            Command::Issue { .. }
            | Command::Order(_)
            | Command::Customer(_)
            | Command::Import { was: None, .. }
            | Command::Activate { .. }
            | Command::Deactivate { .. }
            | Command::Undo { .. }
            | Command::Server(_)
            | Command::Erased { .. }
            | Command::Newer(_) => {}
            Command::PutBack { changes } => {
                for change in changes {
                    change.before = change.record().and_then(|record| records.get(&record.id()));
                }
            }
        }
        Ok(command)
    }
}

trait Editable: Clone + PartialEq + Serialize + DeserializeOwned {}

impl<T: Clone + PartialEq + Serialize + DeserializeOwned> Editable for T {}

/// The fields that I changed get my values; the others keep theirs.
fn overlaid<T: Editable>(swap: &Swap<T>, current: &T) -> Result<Swap<T>> {
    Ok(Swap::new(current.clone(), merge(&swap.from, &swap.to, current, Overlap::TakeMine)?))
}

fn overlay_item<T: Editable>(swap: &mut Swap<Option<T>>, find: impl Fn(&T) -> Option<T>) -> Result<()> {
    let current = swap.to.as_ref().or(swap.from.as_ref()).and_then(find);
    if let (Some(from), Some(to), Some(current)) = (&swap.from, &swap.to, &current) {
        swap.to = Some(merge(from, to, current, Overlap::TakeMine)?);
    }
    swap.from = current;
    Ok(())
}
