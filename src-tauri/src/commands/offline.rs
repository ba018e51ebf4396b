//! Offline keys.

use keydesk_core::{LicenseId, OfflineKeyId, Result};
use keydesk_desk::{
    Inspection, ListDraft, OfflineDraft, OfflineKeyView, RequestView, SignJob, SignedBatch, SignedList,
    SignedOfflineKey, SigningRequest, Workspace, files::Outfile, qr_svg,
};
use tauri::State;

use crate::{
    host::Host,
    picker::{Picked, Picks},
};

/// Every offline key, or one license's; newest first.
#[tauri::command]
#[specta::specta]
pub async fn offline_keys(host: State<'_, Host>, license: Option<LicenseId>) -> Result<Vec<OfflineKeyView>> {
    host.desk()?.offline_keys(license.map(|id| id.to_string()).as_deref()).await
}

#[tauri::command]
#[specta::specta]
pub async fn signing_queue(host: State<'_, Host>) -> Result<Vec<OfflineKeyView>> {
    host.desk()?.signing_queue().await
}

#[tauri::command]
#[specta::specta]
pub async fn draft_offline_key(host: State<'_, Host>, job: SignJob) -> Result<OfflineDraft> {
    host.desk()?.draft_offline_key(&job).await
}

#[tauri::command]
#[specta::specta]
pub async fn sign_offline_key(host: State<'_, Host>, job: SignJob) -> Result<SignedOfflineKey> {
    host.desk()?.sign_offline_key(&job).await
}

#[tauri::command]
#[specta::specta]
pub async fn sign_offline_keys(
    host: State<'_, Host>,
    picks: State<'_, Picks>,
    jobs: Vec<SignJob>,
    folder: Picked,
) -> Result<SignedBatch> {
    host.desk()?.sign_batch(&jobs, &picks.path(&folder)?).await
}

#[tauri::command]
#[specta::specta]
pub async fn offline_key_text(host: State<'_, Host>, id: OfflineKeyId) -> Result<String> {
    host.desk()?.offline_key_text(id).await
}

/// An SVG document, to show as an image.
#[tauri::command]
#[specta::specta]
pub async fn offline_key_qr(host: State<'_, Host>, id: OfflineKeyId) -> Result<String> {
    qr_svg(&host.desk()?.offline_key_text(id).await?)
}

#[tauri::command]
#[specta::specta]
pub async fn save_offline_key(
    host: State<'_, Host>,
    picks: State<'_, Picks>,
    id: OfflineKeyId,
    file: Picked,
) -> Result<()> {
    Outfile::new(&picks.path(&file)?)?.write(host.desk()?.offline_key_text(id).await? + "\n")
}

#[tauri::command]
#[specta::specta]
pub async fn save_offline_key_qr(
    host: State<'_, Host>,
    picks: State<'_, Picks>,
    id: OfflineKeyId,
    file: Picked,
) -> Result<()> {
    Outfile::new(&picks.path(&file)?)?.write(qr_svg(&host.desk()?.offline_key_text(id).await?)?)
}

#[tauri::command]
#[specta::specta]
pub async fn revoke_offline_key(host: State<'_, Host>, id: OfflineKeyId) -> Result<()> {
    host.desk()?.revoke_offline_key(id).await
}

#[tauri::command]
#[specta::specta]
pub async fn sign_revocation_list(
    host: State<'_, Host>,
    picks: State<'_, Picks>,
    file: Picked,
) -> Result<SignedList> {
    host.desk()?.sign_revocations(&picks.path(&file)?).await
}

#[tauri::command]
#[specta::specta]
pub async fn read_request_file(
    host: State<'_, Host>,
    picks: State<'_, Picks>,
    file: Picked,
) -> Result<RequestView> {
    host.desk()?.read_request(&picks.path(&file)?).await
}

#[tauri::command]
#[specta::specta]
pub async fn inspect_offline_key(host: State<'_, Host>, token: String) -> Result<Inspection> {
    host.desk()?.inspect(token.as_bytes()).await
}

#[tauri::command]
#[specta::specta]
pub async fn inspect_offline_key_file(
    host: State<'_, Host>,
    picks: State<'_, Picks>,
    file: Picked,
) -> Result<Inspection> {
    host.desk()?.inspect(&Workspace::read_offline_key(&picks.path(&file)?)?).await
}

/// What to sign for these licenses: each one's current keys again, or else a first key. With none, the whole queue.
#[tauri::command]
#[specta::specta]
pub async fn signing_jobs(host: State<'_, Host>, licenses: Vec<String>) -> Result<Vec<SignJob>> {
    host.desk()?.signing_jobs(&licenses).await
}

#[tauri::command]
#[specta::specta]
pub async fn draft_revocation_list(host: State<'_, Host>) -> Result<ListDraft> {
    host.desk()?.draft_revocations().await
}

/// The rest of the signing queue: sales and customers that wait for a first key.
#[tauri::command]
#[specta::specta]
pub async fn signing_requests(host: State<'_, Host>) -> Result<Vec<SigningRequest>> {
    host.desk()?.signing_requests().await
}
