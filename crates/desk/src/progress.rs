//! Following a long job, and stopping it.

use std::sync::{
    Arc,
    atomic::{AtomicBool, Ordering},
};

use keydesk_core::{Code, Error, Result};
use serde::Serialize;
use specta::Type;

#[derive(Debug, Clone, Copy, Serialize, Type)]
pub struct ProgressUpdate {
    pub done: u64,
    pub total: u64,
}

#[derive(Clone, Default)]
pub struct Progress {
    report: Option<Arc<dyn Fn(ProgressUpdate) + Send + Sync>>,
    stopped: Arc<AtomicBool>,
}

impl Progress {
    pub fn new(report: impl Fn(ProgressUpdate) + Send + Sync + 'static) -> Self {
        Self { report: Some(Arc::new(report)), ..Self::default() }
    }

    pub fn stop(&self) {
        self.stopped.store(true, Ordering::Relaxed);
    }

    /// Reports, and fails once the job has been told to stop, which rolls its transaction back.
    pub(crate) fn reached(&self, done: impl TryInto<u64>, total: impl TryInto<u64>) -> Result<()> {
        if self.stopped.load(Ordering::Relaxed) {
            return Err(Error::new(Code::Stopped, "Stopped. Nothing was changed."));
        }
        if let Some(report) = &self.report {
            report(ProgressUpdate {
                done: done.try_into().unwrap_or(0),
                total: total.try_into().unwrap_or(0),
            });
        }
        Ok(())
    }
}
