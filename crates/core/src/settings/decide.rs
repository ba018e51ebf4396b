//! Editing the settings.

use super::record::Settings;
use crate::{
    Result,
    command::Swap,
    records::{Change, Overlap, Record, merge},
};

pub(crate) fn edit(current: &Settings, swap: &Swap<Settings>) -> Result<Vec<Change>> {
    let next = merge(&swap.from, &swap.to, current, Overlap::AcceptEqual)?;
    next.validate()?;
    Ok(Change::between(current, next, Record::Settings))
}
