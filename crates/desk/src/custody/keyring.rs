//! The OS keyring.

use std::time::Duration;

use keydesk_core::{Code, Error, Result};
use keyring_core::{Entry, Error as KeyringError, api::CredentialStoreApi};
use secrecy::{ExposeSecret, SecretString};

#[cfg(target_os = "macos")]
use apple_native_keyring_store::keychain::Store;
#[cfg(windows)]
use windows_native_keyring_store::Store;
#[cfg(all(unix, not(target_os = "macos")))]
use zbus_secret_service_keyring_store::Store;

const SERVICE: &str = "keydesk";
/// Long enough to type a password into the system's unlock prompt.
const PATIENCE: Duration = Duration::from_secs(20);

pub(super) async fn get(account: String) -> Result<Option<SecretString>> {
    call(account, |entry| match entry.get_password() {
        Err(KeyringError::NoEntry) => Ok(None),
        found => found.map(|secret| Some(secret.into())),
    })
    .await
}

pub(super) async fn put(account: String, secret: SecretString) -> Result<()> {
    call(account, move |entry| entry.set_password(secret.expose_secret())).await
}

/// Keyring calls block, and a locked one can wait for ever, so each gets a thread that can be left behind.
async fn call<T: Send + 'static>(
    account: String,
    work: impl FnOnce(&Entry) -> keyring_core::Result<T> + Send + 'static,
) -> Result<T> {
    let (reply, answer) = tokio::sync::oneshot::channel();
    let spawned = std::thread::Builder::new().name("keyring".to_owned()).spawn(move || {
        let outcome = Store::new()
            .and_then(|store| store.build(SERVICE, &account, None))
            .and_then(|entry| work(&entry));
        reply.send(outcome).ok();
    });
    spawned.map_err(unavailable)?;
    match tokio::time::timeout(PATIENCE, answer).await {
        Err(_) => Err(locked()),
        Ok(outcome) => outcome.map_err(unavailable)?.map_err(|error| match &error {
            // A Secret Service without a default collection reports "no result" as a lack of access.
            KeyringError::NoStorageAccess(cause) if cause.to_string().contains("no result") => {
                unavailable("it has no default collection")
            }
            KeyringError::NoStorageAccess(_) => locked(),
            KeyringError::PlatformFailure(cause) if cause.to_string().contains("IsLocked") => locked(),
            KeyringError::PlatformFailure(cause) => unavailable(cause),
            // Other errors can quote the stored bytes.
            _ => unavailable("its entry cannot be read"),
        }),
    }
}

fn locked() -> Error {
    Error::new(
        Code::KeyringLocked,
        "The OS keyring is locked. Unlock it, as you do when you log in, and try again.",
    )
}

fn unavailable(cause: impl std::fmt::Display) -> Error {
    tracing::warn!("the OS keyring failed: {cause}");
    let message = "No OS keyring answers. Start one, such as GNOME Keyring or KWallet, and try again. \
                   A new workspace can use a passphrase file instead.";
    Error::new(Code::KeyringUnavailable, message)
}
