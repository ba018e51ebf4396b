//! The open workspace, and the long jobs that run on it.

use std::{
    collections::HashMap,
    sync::{Mutex, MutexGuard, PoisonError},
};

use keydesk_core::{Code, Error, Result};
use keydesk_desk::{Home, Progress, ProgressUpdate, Workspace};
use tauri::{AppHandle, async_runtime::JoinHandle, ipc::Channel};
use tauri_specta::Event;

use crate::events::WorkspaceChanged;

pub struct Host {
    pub home: Home,
    open: Mutex<Option<Open>>,
    jobs: Mutex<HashMap<String, Progress>>,
}

struct Open {
    workspace: Workspace,
    background: JoinHandle<()>,
}

impl Drop for Open {
    fn drop(&mut self) {
        self.background.abort();
    }
}

pub fn held<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Host {
    pub fn new(home: Home) -> Self {
        Self { home, open: Mutex::default(), jobs: Mutex::default() }
    }

    pub fn home_with(&self, passphrase: Option<String>) -> Home {
        Home { passphrase: passphrase.map(Into::into).or(self.home.passphrase.clone()), ..self.home.clone() }
    }

    pub fn desk(&self) -> Result<Workspace> {
        let closed = || Error::new(Code::NoWorkspace, "No workspace is open. Restart Keydesk.");
        held(&self.open).as_ref().map(|open| open.workspace.clone()).ok_or_else(closed)
    }

    /// Makes `workspace` the open one, syncs it in the background and tells the window of its changes.
    pub fn adopt(&self, app: &AppHandle, workspace: Workspace) {
        let (app, desk) = (app.clone(), workspace.clone());
        let background = tauri::async_runtime::spawn(async move {
            let tell = |records| drop(WorkspaceChanged { records }.emit(&app));
            tokio::join!(desk.keep_synced(), desk.follow(tell));
        });
        *held(&self.open) = Some(Open { workspace, background });
    }

    pub fn release(&self) -> Option<Workspace> {
        held(&self.open).take().map(|open| open.workspace.clone())
    }

    /// Runs a job that reports to `updates`, and that `stop` can end by its name.
    pub async fn job<F: Future>(
        &self,
        name: String,
        updates: Channel<ProgressUpdate>,
        work: impl FnOnce(Progress) -> F,
    ) -> F::Output {
        let progress = Progress::new(move |step| drop(updates.send(step)));
        held(&self.jobs).insert(name.clone(), progress.clone());
        let outcome = work(progress).await;
        held(&self.jobs).remove(&name);
        outcome
    }

    pub fn stop(&self, name: &str) {
        held(&self.jobs).get(name).inspect(|progress| progress.stop());
    }
}
