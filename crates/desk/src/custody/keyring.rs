//! The OS keyring.

use std::{collections::HashMap, time::Duration};

use keydesk_core::{Error, Result};
use keydesk_store::Platform;
use keyring_core::{Entry, Error as KeyringError, api::CredentialStoreApi, error::PlatformError};
use secrecy::{ExposeSecret, SecretString};

#[cfg(target_os = "macos")]
use apple_native_keyring_store::keychain::Store;
#[cfg(windows)]
use windows_native_keyring_store::Store;
#[cfg(all(unix, not(target_os = "macos")))]
use zbus_secret_service_keyring_store::Store;

use super::keyring_fault::KeyringFault;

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
        // Unless told otherwise, Windows copies an entry to every computer that a roaming profile logs in to.
        // It finds an entry by its name alone, so one that was stored the other way is still read.
        let modifiers =
            (Platform::CURRENT == Platform::Windows).then(|| HashMap::from([("persistence", "Local")]));
        let outcome = Store::new()
            .and_then(|store| store.build(SERVICE, &account, modifiers.as_ref()))
            .and_then(|entry| work(&entry));
        reply.send(outcome).ok();
    });
    spawned.map_err(|error| failed(KeyringFault::Unavailable, &error))?;
    let outcome =
        tokio::time::timeout(PATIENCE, answer).await.map_err(|late| failed(KeyringFault::Locked, &late))?;
    outcome.map_err(|error| failed(KeyringFault::Unavailable, &error))?.map_err(|error| {
        if let KeyringError::NoStorageAccess(cause) | KeyringError::PlatformFailure(cause) = error {
            return failed(fault(&cause).unwrap_or(KeyringFault::Unavailable), &cause);
        }
        // Other errors can quote the stored bytes.
        failed(KeyringFault::Unavailable, &"its entry cannot be read")
    })
}

fn failed(fault: KeyringFault, cause: &dyn std::fmt::Display) -> Error {
    tracing::warn!("the OS keyring failed: {cause}");
    fault.error(Platform::CURRENT)
}

#[cfg(all(unix, not(target_os = "macos")))]
#[expect(clippy::wildcard_enum_match_arm, reason = "the library's errors")]
fn fault(cause: &PlatformError) -> Option<KeyringFault> {
    use secret_service::Error::{Locked, NoResult, Prompt, Zbus};
    match cause.downcast_ref()? {
        NoResult => Some(KeyringFault::NoDefault),
        Locked | Prompt => Some(KeyringFault::Locked),
        Zbus(zbus::Error::MethodError(name, ..)) => Some(KeyringFault::of_dbus_error(name)),
        _ => None,
    }
}

#[cfg(target_os = "macos")]
fn fault(cause: &PlatformError) -> Option<KeyringFault> {
    let error = cause.downcast_ref::<security_framework::base::Error>()?;
    Some(KeyringFault::of_keychain_status(error.code()))
}

/// Credential Manager has no lock and no prompt.
#[cfg(windows)]
fn fault(_: &PlatformError) -> Option<KeyringFault> {
    None
}
