//! The audit log, undo, syncing and the review list.

use keydesk_core::{CommandId, Result};
use keydesk_desk::{
    BulkReport, Done, HistoryPage, HistoryQuery, Progress, ProgressUpdate, RetryPreview, ReviewItem,
    SyncReport, SyncStatus, Verification,
};
use tauri::{State, ipc::Channel};

use crate::host::Host;

#[tauri::command]
#[specta::specta]
pub async fn history(host: State<'_, Host>, query: HistoryQuery) -> Result<HistoryPage> {
    let desk = host.desk()?;
    desk.with_names(desk.history(&query).await?).await
}

#[tauri::command]
#[specta::specta]
pub async fn verify_history(host: State<'_, Host>) -> Result<Verification> {
    host.desk()?.verify_history().await
}

/// `id` is a `Done`'s `undo`, or a history entry's `id` or `batch`.
#[tauri::command]
#[specta::specta]
pub async fn undo(
    host: State<'_, Host>,
    id: String,
    job: String,
    updates: Channel<ProgressUpdate>,
) -> Result<BulkReport> {
    let desk = host.desk()?;
    host.job(job, updates, |progress| async move { desk.undo(&id, &progress).await }).await
}

#[tauri::command]
#[specta::specta]
pub async fn sync_status(host: State<'_, Host>) -> Result<SyncStatus> {
    host.desk()?.sync_status().await
}

/// The host also syncs by itself: after each edit, and every ten seconds.
#[tauri::command]
#[specta::specta]
pub async fn sync_now(host: State<'_, Host>) -> Result<SyncReport> {
    host.desk()?.sync(&Progress::default()).await
}

#[tauri::command]
#[specta::specta]
pub async fn review_list(host: State<'_, Host>, limit: usize) -> Result<Vec<ReviewItem>> {
    let desk = host.desk()?;
    desk.with_names(desk.review_list(limit).await?).await
}

#[tauri::command]
#[specta::specta]
pub async fn preview_retry(host: State<'_, Host>, id: CommandId) -> Result<RetryPreview> {
    let desk = host.desk()?;
    desk.with_names(desk.preview_retry(&id.to_string()).await?).await
}

/// `shown` is the preview's `effect`. If a retry would by now do anything else, it is refused.
#[tauri::command]
#[specta::specta]
pub async fn retry_change(host: State<'_, Host>, id: CommandId, shown: String) -> Result<Done> {
    host.desk()?.retry_as_shown(&id.to_string(), Some(&shown)).await
}

#[tauri::command]
#[specta::specta]
pub async fn discard_change(host: State<'_, Host>, id: CommandId) -> Result<()> {
    host.desk()?.discard(&id.to_string()).await
}

#[tauri::command]
#[specta::specta]
pub async fn reapply_lost_changes(
    host: State<'_, Host>,
    job: String,
    updates: Channel<ProgressUpdate>,
) -> Result<BulkReport> {
    let desk = host.desk()?;
    host.job(job, updates, |progress| async move { desk.reapply_lost(&progress).await }).await
}

/// For a desk whose API token is revoked. Unsent changes go too.
#[tauri::command]
#[specta::specta]
pub async fn remove_copy(host: State<'_, Host>) -> Result<()> {
    host.desk()?.remove_copy().await
}
