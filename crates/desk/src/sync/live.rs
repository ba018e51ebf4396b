//! What one running program knows about its syncing.

use std::sync::{Mutex, MutexGuard, PoisonError};

use keydesk_core::{Code, Error};
use tokio::sync::{Notify, watch};

use super::client::Client;

#[derive(Default)]
pub(crate) struct Live {
    state: Mutex<State>,
    pub(super) wake: Notify,
    pub(super) news: watch::Sender<()>,
}

#[derive(Default)]
struct State {
    running: bool,
    problem: Option<Error>,
    client: Option<Client>,
}

/// Time-outs and busy servers pass by themselves. These do not, and a locked keyring would prompt at each try.
pub(super) fn needs_a_person(error: &Error) -> bool {
    !matches!(error.code, Code::Unreachable | Code::Unavailable | Code::Io | Code::Diverged | Code::Stopped)
}

impl Live {
    fn held(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn edited(&self) {
        self.wake.notify_one();
        self.news.send_replace(());
    }

    /// Someone has dealt with whatever paused syncing.
    pub fn resume(&self) {
        self.held().problem = None;
        self.edited();
    }

    pub(super) fn state(&self) -> (bool, Option<Error>) {
        let state = self.held();
        (state.running, state.problem.clone())
    }

    pub(super) fn started(&self) {
        self.held().running = true;
        self.news.send_replace(());
    }

    pub(super) fn finished(&self, problem: Option<&Error>) {
        let mut state = self.held();
        state.running = false;
        state.problem = problem.filter(|error| error.code != Code::NotConnected).cloned();
        if problem.is_some_and(|error| error.code == Code::Unauthorized) {
            // The command line may have stored a new token by the next try.
            state.client = None;
        }
        self.news.send_replace(());
    }

    pub(super) fn client(&self) -> Option<Client> {
        self.held().client.clone()
    }

    pub(super) fn set_client(&self, client: Option<Client>) {
        self.held().client = client;
    }
}
