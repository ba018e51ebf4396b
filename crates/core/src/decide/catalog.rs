//! Editing products and tiers.

use serde::{Serialize, de::DeserializeOwned};

use crate::{
    Change, Code, Error, Product, Record, RecordId, Records, Result, Swap, Tier,
    fields::{self, Overlap},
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

pub(super) fn edit(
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
            let first = fields::differences(&current.clone().record(), &new.record()).into_iter().next();
            error.conflict = first.map(|one| {
                Box::new(crate::Conflict {
                    field: one.field,
                    was: "none".to_owned(),
                    mine: one.to,
                    theirs: one.from,
                })
            });
            return Err(error);
        }
        (None, new, Some(_)) => new,
        (Some(from), Some(to), Some(current)) => {
            Some(fields::merge(&from, &to, current, Overlap::AcceptEqual)?)
        }
    };
    let change =
        (next != current).then(|| Change { before: current.map(T::record), after: next.map(T::record) });
    change.iter().for_each(|change| draft.apply(change));
    Ok(change)
}

/// What is in use is archived, never deleted: a license must always find its tier and products.
pub(super) fn in_use(records: &Records, draft: &Records, id: &RecordId) -> bool {
    match id {
        RecordId::Tier(key) => {
            records.used_tiers.contains(key.as_str()) || records.licenses().any(|one| one.tier == *key)
        }
        RecordId::Product(code) => {
            draft.catalog.tiers.iter().any(|tier| tier.products.iter().any(|listed| listed == code.as_str()))
                || records.used_add_ons.contains(code.as_str())
                || records.licenses().any(|one| one.add_ons.contains_key(code.as_str()))
        }
        _ => false,
    }
}

/// `draft` has `changes` applied.
pub(super) fn admit(draft: &Records, changes: &[Change]) -> Result<()> {
    changes.iter().try_for_each(|change| match &change.after {
        Some(Record::Product(product)) => product.validate(),
        Some(Record::Tier(tier)) => tier.validate().and(draft.catalog.validate_references(tier)),
        _ => Ok(()),
    })
}
