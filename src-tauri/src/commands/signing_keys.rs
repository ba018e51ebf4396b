//! Custody of the signing keys. No private key ever goes to the window.

use keydesk_core::Result;
use keydesk_desk::{BackupOutcome, Custody, KeysView, OtherKey, passphrase};
use tauri::State;

use crate::{
    host::Host,
    picker::{Picked, Picks},
};

#[tauri::command]
#[specta::specta]
pub async fn signing_keys(host: State<'_, Host>) -> Result<KeysView> {
    host.desk()?.signing_keys().await
}

/// Asks the keyring, which can take 20 seconds or bring up its unlock prompt: never ask on a timer.
#[tauri::command]
#[specta::specta]
pub async fn custody(host: State<'_, Host>) -> Result<Custody> {
    host.desk()?.custody().await
}

/// Gives the key's id.
#[tauri::command]
#[specta::specta]
pub async fn create_signing_key(host: State<'_, Host>) -> Result<String> {
    host.desk()?.new_key().await
}

#[tauri::command]
#[specta::specta]
pub async fn import_signing_key(
    host: State<'_, Host>,
    picks: State<'_, Picks>,
    file: Picked,
) -> Result<String> {
    host.desk()?.import_key(&picks.path(&file)?).await
}

#[tauri::command]
#[specta::specta]
pub async fn activate_signing_key(host: State<'_, Host>, kid: String) -> Result<()> {
    host.desk()?.use_key(&kid).await
}

#[tauri::command]
#[specta::specta]
pub async fn mark_key_compromised(host: State<'_, Host>, kid: String) -> Result<()> {
    host.desk()?.mark_compromised(&kid).await
}

#[tauri::command]
#[specta::specta]
pub async fn back_up_signing_keys(
    host: State<'_, Host>,
    picks: State<'_, Picks>,
    file: Picked,
    passphrase: String,
) -> Result<BackupOutcome> {
    host.desk()?.backup_keys(&picks.path(&file)?, passphrase::strong(passphrase.into())?).await
}

#[tauri::command]
#[specta::specta]
pub async fn suggest_passphrase() -> Result<String> {
    passphrase::suggest()
}

/// Refuses a weak one, so that a form can say so before it asks for a file.
#[tauri::command]
#[specta::specta]
pub async fn check_passphrase(passphrase: String) -> Result<()> {
    passphrase::strong(passphrase.into()).map(drop)
}

#[tauri::command]
#[specta::specta]
pub async fn restore_signing_keys(
    host: State<'_, Host>,
    picks: State<'_, Picks>,
    file: Picked,
    passphrase: String,
    other: OtherKey,
) -> Result<BackupOutcome> {
    host.desk()?.restore_keys(&picks.path(&file)?, passphrase.into(), other).await
}
