//! What a replica has noticed about itself.

use std::{
    collections::BTreeMap,
    sync::{Mutex, MutexGuard, PoisonError},
    time::Instant,
};

use keydesk_core::{Result, Source};
use keydesk_store::OsSource;

pub(crate) struct Watch {
    /// This process's id among the replicas.
    pub replica: String,
    /// The latest trial of a write.
    pub probe: tokio::sync::Mutex<Option<(Instant, Result<()>)>>,
    /// By their subjects.
    warnings: Mutex<BTreeMap<&'static str, String>>,
}

impl Watch {
    pub fn new() -> Self {
        Self { replica: OsSource.id().to_string(), probe: Default::default(), warnings: Mutex::default() }
    }

    /// Only the first on its subject is logged.
    pub fn warn(&self, subject: &'static str, warning: String) {
        if self.warnings().insert(subject, warning.clone()).is_none() {
            tracing::warn!("{warning}");
        }
    }

    pub fn warnings(&self) -> MutexGuard<'_, BTreeMap<&'static str, String>> {
        self.warnings.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
