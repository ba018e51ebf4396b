//! Finding, reading and changing licenses and customers.

use keydesk_core::{
    CustomerId, LicenseId, Result,
    customer::{CustomerEdit, Erasure},
    license::{IssueRequest, LicenseAction, TierChange},
};
use keydesk_desk::{
    BulkReport, Changed, CheckRequest, CustomerView, Diagnosis, Done, LicenseDetail, LicenseFilter,
    LicensePage, ListQuery, Overview, Preview, Progress, ProgressUpdate, Selection,
};
use tauri::{State, ipc::Channel};

use crate::{
    host::Host,
    picker::{Picked, Picks},
};

#[tauri::command]
#[specta::specta]
pub async fn overview(host: State<'_, Host>) -> Result<Overview> {
    host.desk()?.overview().await
}

#[tauri::command]
#[specta::specta]
pub async fn list_licenses(host: State<'_, Host>, query: ListQuery) -> Result<LicensePage> {
    host.desk()?.list(&query).await
}

#[tauri::command]
#[specta::specta]
pub async fn count_licenses(host: State<'_, Host>, filter: LicenseFilter) -> Result<i64> {
    host.desk()?.count(&filter).await
}

#[tauri::command]
#[specta::specta]
pub async fn license(host: State<'_, Host>, id: LicenseId) -> Result<LicenseDetail> {
    host.desk()?.license(&id.to_string()).await
}

#[tauri::command]
#[specta::specta]
pub async fn issue_license(host: State<'_, Host>, request: IssueRequest) -> Result<Changed> {
    host.desk()?.issue(&request).await
}

/// All of `actions` take effect as one change, or none does.
#[tauri::command]
#[specta::specta]
pub async fn change_license(
    host: State<'_, Host>,
    id: LicenseId,
    actions: Vec<LicenseAction>,
    reason: Option<String>,
) -> Result<Changed> {
    host.desk()?.act(&id.to_string(), &actions, reason.as_deref()).await
}

#[tauri::command]
#[specta::specta]
pub async fn preview_change(host: State<'_, Host>, id: LicenseId, action: LicenseAction) -> Result<Preview> {
    host.desk()?.preview(&id.to_string(), &action).await
}

#[tauri::command]
#[specta::specta]
pub async fn preview_tier_change(host: State<'_, Host>, id: LicenseId, tier: String) -> Result<TierChange> {
    host.desk()?.preview_tier_change(&id.to_string(), &tier).await
}

/// `job` is any unique name, here and wherever it appears; `stop_job` takes it.
#[tauri::command]
#[specta::specta]
pub async fn bulk_change(
    host: State<'_, Host>,
    selection: Selection,
    action: LicenseAction,
    reason: Option<String>,
    preview: bool,
    job: String,
    updates: Channel<ProgressUpdate>,
) -> Result<BulkReport> {
    let desk = host.desk()?;
    host.job(job, updates, |progress| async move {
        desk.bulk(&selection, (&action, reason.as_deref()), preview, &progress).await
    })
    .await
}

#[tauri::command]
#[specta::specta]
pub async fn diagnose(host: State<'_, Host>, request: CheckRequest) -> Result<Diagnosis> {
    host.desk()?.diagnose(&request).await
}

#[tauri::command]
#[specta::specta]
pub async fn customer(host: State<'_, Host>, id: CustomerId) -> Result<CustomerView> {
    host.desk()?.customer(&id.to_string()).await
}

#[tauri::command]
#[specta::specta]
pub async fn edit_customer(host: State<'_, Host>, id: CustomerId, edit: CustomerEdit) -> Result<Done> {
    host.desk()?.edit_customer(&id.to_string(), &edit).await
}

/// A connected desk syncs first, and asks the server. With `preview`, nothing is erased.
#[tauri::command]
#[specta::specta]
pub async fn erase_customer(host: State<'_, Host>, id: CustomerId, preview: bool) -> Result<Erasure> {
    host.desk()?.erase_customer(&id.to_string(), preview, &Progress::default()).await
}

#[tauri::command]
#[specta::specta]
pub async fn export_customer(
    host: State<'_, Host>,
    picks: State<'_, Picks>,
    id: CustomerId,
    file: Picked,
) -> Result<()> {
    host.desk()?.export_customer(&id.to_string(), &picks.path(&file)?).await
}
