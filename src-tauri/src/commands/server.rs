//! What lives on the server alone. Each of these asks it, and fails with `not_connected` or `unreachable`.

use keydesk_core::{
    LicenseId, Result,
    access::{ApiToken, NewApiToken, Role},
    check::Activity,
    delivery::{NewWebhook, Webhook},
    protocol::{DeskInfo, Health},
    release::{GiteaEdit, GiteaSetup, Release, ReleaseEdit, ReleaseOptions},
};
use keydesk_desk::{Embedding, ProgressUpdate, PulledRelease};
use tauri::{State, ipc::Channel};

use crate::{
    host::Host,
    picker::{Picked, Picks},
};

/// This and the commands down to `export_plugin` ask the server. A license that has not synced yet is `not_found`.
#[tauri::command]
#[specta::specta]
pub async fn license_activity(host: State<'_, Host>, id: LicenseId) -> Result<Activity> {
    host.desk()?.activity(id).await
}

#[tauri::command]
#[specta::specta]
pub async fn api_tokens(host: State<'_, Host>) -> Result<Vec<ApiToken>> {
    host.desk()?.api_tokens().await
}

#[tauri::command]
#[specta::specta]
pub async fn create_api_token(
    host: State<'_, Host>,
    name: String,
    role: Role,
    expires: Option<String>,
) -> Result<NewApiToken> {
    host.desk()?.create_api_token(&name, role, expires.as_deref()).await
}

#[tauri::command]
#[specta::specta]
pub async fn server_health(host: State<'_, Host>) -> Result<Health> {
    host.desk()?.server_health().await
}

#[tauri::command]
#[specta::specta]
pub async fn roll_webhook_secret(host: State<'_, Host>, id: String) -> Result<NewWebhook> {
    host.desk()?.roll_webhook_secret(&id).await
}

#[tauri::command]
#[specta::specta]
pub async fn revoke_api_token(host: State<'_, Host>, id: String, remove_copy: bool) -> Result<()> {
    host.desk()?.revoke_api_token(&id, remove_copy).await
}

#[tauri::command]
#[specta::specta]
pub async fn desks(host: State<'_, Host>) -> Result<Vec<DeskInfo>> {
    host.desk()?.desks().await
}

#[tauri::command]
#[specta::specta]
pub async fn webhooks(host: State<'_, Host>) -> Result<Vec<Webhook>> {
    host.desk()?.webhooks().await
}

#[tauri::command]
#[specta::specta]
pub async fn add_webhook(host: State<'_, Host>, url: String) -> Result<NewWebhook> {
    host.desk()?.add_webhook(&url).await
}

#[tauri::command]
#[specta::specta]
pub async fn remove_webhook(host: State<'_, Host>, id: String) -> Result<()> {
    host.desk()?.remove_webhook(&id).await
}

#[tauri::command]
#[specta::specta]
pub async fn releases(host: State<'_, Host>) -> Result<Vec<Release>> {
    host.desk()?.releases().await
}

/// Where customers reach the server, which may not be where this desk does.
#[tauri::command]
#[specta::specta]
pub async fn public_url(host: State<'_, Host>) -> Result<String> {
    host.desk()?.public_url().await
}

#[tauri::command]
#[specta::specta]
pub async fn add_release(
    host: State<'_, Host>,
    picks: State<'_, Picks>,
    product: String,
    file: Picked,
    options: ReleaseOptions,
    notes: Option<String>,
) -> Result<Release> {
    host.desk()?.add_release(&product, &picks.path(&file)?, &options, notes.as_deref()).await
}

#[tauri::command]
#[specta::specta]
pub async fn edit_release(
    host: State<'_, Host>,
    product: String,
    version: String,
    edit: ReleaseEdit,
) -> Result<Release> {
    host.desk()?.edit_release(&product, &version, &edit).await
}

#[tauri::command]
#[specta::specta]
pub async fn gitea(host: State<'_, Host>) -> Result<GiteaSetup> {
    host.desk()?.gitea().await
}

/// Null turns the webhook off.
#[tauri::command]
#[specta::specta]
pub async fn set_gitea(host: State<'_, Host>, edit: Option<GiteaEdit>) -> Result<GiteaSetup> {
    host.desk()?.set_gitea(edit.as_ref()).await
}

#[tauri::command]
#[specta::specta]
pub async fn withdraw_release(host: State<'_, Host>, product: String, version: String) -> Result<Release> {
    host.desk()?.withdraw_release(&product, &version).await
}

/// From the product's repository on the Gitea at `url`. The token is used this once, and not kept.
#[tauri::command]
#[specta::specta]
pub async fn pull_releases(
    host: State<'_, Host>,
    product: String,
    url: String,
    token: Option<String>,
    job: String,
    updates: Channel<ProgressUpdate>,
) -> Result<Vec<PulledRelease>> {
    let (desk, token) = (host.desk()?, token.filter(|token| !token.trim().is_empty()).map(Into::into));
    host.job(
        job,
        updates,
        |progress| async move { desk.pull_releases(&product, &url, token, &progress).await },
    )
    .await
}

/// Saves the Joomla plugin, and gives the server's address that went into it.
#[tauri::command]
#[specta::specta]
pub async fn export_plugin(
    host: State<'_, Host>,
    picks: State<'_, Picks>,
    file: Picked,
    url: Option<String>,
) -> Result<String> {
    host.desk()?.export_plugin(&picks.path(&file)?, url.as_deref()).await
}

#[tauri::command]
#[specta::specta]
pub async fn embedding(host: State<'_, Host>) -> Result<Embedding> {
    host.desk()?.embedding().await
}
