//! Until a workspace is open the window has nothing else to show, so whatever opens one must answer.

use std::time::Duration;

use keydesk_core::{Code, Error, Result};

/// Makes a panic an error. Tauri never answers a command that panics.
pub async fn caught<T: Send + 'static>(work: impl Future<Output = Result<T>> + Send + 'static) -> Result<T> {
    tokio::spawn(work).await.unwrap_or_else(|panic| {
        let message = format!("Keydesk met a fault of its own: {panic}. Report it, with the log.");
        Err(Error::new(Code::Unavailable, message))
    })
}

/// Like `caught`, and stops waiting after `patience`. The work goes on, so a long upgrade is never cut off.
pub async fn within<T: Send + 'static>(
    patience: Duration,
    work: impl Future<Output = Result<T>> + Send + 'static,
) -> Result<T> {
    tokio::time::timeout(patience, caught(work)).await.unwrap_or_else(|_| {
        let message = "The workspace does not answer. A large one may still be upgrading, another Keydesk may hold it, \
                       or its drive may be disconnected. Try again in a moment.";
        Err(Error::new(Code::Timeout, message))
    })
}
