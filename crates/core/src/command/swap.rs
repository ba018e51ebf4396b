//! An edit that names the value that it replaces.

use serde::{Deserialize, Serialize};

use crate::{Conflict, Result, records::fields};

/// The value that was seen, and the one that is wanted.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Swap<T> {
    pub from: T,
    pub to: T,
}

impl<T: Clone + PartialEq + Serialize> Swap<T> {
    pub fn new(from: T, to: T) -> Self {
        Self { from, to }
    }

    /// Sets `current`, unless someone else has given it a third value.
    pub(crate) fn apply(&self, field: &str, current: &mut T) -> Result<()> {
        if *current == self.to || self.from == self.to { Ok(()) } else { self.apply_exactly(field, current) }
    }

    /// Also refuses when someone else made the same edit: two paid renewals must not merge into one.
    pub(crate) fn apply_exactly(&self, field: &str, current: &mut T) -> Result<()> {
        if *current != self.from {
            return Err(Conflict::between(field, [&self.from, &self.to, &*current].map(fields::value)).into());
        }
        *current = self.to.clone();
        Ok(())
    }
}
