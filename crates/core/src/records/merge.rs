//! Merging edits that were made to different fields of one record.

use serde::{Serialize, de::DeserializeOwned};
use serde_json::{Map, Value};

use super::fields::{changed, fields};
use crate::{Code, Conflict, Error, Result};

/// What to do about a field that both sides changed.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Overlap {
    /// Refuse, unless both gave it the same value.
    AcceptEqual,
    Refuse,
    TakeMine,
}

/// Carries the edit from `base` to `mine` over to `current`, field by field.
pub(crate) fn merge<T>(base: &T, mine: &T, current: &T, overlap: Overlap) -> Result<T>
where
    T: Clone + PartialEq + Serialize + DeserializeOwned,
{
    if base == current {
        return Ok(mine.clone());
    }
    let mut merged = fields(current);
    for (name, was, wanted) in changed(&fields(base), &fields(mine)) {
        let theirs = merged.remove(&name).unwrap_or_default();
        let agreed = overlap == Overlap::TakeMine || (overlap == Overlap::AcceptEqual && theirs == wanted);
        if theirs != was && !agreed {
            return Err(Conflict::between(&name, [was, wanted, theirs]).into());
        }
        merged.insert(name, wanted);
    }
    let mut whole = Value::Object(Map::new());
    for (name, value) in merged.into_iter().filter(|(_, value)| !value.is_null()) {
        match name.split_once(' ') {
            Some((map, key)) => whole[map][key] = value,
            None => whole[name] = value,
        }
    }
    serde_json::from_value(whole)
        .map_err(|error| Error::new(Code::Conflict, format!("The edits do not merge: {error}.")))
}
