//! Editing products and tiers.

use serde::{Serialize, de::DeserializeOwned};

use super::{lookup::Catalog, product::Product, tier::Tier};
use crate::{
    Code, Conflict, Error, Result,
    command::Swap,
    history::differences,
    records::{Change, Overlap, Record, RecordId, Records, merge},
    text,
};

/// What products and tiers have in common.
trait Item: Clone + PartialEq + Serialize + DeserializeOwned {
    fn record(self) -> Record;
    fn find<'a>(&self, draft: &'a Records) -> Option<&'a Self>;
    fn next_position(draft: &Records) -> u32;
    /// Its name, whether it is archived, and its position.
    fn parts(&mut self) -> (&str, &mut bool, &mut u32);
}

macro_rules! item {
    ($type:ident, $id:ident, $find:ident, $all:ident) => {
        impl Item for $type {
            fn record(self) -> Record {
                Record::$type(self)
            }
            fn find<'a>(&self, draft: &'a Records) -> Option<&'a Self> {
                draft.catalog.$find(self.$id.as_str())
            }
            fn next_position(draft: &Records) -> u32 {
                draft.catalog.$all.last().map_or(0, |last| last.position.saturating_add(1))
            }
            fn parts(&mut self) -> (&str, &mut bool, &mut u32) {
                (&self.name, &mut self.archived, &mut self.position)
            }
        }
    };
}

item!(Product, code, product, products);

item!(Tier, key, tier, tiers);

pub(crate) fn edit(
    records: &Records,
    products: &[Swap<Option<Product>>],
    tiers: &[Swap<Option<Tier>>],
) -> Result<Vec<Change>> {
    let mut draft = records.setup_only();
    let mut changes = Vec::new();
    // Tiers go first: whether a product can be deleted depends on the tiers that remain.
    for swap in tiers {
        changes.extend(edit_item(records, &mut draft, swap)?);
    }
    for swap in products {
        changes.extend(edit_item(records, &mut draft, swap)?);
    }
    admit(&draft, &changes)?;
    Ok(changes)
}

fn edit_item<T: Item>(
    records: &Records,
    draft: &mut Records,
    swap: &Swap<Option<T>>,
) -> Result<Option<Change>> {
    let Some(mut named) = swap.to.clone().or_else(|| swap.from.clone()) else { return Ok(None) };
    let id = named.clone().record().id();
    if swap.from.as_ref().is_some_and(|from| from.clone().record().id() != id) {
        return Err(Error::not_allowed(
            "A tier's key or a product's code cannot change: sites and licenses refer to it.",
        ));
    }
    let mut current = named.find(draft).cloned();
    let position = current.as_mut().map_or_else(|| T::next_position(draft), |current| *current.parts().2);
    let placed = |item: &T| {
        let mut item = item.clone();
        *item.parts().2 = position;
        item
    };
    let next = match (swap.from.as_ref().map(placed), swap.to.as_ref().map(placed), &current) {
        (_, None, Some(current)) if in_use(records, draft, &id) => {
            let mut archived = current.clone();
            *archived.parts().1 = true;
            Some(archived)
        }
        (_, None, _) => None,
        (None, new, None) => new,
        (Some(_), Some(_), None) => {
            let message = format!(
                "{} was deleted in the meantime. Add it again if it is still needed.",
                named.parts().0
            );
            return Err(Error::new(Code::Conflict, message));
        }
        (None, Some(new), Some(current)) if new != *current => {
            let mut error = Error::new(
                Code::AlreadyExists,
                format!("{} already exists. Edit it instead.", named.parts().0),
            );
            let first = differences(&current.clone().record(), &new.record()).into_iter().next();
            error.conflict = first.map(|one| {
                Box::new(Conflict {
                    field: one.field,
                    was: "none".to_owned(),
                    mine: one.to,
                    theirs: one.from,
                })
            });
            return Err(error);
        }
        (None, new, Some(_)) => new,
        (Some(from), Some(to), Some(current)) => Some(merge(&from, &to, current, Overlap::AcceptEqual)?),
    };
    let change =
        (next != current).then(|| Change { before: current.map(T::record), after: next.map(T::record) });
    change.iter().for_each(|change| draft.apply(change));
    Ok(change)
}

/// What is in use is archived, never deleted: a license must always find its tier and products.
pub(crate) fn in_use(records: &Records, draft: &Records, id: &RecordId) -> bool {
    match id {
        RecordId::Tier(key) => {
            records.used_tiers.contains(key.as_str()) || records.licenses().any(|one| one.tier == *key)
        }
        RecordId::Product(code) => {
            draft.catalog.tiers.iter().any(|tier| tier.products.iter().any(|listed| listed == code.as_str()))
                || records.used_add_ons.contains(code.as_str())
                || records.licenses().any(|one| one.add_ons.contains_key(code.as_str()))
        }
        RecordId::Settings
        | RecordId::Customer(_)
        | RecordId::License(_)
        | RecordId::Activation(..)
        | RecordId::SigningKey(_)
        | RecordId::OfflineKey(_)
        | RecordId::Order(..)
        | RecordId::RevocationList
        | RecordId::Newer(_) => false,
    }
}

/// `draft` has `changes` applied.
pub(crate) fn admit(draft: &Records, changes: &[Change]) -> Result<()> {
    for record in changes.iter().filter_map(|change| change.after.as_ref()) {
        if let Record::Product(product) = record {
            product.validate()?;
        } else if let Record::Tier(tier) = record {
            tier.validate().and(draft.catalog.validate_references(tier))?;
        }
    }
    Ok(())
}

impl Catalog {
    /// One line for each product or tier in `changes`.
    pub fn change_lines(changes: &[Change]) -> Vec<String> {
        let about = |record: &Record| {
            if let Record::Product(product) = record {
                return Some((format!("product {}", product.name), product.archived));
            }
            let Record::Tier(tier) = record else { return None };
            Some((format!("tier {}", tier.name), tier.archived))
        };
        let line = |change: &Change| {
            Some(match (change.before.as_ref().and_then(about), change.after.as_ref().and_then(about)) {
                (None, Some((name, _))) => format!("Added {name}"),
                (Some((name, _)), None) => format!("Deleted {name}"),
                (Some((_, false)), Some((name, true))) => format!("Archived {name}"),
                (Some((_, true)), Some((name, false))) => format!("Restored {name}"),
                // A tier's fields are many, and a preview lists them beside the licenses that they touch.
                (_, Some((name, _))) if matches!(change.after, Some(Record::Product(_))) => {
                    let differences = differences(change.before.as_ref()?, change.after.as_ref()?);
                    format!(
                        "Changed {name}: {}",
                        text::listed(differences.iter().map(|one| one.field.to_lowercase()))
                    )
                }
                (_, after) => format!("Changed {}", after?.0),
            })
        };
        changes.iter().filter_map(line).collect()
    }
}
