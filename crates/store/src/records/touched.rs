//! What a run of changes comes to, for each record.

use std::collections::BTreeMap;

use keydesk_core::records::{Change, Record, RecordId};

pub type Touched<'a> = BTreeMap<RecordId, Net<'a>>;

#[derive(Clone, Copy)]
pub struct Net<'a> {
    pub before: Option<&'a Record>,
    pub after: Option<&'a Record>,
    /// Its turn among the records that were touched.
    pub place: usize,
}

pub(crate) fn touched<'a>(changes: impl IntoIterator<Item = &'a Change>) -> Touched<'a> {
    let mut touched = Touched::new();
    for change in changes {
        let Some(record) = change.record() else { continue };
        let net = Net { before: change.before.as_ref(), after: None, place: touched.len() };
        touched.entry(record.id()).or_insert(net).after = change.after.as_ref();
    }
    touched
}
